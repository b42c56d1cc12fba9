"""The menu, the settings that each page shows, and what is in force."""

import pytest

from rmab.ui.menu import PAGES
from tests.helpers import two_states


def labels(tab):
    sidebar = tab.app.sidebar
    return {each.key for each in (*sidebar.number_input, *sidebar.selectbox)}


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("Model", {"domain"}),
        ("Step through", {"domain", "mix A", "mix B", "mix C", "seed"}),
        ("List", set()),
    ],
)
def test_a_page_shows_only_the_settings_that_affect_it(visit, page, expected):
    assert labels(visit(page)) == expected


def test_every_page_has_a_sidebar_and_at_most_one_place_for_its_tables(visit):
    tab, offered = visit(policies=["opt", "wiql"]), {}
    for page in PAGES:
        side = tab.go(page).app.sidebar
        assert side.selectbox or side.radio or "Did it work?" in side.markdown[-1].value, page
        menus = [each for each in tab.app.get("popover") if each.proto.popover.label == "Download"]
        offered[page] = [each.proto.label for menu in menus for each in menu.get("download_button")]
        tables = [b for b in tab.app.get("download_button") if "-download " in b.proto.id]
        assert len(menus) <= 1 and len(tables) == len(offered[page]), page
    assert offered["Compare"] == ["Curves", "Summary"]
    assert len(offered["Model"]) == 5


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
