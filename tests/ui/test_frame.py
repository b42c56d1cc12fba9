"""The menu, the settings that each page shows, and what is in force."""

import pytest

from tests.helpers import two_states


def labels(tab):
    sidebar = tab.app.sidebar
    return {each.label for each in (*sidebar.number_input, *sidebar.selectbox)}


@pytest.mark.parametrize(
    ("page", "expected"),
    [("Model", {"Domain"}), ("Step through", {"Domain", "A", "B", "C", "Seed"}), ("List", set())],
)
def test_a_page_shows_only_the_settings_that_affect_it(visit, page, expected):
    assert labels(visit(page)) == expected


def test_rules_stay_in_sight_in_a_new_domain_and_clear_in_one_click(visit):
    tab = visit(rest_steps=2, arrivals=1, spend_all=False, policies=["random"])
    tab.set("selectbox", "Domain", "circulant").click("2 steps of rest")
    assert (tab.scenario.rest_steps, tab.scenario.arrivals) == (0, 1)
    assert (tab.click("Clear all").scenario.arrivals, tab.scenario.spend_all) == (0, True)
    assert not [each for each in tab.app.button if (each.key or "").startswith("clear")]


def test_an_own_model_is_cleared_in_one_click_and_kept(visit):
    tab = visit("Model", domain=two_states()).click("Your own model")
    assert tab.scenario.domain == "maternal"
    assert tab.set("selectbox", "Domain", "own").scenario.model.states == ("low", "high")
