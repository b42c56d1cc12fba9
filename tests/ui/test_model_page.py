import pytest

from tests.comparison.priced import fitted_calls

RULES = {
    "dropout": {"L": 0.05, "P": 0.01},
    "start": {"L": 0.25, "S": 0.75},
    "change": {"after_step": 5, "spread": 2, "moves": [{"from": "A", "to": "C", "share": 0.5}]},
    "policies": ["random"],
}


def rename(tab, states, categories):
    def retype(draft):
        draft.states[:], draft.categories[:] = states, categories

    tab.app.session_state["editor"].change(retype)
    return tab.run().click("Use this model").go("Model")


def moves(scenario):
    names = scenario.model.categories
    return [(names[source], names[target], share) for source, target, share in scenario.shifts]


@pytest.mark.parametrize(("states", "categories"), [("xyz", "uvw"), ("PLS", "CBA")])
def test_renaming_keeps_drop_out_the_start_and_the_change(visit, states, categories):
    renamed = rename(visit("Model", **RULES), states, categories).scenario
    assert renamed.model.states == tuple(states)
    assert renamed.dropout == {states[0]: 0.05, states[1]: 0.01}
    assert renamed.start_shares.tolist() == [0.25, 0, 0.75]
    assert (renamed.change.after_step, renamed.change.spread) == (5, 2)
    assert moves(renamed) == [(categories[0], categories[2], 0.5)]


def test_renaming_twice_keeps_them_too(visit):
    tab = rename(visit("Model", **RULES), "xyz", "uvw")
    renamed = rename(tab, "LPS", "ABC").scenario
    assert (renamed.dropout, moves(renamed)) == (RULES["dropout"], [("A", "C", 0.5)])


def test_a_removed_state_takes_only_its_own_drop_out(visit):
    tab = visit("Model", **RULES).click("remove 0").click("Add a state")
    assert rename(tab, "xyL", "ABC").scenario.dropout == {"x": 0.01}


def change(tab, how):
    tab.app.session_state["editor"].change(how)
    return tab.run()


def test_interventions_are_added_priced_and_removed(visit):
    tab = visit("Model", policies=["wiql", "random"], steps=3)
    for _ in range(4):
        tab.click("Add an intervention")
    assert tab.find("button", "Add an intervention").disabled
    assert "WIQL will be left out" in tab.text("info")
    assert "whole number" in change(tab, lambda draft: draft.costs.put(4, 0.5)).text("error")
    change(tab, lambda draft: draft.costs.put(4, 6)).click("remove intervention 1")
    tab.set("selectbox", "Intervention", "4. Intervention 5").click("Use this model").go("Model")
    assert tab.scenario.model.payoff.costs == (0, 1, 1, 1, 6)
    assert [choice.name for choice in tab.scenario.policies] == ["random"]
    for _ in range(3):
        tab.click("remove intervention 0")
    assert tab.click("Use this model").scenario.model.payoff.costs == (0, 6)
    assert [choice.name for choice in tab.scenario.policies] == ["wiql", "random"]


def test_the_page_says_what_an_edit_does_to_the_doubt(visit):
    tab = visit("Model", domain=fitted_calls(), policies=["random"], steps=3)
    assert "carries its doubt" in change(tab, lambda draft: draft.costs.put(1, 5)).text("info")
    assert tab.click("Use this model").scenario.refits == 8
    assert "drop the doubt" in tab.go("Model").click("Add an intervention").text("warning")
    assert tab.click("Use this model").scenario.refits == 0
