from dataclasses import replace

import numpy as np
import pytest

import rmab
from benchmarks import traits as cases
from benchmarks.control import history_of
from rmab.fitting.traits import choose_traits, levels_of
from rmab.records.example import random_visits
from tests.helpers import scenario
from tests.planning.cohorts import ORDER, cohort


def chosen(columns, people=1500, seed=0):
    world = scenario(arms=people, budget=people // 5, steps=20, seed=seed)
    made = columns(np.repeat(range(3), world.sizes), np.random.default_rng(seed))
    history = replace(history_of(*random_visits(world)), details=cases.as_details(made))
    return choose_traits(history, list(made), seed)


def test_a_telling_trait_is_used_once_and_the_others_are_not():
    def columns(category, rng):
        telling = cases.telling(category, rng)
        useless = cases.ten_useless(category, rng) | cases.one_each(category, rng)
        return useless | telling | {"copy": telling["answer"]}

    found = chosen(columns)
    assert (list(found.used), found.repeated, found.unshared) == (["answer"], ("copy",), ("name",))
    assert len(found.unhelpful) == 11


def test_a_number_with_gaps_can_tell():
    def columns(category, rng):
        score = (category + rng.normal(0, 0.4, len(category))).round(3).astype(str)
        return {"score": np.where(rng.random(len(category)) < 0.3, "", score)}

    given = chosen(columns).used["score"]
    assert np.ptp(np.bincount(given[given >= 0])) <= 3
    assert 0.25 < (given < 0).mean() < 0.35


def test_useless_traits_are_seldom_used():
    assert sum(len(chosen(cases.ten_useless, 400, seed).used) for seed in range(10)) <= 3


def test_a_number_that_is_mostly_zero_still_has_two_bins():
    given = levels_of(cases.as_details({"n": np.r_[np.zeros(900), 1:101]})["n"])
    assert given.tolist() == [0] * 900 + [1] * 100


def test_a_newcomer_is_scored_by_people_like_them():
    table = cohort()
    for village in ("Hill", "Plain", ""):
        table.loc[len(table), ["id", "week", "state", "visited", "village"]] = [
            *(f"new {village}", 12, "low", "no", village)
        ]
    plain, wise = (
        rmab.plan(table, 500, **ORDER, trait=trait).set_index("id") for trait in ([], "village")
    )
    assert plain["index"]["new Hill"] == plain["index"]["new Plain"]
    assert wise["index"]["new Hill"] > wise["index"]["new"] > wise["index"]["new Plain"]
    assert (
        wise["reason"]["new Hill"] == "New; visits help people like them (by village) in this state"
    )
    assert wise["reason"]["new"] == "New; visits help others in this state"
    assert any("used for the list: 'village'" in note for note in wise.attrs["notes"])
    with pytest.raises(rmab.InputError, match="wiql, which uses no traits"):
        rmab.plan(table, 5, **ORDER, trait="village", policy="wiql")


def test_in_the_closed_loop_a_telling_trait_gains_and_useless_ones_cost_little():
    kinds = (cases.no_columns, cases.ten_useless, cases.telling)
    plain, useless, telling = cases.gain_shares(1500, 14, 1, *kinds)[0]
    assert useless >= plain - 0.02
    assert telling > plain + 0.02
