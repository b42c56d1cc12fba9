from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.closed_loop import closed_loop_shares
from benchmarks.simulated_records import STATES, as_csv
from rmab.common.errors import InputError
from rmab.effects.control import in_control
from rmab.planning.options import ListOptions
from rmab.planning.scores import learned_indices
from rmab.planning.text.list_notes import list_notes
from rmab.planning.text.visit_list import handout_of, list_finding
from rmab.planning.visit_list import visit_list
from rmab.records.example import random_visits
from tests.helpers import scenario
from tests.records.samples import history, log


def randomly_visited(people, weeks):
    """The latest week's visits are still to be decided, so its states are fresh."""
    states, visits = random_visits(scenario(arms=people, budget=people // 5, steps=weeks, seed=0))
    visits[-1] = 0
    return as_csv(states, visits)


PROGRAMME = randomly_visited(600, 30)


def listed(found, learner="pooled", **options):
    chosen = ListOptions(**options)
    made = visit_list(found, learned_indices(found, learner, chosen.seed), chosen)
    notes = [note.text for note in list_notes(made)]
    return SimpleNamespace(table=handout_of(made).table, finding=list_finding(made), notes=notes)


def test_the_persuadable_come_first_and_the_rest_are_said_to_gain_nothing():
    found = history(randomly_visited(5000, 30), order=STATES)
    persuadable = int((found.people.state == 1).sum())
    plan = listed(found, budget=persuadable + 3000)
    assert set(plan.table["state"][:persuadable]) == {"P"}
    assert plan.table["index"].is_monotonic_decreasing
    useless = plan.table["reason"].str.startswith("Little or no gain").sum()
    assert 2000 < useless <= 3000
    assert f"no gain is expected for {useless:,} of" in plan.finding


@pytest.mark.parametrize("learner", ["pooled", "wiql"])
def test_the_same_records_and_seed_give_the_same_list(learner):
    header, *rows = PROGRAMME.splitlines()
    shuffled = b"\n".join([header, *np.random.default_rng(0).permutation(rows)])
    first, again, other = (
        listed(history(data, order=STATES), learner, budget=100, random_share=0.2, seed=seed).table
        for data, seed in ((PROGRAMME, 0), (shuffled, 0), (PROGRAMME, 1))
    )
    assert first.equals(again)
    assert not first.equals(other)
    assert (first["reason"] == "Random pick, to keep learning").sum() == 20


def test_wiql_is_replayed_by_its_own_rule():
    found = history(log("a,1,10,yes", "a,2,90,no", "a,3,10,no", "a,4,0,no"))
    # Q(P,1) = 2/2; Q(S,0) = (1 + 1)/2; Q(P,0) = 0/2.
    assert learned_indices(found, "wiql", 0).worths[0, 0, 1] == 1


def test_priority_rest_leavers_and_newcomers():
    rows = [
        *("rested,1,10,yes,,", "rested,2,10,no,,", "rested,3,10,no,,"),
        *("resting,2,10,yes,,", "resting,3,10,no,,"),
        *("urgent,2,90,yes,yes,", "urgent,3,90,no,,"),
        *("gone,2,10,no,,", "gone,3,10,no,yes,yes"),
        *("vanished,2,10,no,,", "new,3,10,no,,", "unheard,3,,no,,"),
    ]
    records = log(*rows, header="id,week,state,visited,priority,left")
    found = history(records)
    plan = listed(found, budget=10, rest=1)
    assert plan.table.loc[0, ["id", "reason"]].tolist() == ["urgent", "Priority group"]
    assert set(plan.table["id"]) == {"urgent", "rested", "new", "unheard"}
    assert any("6 visits unused" in note for note in plan.notes)
    assert "vanished" in set(listed(history(records, absence=2), budget=10).table["id"])
    with pytest.raises(InputError, match="priority group has 1"):
        listed(found, budget=0)


def test_once_the_latest_period_has_visits_the_list_is_for_the_next():
    found = history(log("a,1,10,yes", "a,2,10,no", "b,1,10,no", "b,2,90,yes"))
    plan = listed(found, budget=2, rest=1)
    assert plan.table["id"].tolist() == ["a"]
    assert "the week after week 2" in plan.finding


def test_a_first_week_gives_a_lottery():
    plan = listed(history(log(*(f"{at},1,{at},no" for at in range(100)))), budget=10)
    assert len(plan.table) == 10
    assert plan.table["reason"].str.startswith("Drawn by lot").all()
    assert "this is a lottery" in plan.notes[-1]


def test_a_week_that_has_hardly_begun_does_not_empty_the_programme():
    found = history(PROGRAMME + b"0,31,P,0", order=STATES)
    assert len(listed(found, budget=600).table) == 600
    assert "Row 18,002, column 'week' is in week 31" in found.notes[0].text


def test_the_lists_do_as_well_as_pooled_in_the_simulator():
    by_lists, simulated = closed_loop_shares(people=1000, weeks=40, trials=2)
    assert simulated > 0.8
    assert abs(by_lists - simulated) < 0.1


def test_the_lot_group_gets_its_share_by_lot_and_the_rest_follow_the_list():
    found = history(PROGRAMME, order=STATES)
    group = set(found.people.ids[in_control(found.people.ids, 0.2, 5)])
    plan = listed(found, budget=100, control_share=0.2, random_share=0.1, seed=5)
    table, own = plan.table, plan.table["id"].isin(group)
    assert (len(table), table.columns[-1]) == (100, "by_lot")
    assert abs(own.sum() - 100 * len(group) / 600) < 1
    assert (own == (table["reason"] == "Lot group, to test the list")).all()
    assert ((table["by_lot"] == "yes") == own | table["reason"].str.startswith("Random")).all()
    assert table["reason"].str.startswith("Random").sum() == 8
    assert f"The lot group has {len(group)} people, and gets {own.sum()} visits" in plan.notes[-1]


def test_with_a_lot_group_priority_is_served_and_no_visit_is_lost():
    ids = np.arange(100).astype(str)
    group = in_control(ids, 0.3, 0)
    urgent = [*ids[group][:3], *ids[~group][:2]]
    # All the others in the lot group are resting, so it cannot use its share.
    rows = (
        f"{name},1,10,{int(own)},{int(name in urgent)}"
        for name, own in zip(ids, group, strict=True)
    )
    found = history(log(*rows, header="id,week,state,visited,priority"), cuts=(5, 50))
    table = listed(found, budget=40, control_share=0.3, rest=1).table
    assert len(table) == 40
    assert set(table["id"][:5]) == set(urgent)
    assert not set(table["id"][5:]) & set(ids[group])


def test_one_seed_draws_new_lots_each_week():
    def drawn(week):
        found = history(log(*(f"{at},{week},{at % 100},no" for at in range(500))))
        return set(listed(found, budget=50, random_share=1.0).table["id"])

    assert len(drawn(1) & drawn(2)) < 15
