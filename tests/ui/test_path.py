"""What joins a manager's steps."""

import json
import re

import pytest

from tests.planning.cohorts import cohort
from tests.records.samples import log
from tests.records.test_doubts import some, table


@pytest.fixture
def tab(visit):
    opened = visit("Your data").upload(cohort(people=60, weeks=6).to_csv(index=False).encode())
    return opened.set("multiselect", "States, worst first", ["low", "high"])


@pytest.mark.parametrize("step", ["Effect", "List"])
def test_a_later_step_without_records_leads_back(visit, step):
    tab = visit(step)
    assert tab.text("subheader") == "This step needs your records."
    assert tab.click("Go to Records").text("subheader").startswith("Start with your records")
    tab.go("Your data").upload(log("a,1,low,yes", "a,2,high,no").encode())
    assert tab.go(step).text("subheader") == "Your records need one more answer."


def test_doubts_about_the_records_show_on_the_list(visit):
    tab = visit("Your data").upload(table(exit_date=some("2026-02-03", "")).encode())
    assert "exit_date" in tab.go("List").text("warning")


@pytest.mark.parametrize("step", ["Effect", "Budget", "List", "Report"])
def test_the_steps_speak_of_the_records_alone(tab, step):
    shown = " ".join(map(tab.go(step).text, ("subheader", "markdown", "caption", "warning")))
    choices = " ".join(str(each) for box in tab.app.selectbox for each in box.options)
    assert not re.findall(r"Pooled|WIQL|Myopic|OPT|Memory|mothers", shown + choices)
    assert [box.label for box in tab.app.sidebar.text_input] == ["The programme's name"]
    assert not tab.app.sidebar.number_input
    for chart in tab.app.get("plotly_chart") if step != "Effect" else ():
        assert sum("fill" not in trace for trace in json.loads(chart.proto.spec)["data"]) <= 3


def test_budget_without_records_keeps_its_settings(visit):
    assert visit("Budget").app.sidebar.number_input


def test_a_proposal_stays_apart_until_it_is_adopted(tab):
    tab.go("List").set("number_input", "plan budget", 9)
    tab.go("Budget").set("number_input", "proposed budget", 14).set(
        "number_input", "own cost_per_visit", 3
    )
    made = int(re.search(r"about (\d+) visits a week were made", tab.text("subheader"))[1])
    assert made != 9 and "go from 9 to 14 visits a week" in tab.text("markdown")
    table = tab.app.table[0].value.iloc[:, 1:]
    assert (table.iloc[0].tolist(), table.iloc[-1].tolist()) == (
        [f"{made}", "14"],
        [f"{3 * made}", "42"],
    )
    assert tab.go("List").text("subheader").startswith("Visit 9 people")
    tab.go("Budget").click("Adopt this budget")
    assert tab.go("List").text("subheader").startswith("Visit 14 people")
    assert tab.programme.accounting.cost_per_visit == 3


def test_a_limit_for_each_worker_sets_a_budget_only_where_none_was_typed(tab):
    tab.go("List").set("number_input", "Limit for each worker", 3)
    assert len(tab.app.dataframe[0].value) == 12
    tab.set("number_input", "plan budget", 10).set("number_input", "Limit for each worker", 4)
    assert len(tab.app.dataframe[0].value) == 10


def test_a_kind_that_nobody_has_had_leads_to_a_list_and_no_forecast(tab):
    tab.set("text_input", "records costs", "yes=4, call=1")
    assert "no model can say what it would do" in tab.go("Budget").text("markdown")
    assert tab.go("List").text("subheader").startswith("Reach") and "ever got 'call'" in tab.text(
        "warning"
    )
