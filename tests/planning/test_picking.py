"""The list's rules, through the library."""

import re

import numpy as np
import pytest

import rmab
from rmab.effects.control import in_control
from tests.planning.cohorts import COSTS, ORDER, cohort

RECORDS, KINDS = cohort(), cohort(("call", "visit"), 800, 16)
TEAM = {"worker": "worker", "per_worker": 10}


def planned(budget=None, records=RECORDS, **options):
    table = rmab.plan(records, budget, **ORDER, **options)
    return table, " ".join(table.attrs["notes"])


def with_priority(who):
    return RECORDS.assign(priority=np.where(RECORDS["id"].astype(int).isin(who), "yes", "no"))


def spent(table):
    return table["intervention"].map(COSTS["costs"])


def test_each_gets_the_cheapest_kind_that_works():
    table, notes = planned(500, KINDS, **COSTS, keep="village", trait="village")
    assert list(table.columns[-3:]) == ["by_lot", "intervention", "village"]
    assert 497 <= spent(table).sum() <= 500
    assert (table["state"] == "low").mean() > 0.95
    in_hill = (table["village"] == "Hill").groupby(table["intervention"]).mean()
    assert in_hill["call"] > 0.7 and in_hill["visit"] < 0.3
    assert f"visit for {(spent(table) == 4).sum()}" in notes
    with pytest.raises(rmab.InputError, match="wiql, which has no form for several"):
        planned(5, KINDS, **COSTS, policy="wiql")


@pytest.mark.filterwarnings("ignore:Every state is at least", "ignore:visit_first")
def test_several_kinds_keep_every_rule_at_once():
    old = KINDS[KINDS["week"] < 16].assign(priority=lambda rows: rows["id"].isin(["1", "700"]))
    rules = {"rest": 1, "random_share": 0.2, "control_share": 0.2, "fair_share": 0.8}
    table, _ = planned(None, old, **COSTS, **rules, worker="worker", per_worker=30, group="village")
    assert spent(table).groupby(table["worker"]).sum().between(24, 30).all()
    assert set(table["id"][:2]) == {"1", "700"}
    assert not set(table["id"][2:]) & set(old.query("week == 15 and visited != 'no'")["id"])
    assert {"Random", "Lot"} <= set(table["reason"].str.split().str[0])


def test_with_nothing_to_go_by_the_kinds_are_drawn_by_lot():
    with pytest.warns(UserWarning):
        table, notes = planned(60, KINDS[KINDS["week"] == 1], **COSTS)
    assert spent(table).sum() == 60 and set(spent(table)) == {1, 4}
    assert "this is a lottery" in notes


def test_capacities_hold_and_their_cost_is_the_gain_given_up():
    (table, notes), (shared, _) = planned(**TEAM), planned(40)
    assert table["worker"].value_counts().tolist() == [10] * 4
    loss = 1 - table["index"].sum() / shared["index"].sum()
    assert loss > 0.05
    assert int(re.search(r"loses about (\d+)%", notes)[1]) == pytest.approx(100 * loss, abs=0.6)
    assert len(planned(25, **TEAM)[0]) == 25


@pytest.mark.parametrize("lots", [{"random_share": 0.1}, {"control_share": 0.3}])
@pytest.mark.parametrize("most", [1, 5])
def test_lots_waste_no_place_of_a_worker(lots, most):
    many = RECORDS.assign(worker=RECORDS["id"].astype(int) % 20)
    table, _ = planned(None, many, worker="worker", per_worker=most, **lots)
    assert table["worker"].value_counts().tolist() == [most] * 20
    assert (table["by_lot"] == "yes").any()


def test_people_with_no_worker_are_listed_with_a_warning():
    with pytest.warns(UserWarning, match="No worker is named for 100 people, with 10 of them"):
        table, _ = planned(None, RECORDS.replace({"worker": {"w0": ""}}), **TEAM)
    assert (len(table), (table["worker"] == "").sum()) == (30, 10)


def test_a_floor_reaches_a_group_that_would_get_nobody():
    _, notes = planned(20, group="village")
    assert "Nobody is listed from 1 of the 2 groups in 'village', with 200 people: 'Plain'" in notes
    table, notes = planned(20, group="village", fair_share=0.5)
    assert (
        table["reason"][table["village"] == "Plain"].str.contains("fair share").tolist()
        == [True] * 5
    )
    assert re.search(
        r"loses about \d+% .* With no floor, nobody would be listed from 'Plain'", notes
    )


def test_floors_that_cut_across_workers_are_met_where_best_first_would_fail():
    """The best of one group are all with the only worker who can reach the other."""
    person = RECORDS["id"].astype(int)
    crossed = RECORDS.assign(
        worker=np.where(person < 300, "near", "far"),
        caste=np.where((person < 200) | (person >= 300), "wide", "narrow"),
    )
    table, _ = planned(None, crossed, worker="worker", per_worker=8, group="caste", fair_share=1.0)
    assert table["caste"].value_counts().to_dict() == {"wide": 12, "narrow": 4}
    assert table["worker"].value_counts().tolist() == [8, 8]


def test_too_few_eligible_is_only_a_note():
    resting = (RECORDS["week"] == 11) & (RECORDS["village"] == "Plain")
    records = RECORDS.assign(visited=RECORDS["visited"].mask(resting, "yes"))
    table, notes = planned(20, records, group="village", fair_share=1.0, rest=1)
    assert len(table) == 20 and "Too few are eligible to fill the floor in 'Plain'" in notes


LOPSIDED = RECORDS.replace({"worker": {"w3": "w2"}})
FAIR = {"group": "village", "fair_share": 1.0}


@pytest.mark.parametrize(
    ("records", "options", "field", "cause"),
    [
        (RECORDS, {}, "budget", "is needed"),
        (RECORDS, {"per_worker": 3}, "worker", "is needed"),
        (RECORDS, TEAM | {"per_worker": -1}, "per_worker", "at least 0"),
        (RECORDS, {"budget": 9, "fair_share": 0.5}, "group", "is needed"),
        (with_priority(range(100, 111)), TEAM, "per_worker", "'w1' has 11"),
        (with_priority(range(15)), FAIR | {"budget": 20}, "fair_share", "'Plain', as the priority"),
        (LOPSIDED, FAIR | TEAM, "fair_share", r"'Plain', as the workers there \('w2'\)"),
    ],
)
def test_a_rule_that_cannot_hold_names_its_cause(records, options, field, cause):
    with pytest.raises(rmab.InputError, match=cause) as raised:
        planned(records=records, **options)
    assert raised.value.field == field


def test_those_who_gain_little_may_be_skipped():
    (full, _), (table, notes) = planned(400), planned(400, spend_all=False)
    little = full["reason"].str.startswith("Little")
    assert little.any() and set(table["id"]) == set(full["id"][~little])
    assert f"are skipped, which leaves {little.sum()} visits unused" in notes


def test_the_lot_group_is_not_visited_more_than_a_list_that_skips():
    table, notes = planned(400, spend_all=False, control_share=0.3)
    people, visits = map(int, re.search(r"has (\d+) people, and gets (\d+)", notes).groups())
    assert visits == pytest.approx(people * (len(table) - visits) / (400 - people), abs=1)


def test_chosen_visits_are_noted_and_drawn_ones_are_not():
    favoured = RECORDS["visited"].mask(RECORDS["id"].astype(int) % 3 == 0, "no")
    assert "seem to have been chosen" in planned(5, RECORDS.assign(visited=favoured))[1]
    assert "seem to have been chosen" not in planned(5)[1]


def test_a_floor_that_would_buy_nothing_useful_is_noted():
    table, notes = planned(3000, KINDS, **COSTS, **FAIR)
    assert spent(table)[table["village"] == "Hill"].sum() < 1500
    assert "The floor is not filled in 'Hill'" in notes


def test_the_lot_group_matches_a_list_that_skips_beside_a_priority_group():
    records = with_priority(range(200, 360))
    table, _ = planned(400, records, spend_all=False, control_share=0.3)
    control = in_control(ids := np.array(records["id"].unique(), dtype=object), 0.3, 0)
    ordinary = ~np.isin(ids.astype(int), range(200, 360))
    listed = np.isin(ids, table["id"])
    rate = listed[ordinary & ~control].mean()
    assert listed[ordinary & control].mean() == pytest.approx(rate, abs=0.02)
