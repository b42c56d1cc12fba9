import pytest

from rmab.model.scenario_file import parse_token
from tests.comparison.priced import CALL_OR_VISIT, fitted_calls
from tests.comparison.staged import HALF_LIFTED

QUICK = {"steps": 4, "trials": 3, "policies": ["opt"]}


def linked(tab):
    token = tab.app.query_params["s"]
    return parse_token(token if isinstance(token, str) else token[0])


def test_the_chosen_policy_and_outcome_reach_the_link(visit):
    tab = visit("Budget", **QUICK | {"policies": ["myopic", "random"]})
    tab.set("selectbox", "chosen policy", "Myopic").set("segmented_control", "outcome", "best")
    assert linked(tab).items() >= {"chosen_policy": "myopic", "outcome": "best"}.items()
    assert tab.text("subheader").startswith("With Myopic")


def test_compare_counts_people_until_reward_is_asked_for(visit, computed):
    tab = visit(**QUICK)
    assert "mothers listening on average" in tab.text("subheader")
    assert len(tab.find("segmented_control", "outcome").options) == 3
    assert "a reward of" in tab.set("segmented_control", "outcome", "reward").text("subheader")
    assert tab.app.table[0].value.columns[1] == "Reward per week"
    assert computed == ["opt"]


def test_m_and_the_budget_named_current_move_together(visit):
    tab = visit("Budget", **QUICK).set("number_input", "plan 1 workers", 7)
    assert tab.find("number_input", "budget").value == 14
    assert tab.set("number_input", "budget", 20).find("number_input", "plan 1 workers").value == 10


@pytest.mark.parametrize("arms", [12_000, 1_000_000])
def test_a_large_programme_gets_its_answer(visit, arms):
    tab = visit("Budget", arms=arms, budget=arms // 10, **QUICK)
    assert f"{arms // 10:,} visits a week, expect" in tab.text("subheader")
    assert f"scaled up to {arms:,}" in tab.text("caption")
    assert "too much for a page" not in tab.text("info")


def test_chosen_visits_give_a_warning_and_no_advice(visit):
    tab = visit("Budget", domain=fitted_calls("chosen"), **QUICK)
    assert "a difference, not an effect" in tab.text("warning")
    assert tab.text("subheader").endswith("No budget can be advised yet.")
    tab.tabs = {"budget detail": "Reach a target"}
    assert "needs records that show" in tab.run().text("markdown")
    assert not tab.app.table


def test_the_split_and_a_budget_beyond_n(visit):
    tab = visit("Budget", domain=CALL_OR_VISIT, budget=60, **QUICK)
    tab.tabs = {"budget detail": "Split the money"}
    tab.run()
    assert "33% on call (20 a step) and 67% on visit (10 a step)" in tab.text("markdown")
    assert tab.app.table[0].value.iloc[-1, 0] == "160"
    assert tab.set("number_input", "arms", 20).scenario.budget == 60
    assert tab.set("number_input", "arms", 10).scenario.budget == 40


def test_spending_less_is_one_click_where_it_matters(visit):
    assert not visit("Budget", **QUICK).app.info
    tab = visit("Budget", rest_steps=2, **QUICK)
    tab.tabs = {"budget detail": "One more visit"}
    assert "uses all of the budget" in tab.run().text("caption")
    assert linked(tab.click("Allow spending less"))["spend_all"] is False
    assert not tab.app.info and "uses all of the budget" not in tab.text("caption")
    tab.tabs = {"detail": "How to read this"}
    tab.go("Compare").set("segmented_control", "outcome", "reward")
    assert "It too may spend less" in tab.text("markdown")
    assert tab.set("checkbox", "spend_all", True).scenario.spend_all


def test_a_floor_is_priced_and_then_set(visit):
    tab = visit(domain=HALF_LIFTED, **QUICK)
    tab.tabs = {"detail": "Who is left out"}
    assert "costs 2.0 people engaged" in tab.run().text("markdown")
    assert tab.click("Use this floor").find("number_input", "fair_share").value == 0.5
    assert linked(tab.set("number_input", "trait_accuracy", 0.8))["trait_accuracy"] == 0.8
