import json
import re
from unittest.mock import patch

import pytest

from rmab.model.scenario_file import to_json
from rmab.ui import menu
from rmab.ui.menu import PAGES
from tests.comparison.priced import DEAR, FIVE, fitted_calls
from tests.helpers import SMALL, awkward_document, scenario, two_states
from tests.records.samples import log

ONE_STATE = {
    "states": ["only"],
    "rewards": {"passive": [0], "active": [0]},
    "categories": [{"name": "all", "passive": [[1]], "active": [[1]]}],
}
QUICK = {"steps": 4, "trials": 3, "policies": ["pooled"]}
CASES = {
    "usual": {},
    "smallest": {"arms": 1, "budget": 0, "steps": 1, "trials": 1},
    "no learner": {"budget": 40, "policies": ["none"]},
    "many categories": {
        "domain": "maternal_varied",
        "change": {"after_step": 3},
        "policies": ["pooled"],
    },
    "one state": {"domain": ONE_STATE},
    "awkward names": awkward_document(),
    "calls": QUICK | {"domain": "maternal_calls", "budget": 60, "fair_share": 0.5},
    "five interventions": QUICK | {"domain": FIVE, "priority_share": 0.1, "trait_accuracy": 0.8},
    "one that costs 3": QUICK | {"domain": DEAR, "budget": 100, "spend_all": False},
    "fitted, with several": QUICK | {"domain": fitted_calls(), "budget": 30},
}


@pytest.mark.parametrize("case", CASES)
def test_every_page_draws(visit, case):
    tab = visit(**CASES[case])
    for page in PAGES:
        tab.go(page)
        assert tab.app.subheader or tab.app.info, page
        assert not tab.app.error, page
        if tab.scenario.model.payoff.priced and page != "Your data":
            labels = " ".join(box.label for box in tab.app.number_input)
            said = " ".join([labels, *map(tab.text, ("subheader", "caption", "markdown", "info"))])
            assert not re.search("visits (a week|a step|each)", said, re.IGNORECASE), page
    for page, key in (
        ("Compare", "detail"),
        ("Budget", "budget detail"),
        ("Indices", "index view"),
    ):
        for title in [each.label for each in tab.go(page).app.tabs]:
            tab.tabs = {key: title}
            assert next(each for each in tab.run().app.tabs if each.label == title).children
    tab.go("Step through").click("person 1").click("person 2").click("person 3").click("go")
    tab.set("segmented_control", "activity", "index").set("toggle", "Show the answer", True)
    assert tab.set("segmented_control", "activity", "watch").click("player step").app.latex


def test_budget(visit):
    tab = visit("Budget", policies=["opt", "random"])
    tab.set("number_input", "plan 2 workers", 10).set("number_input", "cost_per_visit", 3.0)
    assert [plan.visits for plan in tab.scenario.plans] == [4, 8, 20]
    assert tab.app.table[0].value.iloc[1].tolist()[1:] == ["240", "480", "1\\,200"]
    tab.tabs = {"budget detail": "Reach a target"}
    needed = tab.run().app.table[0].value
    assert int(needed.iloc[0, 1]) < int(needed.iloc[1, 1]) == 8
    tab.set("number_input", "Target: mothers listening", 1000.0)
    assert tab.app.table[0].value.iloc[0, 1].startswith("never")
    tab.tabs = {"budget detail": "Budgets side by side"}
    assert len(tab.run().click("Add a budget").scenario.plans) == 4


def test_a_wrong_cell_is_named_and_the_edits_stay(visit):
    tab = visit("Model").click("Add a state")
    tab.app.session_state["editor"].change(lambda draft: draft.transitions[1, 0, 1].put(0, 0.7))
    tab.go("Compare").go("Model")
    assert "Category 'B', passive, row 'P' sums to 1.1" in tab.text("error")
    assert tab.find("button", "Use this model").disabled
    tab.click("Scale rows to sum to 1").click("Use this model")
    assert tab.scenario.model.states == ("L", "P", "S", "State 4")
    assert tab.scenario.model.transitions[1, 0, 1, 0] == pytest.approx(0.7 / 1.1)


def test_opening_files(visit):
    tab = visit("Share").upload(b'{"arms": ')
    assert "not valid JSON" in tab.text("warning")
    assert tab.scenario.arms == 40
    tab = visit("Share").upload(json.dumps(SMALL | {"domain": two_states()}).encode("utf-16"))
    assert tab.scenario.model.states == ("low", "high")


def test_a_model_too_large_for_a_link_offers_the_file(visit):
    large = scenario(domain=scenario(domain="maternal_varied").model.document())
    tab = visit("Share").upload(to_json(large).encode())
    assert "too large for a link" in tab.text("subheader")


def test_pinning(visit):
    tab = visit("Share")
    tab.find("text_input", "Name").set_value("Before")
    tab.click("Pin the current scenario").set("number_input", "budget", 20)
    differences, outcomes = (table.value for table in tab.app.table)
    assert differences.iloc[0].tolist()[1:] == ["20 visits a week", "8 visits a week"]
    assert len(outcomes) == 2
    assert tab.click("Go back to it").scenario.budget == 8


def test_the_example_gives_a_list_and_a_scenario(visit):
    tab = visit("Your data").click("Try an example")
    assert tab.text("subheader").startswith("Visit 60 people") and "took place" in tab.text(
        "markdown"
    )
    assert len(tab.go("List").set("number_input", "plan budget", 25).app.dataframe[0].value) == 25
    tab.go("Effect").tabs["effect part"] = "The fitted model"
    assert tab.run().app.table[0].value["From"][0].startswith("Not listening")
    with patch.object(menu, "go_to"):
        kept = tab.go("Budget").click("Explore this model in the simulator").scenario
    assert (kept.budget, kept.rest_steps, kept.arms) == (25, 1, 400)
    assert kept.model.name == "The example (simulated data)" and len(kept.policies) > 3
    assert sum(kept.start.values()) == pytest.approx(1, abs=1e-5)


def test_labels_and_ambiguous_dates_are_asked_about(visit):
    records = log("a,01/02/2026,low,yes", "a,08/02/2026,high,no", "b,08/02/2026,low,no")
    tab = visit("Your data").upload(records.encode())
    assert "day or the month first" in tab.text("info")
    assert "worst first" in tab.set("selectbox", "records day_first", "Day first").text("info")
    tab.set("multiselect", "records order", ["low", "high"])
    assert tab.go("List").text("subheader").startswith("Visit 1 person")
    assert not visit("Your data").app.dataframe
