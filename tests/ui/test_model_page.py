import pytest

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
