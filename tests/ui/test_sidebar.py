import base64
import json
import re
import zlib

import pytest

from rmab.model.builtin import DOMAINS
from rmab.model.scenario_file import parse_token, to_token
from rmab.ui.presets import DEFAULT, PRESETS
from tests.helpers import SMALL, two_states


def test_the_first_screen_needs_no_click(visit):
    tab = visit(token=None)
    assert (tab.scenario.domain, tab.scenario.arms, tab.scenario.budget) == ("maternal", 500, 100)
    assert tab.find("number_input", "option WIQL exploration_scale").value == 50
    assert tab.text("subheader").startswith("Pooled does best")
    assert [each["name"] for each in tab.chart["indices"]["learners"]] == [
        "Pooled",
        "WIQL",
        "Greedy",
    ]
    assert not tab.app.warning
    assert not re.search(r"\b[LPS]\b", " ".join(map(tab.text, ("markdown", "caption"))))


def mix_shown(tab):
    return [tab.find("number_input", f"mix {name}").value for name in "ABC"]


def test_the_mix_is_in_percentages_that_add_up(visit):
    tab = visit("Share", arms=200, mix={"A": 1, "B": 1, "C": 3})
    assert mix_shown(tab) == [20, 20, 60]
    assert mix_shown(tab.set("number_input", "mix A", 50)) == [50, 12.5, 37.5]
    assert mix_shown(tab.set("number_input", "mix B", 30)) == [50, 30, 20]
    assert tab.scenario.sizes.tolist() == [100, 60, 40]
    assert mix_shown(tab.set("number_input", "mix C", 100)) == [0, 0, 100]


def test_categories_are_named_unless_their_chances_are_changed(visit):
    tab = visit("Share").set("number_input", "probability slip", 0.2)
    assert "A: responds well" in tab.text("markdown")
    assert "responds" not in tab.set("number_input", "probability pPS_A", 0.0).text("markdown")


def test_who_becomes_what(visit):
    tab = visit(policies=["greedy"]).set("segmented_control", "behaviour", "Dynamic")
    usual = tab.scenario
    assert tab.text("subheader").startswith("Against OPT, the change after week 7 ")
    tab.set("selectbox", "move 0 to", "C").click("remove move 1")
    assert tab.set("number_input", "move 1 share", 50).scenario.shifts == [(0, 2, 1), (2, 0, 0.5)]
    assert tab.click("Add a move").scenario.shifts[-1] == (0, 1, 0)
    assert "sum to 1.5" in tab.set("number_input", "move 2 share", 50).text("error")
    assert tab.find("number_input", "move 2 share").value == 50
    assert tab.click("Back to the usual change").scenario == usual


def test_settings_are_kept_across_pages_and_written_to_the_url(visit):
    tab = visit().set("number_input", "arms", 77).go("Indices")
    assert tab.find("number_input", "arms").value == 77
    token = tab.app.query_params["s"]
    assert parse_token(token if isinstance(token, str) else token[0])["arms"] == 77


def test_lowering_n_below_m_leaves_a_valid_scenario(visit):
    tab = visit().set("number_input", "arms", 5)
    assert (tab.scenario.arms, tab.scenario.budget) == (5, 5)
    assert tab.find("number_input", "budget").value == 5
    assert not tab.app.error


def test_a_wrong_entry_is_named_and_kept_until_it_is_right(visit):
    tab = visit().set("number_input", "budget", 60)
    assert "(M = 60) is larger than the number of people" in tab.text("error")
    assert (tab.find("number_input", "budget").value, tab.scenario.budget) == (60, 8)
    tab.set("number_input", "arms", 100)
    assert not tab.app.error
    assert tab.scenario.budget == 60


@pytest.mark.parametrize("domain", [name for name in DOMAINS if name != "maternal"])
def test_switching_domain_leaves_a_valid_scenario(visit, domain):
    tab = visit(mix={"A": 1}, dropout={"L": 0.1}, change={"after_step": 5})
    tab.set("selectbox", "domain", domain).go("Indices")
    assert tab.scenario.domain == domain
    assert not tab.app.error


def test_presets(visit):
    tab = visit("Share")
    for name, preset in PRESETS.items():
        assert tab.set("selectbox", "preset", name).scenario == preset
        assert tab.find("number_input", "arms").value == preset.arms


def test_rules_mix_and_behaviour(visit):
    tab = visit(outcome="reward").set("segmented_control", "behaviour", "Dynamic")
    entries = {
        "priority_share": 0.1,
        "rest_steps": 2,
        "arrivals": 1,
        "dropout L": 0.05,
        "mix A": 0.0,
    }
    for key, value in entries.items():
        tab.set("number_input", key, value)
    chosen = tab.scenario
    assert (chosen.priority_size, chosen.rest_steps, chosen.arrivals) == (4, 2, 1)
    assert (chosen.dropout, chosen.change.after_step) == ({"L": 0.05}, 7)
    assert chosen.sizes.tolist() == [0, 10, 30]
    tab.tabs["detail"] = "How to read this"
    assert "The ceiling is left out" in tab.run().text("markdown") + tab.text("caption")


def test_endless_exploration_is_fixed_in_one_click(visit):
    tab = visit(arms=5000, steps=80, trials=2, policies=["wiql"])
    assert "98%" in tab.text("warning")
    assert not tab.click("Explore less (k = 50)").app.warning
    assert tab.scenario.policies[0].options == {"exploration_scale": 50}


def packed(document):
    return base64.urlsafe_b64encode(zlib.compress(json.dumps(document).encode())).decode()


@pytest.mark.parametrize(
    ("token", "named"),
    [
        (to_token(DEFAULT)[:-9], "damaged"),
        (packed(SMALL | {"arms": 10**9}), "arms must be at most"),
        ("ask-for-the-file", "too large for a link"),
    ],
    ids=["cut", "past a limit", "too large"],
)
def test_a_bad_link_gives_a_message_and_the_default(visit, token, named):
    tab = visit("Model", token)
    assert named in tab.text("warning")
    assert tab.scenario == DEFAULT


def test_a_preset_keeps_the_cost_and_says_where_the_own_model_went(visit):
    tab = visit("Share", domain=two_states(), cost_per_visit=3)
    tab.set("selectbox", "preset", "Circulant example")
    assert (tab.scenario.domain, tab.scenario.cost_per_visit) == ("circulant", 3)
    assert "choose it under Domain" in tab.text("warning")
    assert tab.set("selectbox", "domain", "own").scenario.model.states == ("low", "high")


def test_a_mix_set_after_a_model_edit_is_kept(visit):
    tab = visit("Model").set("text_input", "model name", "Mine").go("Share")
    assert "not in use yet" in tab.set("number_input", "mix A", 60).text("info")
    assert tab.go("Model").click("Use this model").scenario.sizes.tolist() == [24, 4, 12]


def test_policies_without_a_form_for_several_step_aside_and_come_back(visit):
    policies = ["opt", {"name": "wiql", "exploration_scale": 5}, "random"]
    tab = visit("Share", policies=policies, chosen_policy="wiql", present_policy="greedy")
    before = tab.scenario
    tab.set("selectbox", "domain", "maternal_calls")
    assert "WIQL and Greedy will be left out for now" in tab.text("warning")
    assert "WIQL" not in tab.find("multiselect", "policies").options
    tab.set("number_input", "budget", 100).set("selectbox", "domain", "maternal")
    assert "now 40 visits a week" in tab.text("warning")
    assert tab.scenario.document() == before.with_changes(budget=40).document()
