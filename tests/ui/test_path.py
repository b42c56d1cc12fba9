"""What joins a manager's steps."""

import pytest

from rmab.ui import live
from tests.planning.cohorts import cohort
from tests.records.samples import log
from tests.records.test_doubts import some, table


@pytest.fixture
def tab(visit, monkeypatch):
    """On step 1 with records. Budget and Report are drawn, but simulate nothing."""
    monkeypatch.setattr(live, "fits_a_page", lambda *_: False)
    opened = visit("Your data").upload(cohort(people=60, weeks=6).to_csv(index=False).encode())
    return opened.set("multiselect", "States, worst first", ["low", "high"])


def is_offered(tab):
    return "Use my records" in [each.label for each in tab.go("Report").app.button]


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


def test_next_makes_the_fitted_model_the_scenario(tab):
    assert tab.text("subheader").startswith("The records cover 60 people over 6 weeks, with about")
    tab.go("Effect").click("Next: Budget")
    assert (tab.scenario.fitted.people, tab.app.session_state["page"]) == (60, "Budget")
    assert not is_offered(tab)


def test_the_budget_and_its_rules_travel_both_ways(tab):
    tab.go("List").set("number_input", "plan budget", 9).set("checkbox", "plan spend_all", False)
    assert is_offered(tab)
    assert (tab.click("Use my records").scenario.budget, tab.scenario.spend_all) == (9, False)
    tab.set("number_input", "budget", 7).set("number_input", "rest_steps", 1).click(
        "May spend less"
    )
    assert tab.go("List").text("subheader").startswith("Visit 7 people")
    assert tab.find("number_input", "plan rest").value == 1
    tab.set("number_input", "plan budget", 5).set("number_input", "plan rest", 0)
    assert (tab.scenario.budget, tab.scenario.rest_steps) == (5, 0)
    tab.set("selectbox", "Worker", "worker").set("number_input", "Limit for each worker", 3)
    assert tab.scenario.budget == len(tab.app.dataframe[0].value) == 12
    assert not is_offered(tab)


def test_a_changed_reading_is_offered_again(tab):
    assert not is_offered(tab.go("Report").click("Use my records"))
    tab.go("Your data").set("multiselect", "States, worst first", ["high", "low"])
    assert is_offered(tab)
    assert tab.click("Use my records").scenario.model.states == ("high", "low")


def test_a_kind_that_nobody_has_had_leads_to_a_list_and_no_budget(tab):
    tab.set("text_input", "records costs", "yes=4, call=1")
    tab.go("Effect").click("Next: List")
    assert tab.text("subheader").startswith("Reach") and "ever got 'call'" in tab.text("warning")
