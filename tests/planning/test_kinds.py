"""Several kinds of intervention, on simulated records whose truth is known."""

import numpy as np
import pandas as pd
import pytest

import rmab
from benchmarks.simulated_records import of_several_kinds
from rmab.effects.control import in_control
from rmab.fitting.forecast import check_model
from rmab.simulation.loading import load_scenario
from tests.records.samples import history

READING = {"costs": {"call": 1, "visit": 4}, "order": ["L", "P", "S"], "visit_first": False}
MODEL = load_scenario({"domain": "maternal_calls", "arms": 9, "budget": 1}).model


@pytest.fixture(scope="module")
def records():
    return of_several_kinds(1500, 12)


def effect(table, **options):
    found = rmab.effect(table, **READING | options)
    return found.set_index(["intervention", "state"]), " ".join(found.attrs["notes"])


def is_near(row, truth):
    """Within three standard errors."""
    return abs(row["effect"] - truth) < 1.5 * (row["ci_high"] - row["effect"])


def test_each_kind_has_its_true_effect():
    # In the first week, every state holds the categories in their own shares.
    table, notes = effect(of_several_kinds(20_000, 2), randomised=True)
    truth = np.average(MODEL.rewards - MODEL.rewards[:, :1], axis=0, weights=MODEL.shares)
    for action, kind in enumerate(("call", "visit"), 1):
        for at, state in enumerate("LPS"):
            assert is_near(table.loc[kind, state], truth[action, at])
    assert table.loc["call", "P"]["ci_high"] < table.loc["visit", "P"]["ci_low"]
    for kind in ("Calls", "Visits"):
        assert f"{kind} helped people who were listening a little, by " in notes


def test_a_kind_that_does_nothing_is_not_credited(records):
    idle = (records["intervention"] == "none") & (np.random.default_rng(0).random(18_000) < 0.4)
    table = records.assign(intervention=records["intervention"].mask(idle, "SMS"))
    found, notes = effect(table, costs="sms=1,call=1,visit=4")
    assert set(found["evidence"]) == {"looks random"}
    assert is_near(found.loc["sms", "P"], 0)
    assert "'sms' interventions seem to do little or nothing" in notes


@pytest.mark.parametrize("randomised", [False, True])
def test_a_chosen_kind_is_no_effect_even_if_the_people_were_drawn(records, randomised):
    keen = records.groupby("id")["state"].shift() == "S"
    kinds = records["intervention"].where(
        records["intervention"] == "none", np.where(keen, "visit", "call")
    )
    with pytest.warns(UserWarning, match="which kind a person got depends"):
        found, notes = effect(records.assign(intervention=kinds), randomised=randomised)
    assert set(found["evidence"]) == {"chosen"}
    assert "help" not in notes


def test_missed_draws_do_not_make_useless_kinds_look_good():
    rng, shape = np.random.default_rng(0), (6, 3000)
    keen = rng.random(shape[1]) < 0.5
    drawn, good = rng.random(shape) < 0.4, rng.random(shape) < np.where(keen, 0.8, 0.2)
    kinds = np.where(drawn & keen, rng.choice(["call", "visit"], shape), "none")
    week, person = np.indices(shape)
    columns = {"id": person, "week": week, "state": good * 1, "action": kinds, "lot": drawn}
    table = pd.DataFrame({name: column.ravel() for name, column in columns.items()})
    found, notes = effect(table, order=None, lottery="lot")
    assert all(is_near(found.loc[kind, "all"], 0) for kind in ("call", "visit"))
    assert "missed as often" in notes


def test_a_trial_needs_people_to_keep_their_kind(records):
    arms = np.array(["none", "call", "visit"])[records["id"] % 3]
    found, notes = effect(records.assign(intervention=arms), randomised=True)
    assert "Whole people" in notes
    assert set(found["evidence"]) == {"by lot"}
    swapped = np.where((arms != "none") & (records["week"] > 4), "call", arms)
    with pytest.warns(UserWarning, match="did not keep to one kind"):
        effect(records.assign(intervention=swapped), randomised=True)


def test_the_fit_is_a_scenario_with_costs_and_doubt(records):
    document = rmab.fit(records, types=2, randomised=True, **READING)
    found = load_scenario(document)
    assert found.model.payoff.costs == (0, 1, 4)
    assert 1490 <= found.budget <= 1500
    assert "wiql" not in [choice.name for choice in found.policies]
    assert found.model.refitted.transitions.shape[1:] == (3, 3, 3)
    rises = np.average(found.model.transitions[:, :, 1, 2], axis=0, weights=found.model.shares)
    assert rises[0] < 0.02 < rises[1] < rises[2]
    small = {"arms": 100, "budget": 50, "steps": 10, "trials": 3, "policies": ["opt", "none"]}
    assert rmab.simulate(document | small, workers=1).summary["gain_low"][0] > 0


def test_a_kind_never_seen_in_a_state_does_nothing_there(records):
    unseen = (records["state"] == "P") & (records["intervention"] == "call")
    blanked = records.assign(intervention=records["intervention"].mask(unseen))
    with pytest.warns(UserWarning, match=r"' was never seen with a call"):
        document = rmab.fit(blanked, types=1, randomised=True, **READING)
    (everyone,) = document["domain"]["categories"]
    assert everyone["call"][1] == everyone["passive"][1] != everyone["visit"][1]


@pytest.mark.parametrize("given", ["none", "call"])
def test_a_kind_that_nobody_has_had_gets_a_list_but_no_model(records, given):
    first = records[records["week"] <= 3].replace({"call": given, "visit": "none"})
    with pytest.warns(UserWarning) as warned:
        listed = rmab.plan(first, budget=300, random_share=0.5, action="intervention", **READING)
        found, _ = effect(first, action="intervention")
        with pytest.raises(rmab.InputError, match="no model can say"):
            rmab.fit(first, action="intervention", **READING)
    assert "'visit' as their only" in str(warned[0].message)
    assert set(listed.query("intervention == 'visit'")["by_lot"]) == {"yes"}
    assert found.loc["visit", "effect"].isna().all()


@pytest.mark.filterwarnings("ignore")
def test_lots_draw_the_kind_and_come_back_as_evidence_by_lot(records):
    table = records[records["week"] <= 8].assign(by_lot="no")
    table.loc[table["week"] > 4, "intervention"] = "none"
    for week in (5, 6, 7):
        listed = rmab.plan(table[table["week"] <= week], budget=200, random_share=0.5, **READING)
        rows = 1500 * (week - 1) + listed["id"].astype(int)
        table.loc[rows, ["intervention", "by_lot"]] = listed[["intervention", "by_lot"]].to_numpy()
    drawn = table.query("by_lot == 'yes'").groupby("state")["intervention"]
    assert drawn.nunique().tolist() == [2, 2, 2]
    found, _ = effect(table, lottery="by_lot")
    assert set(found["evidence"]) == {"by lot"}
    assert found.xs("all", level="state")["visits"].sum() == drawn.size().sum()


def test_the_forecast_names_the_kind_that_stopped_working(records):
    def check(table):
        return check_model(history(table, **READING), 2)

    assert check(records).miss is None
    late = (records["week"] > 8) & (records["intervention"] == "none") & (records["id"] % 2 == 0)
    miss = check(records.assign(intervention=records["intervention"].mask(late, "visit"))).miss
    assert (miss.state, miss.action, miss.gap.sign) == ("P", "visit", -1)


def test_the_groups_must_spend_alike(records):
    def compared(table):
        return rmab.effect(table, control_share=0.3, since=1, **READING).iloc[-1]

    fair = compared(records)
    assert fair["evidence"] == "by lot"
    assert fair["list_cost"] == fair["list_got_call"] + 4 * fair["list_got_visit"]
    assert fair["list_visits"] == fair["list_got_call"] + fair["list_got_visit"]
    cheap = in_control(records["id"], 0.3, 0) & (records["intervention"] == "visit")
    with pytest.warns(UserWarning, match="much larger budget"):
        compared(records.assign(intervention=records["intervention"].mask(cheap, "call")))
