"""What remembered lots show, on programmes whose truth is known."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import rmab
from rmab.effects.effect import measure_effect
from rmab.effects.evidence import assess
from rmab.programme import storage
from rmab.programme.recall import recall
from tests.programme.clinic import Clinic, quietly, said
from tests.programme.test_exports import remembered


def test_the_chances_are_those_of_each_workers_draw(clinic):
    listed = clinic.plan(budget=40, rest=1, per_worker=10, random_share=0.3)
    week = remembered(clinic).dropna().merge(clinic.export(1), on="id")
    resting = set(clinic.export(2).query("visited == 'yes'")["id"])
    out = resting | set(listed.query("by_lot == 'no'")["id"])
    assert set(week.query("chance == 0")["id"]) == out
    in_draw = week.query("chance > 0").groupby("worker")
    drawn = listed.query("by_lot == 'yes'")["worker"].value_counts()
    assert in_draw["chance"].sum().round(3).to_dict() == drawn.to_dict()
    assert set(in_draw["chance"].nunique()) == {1}


def test_workers_limits_do_not_bias_the_effect(tmp_path):
    """Visits do nothing. One worker has few people, who do well and so are drawn more often."""
    rng, file = np.random.default_rng(0), tmp_path / "p.rmab"
    well = np.arange(600) < 100
    rules = {"worker": "worker", "per_worker": 40, "random_share": 1, "policy": "rota"}
    weeks = []
    for week in range(1, 11):
        states = (rng.random(600) < np.where(well, 0.9, 0.2)).astype(int)
        columns = {"id": range(600), "week": week, "state": states, "visited": 0, "worker": well}
        weeks.append(pd.DataFrame(columns))
        listed = quietly(rmab.plan, pd.concat(weeks), programme=file, **rules)
        weeks[-1].loc[listed["id"].astype(int), "visited"] = 1
    history = recall(storage.load(file).programme).history
    forgotten = replace(history, events=replace(history.events, chances={}))
    fair, biased = (measure_effect(assess(each)).overall.reward for each in (history, forgotten))
    assert abs(fair.mean) < 1.5 * fair.margin and fair.margin < 0.06
    assert biased.low > 0.05


def test_reach_is_learned_with_no_column(tmp_path):
    clinic = Clinic(tmp_path, "reach").run(8, budget=60, policy="pooled")
    rarely = [int(name[1:]) for name in clinic.plan().attrs["rarely_reached"]]
    assert len(rarely) > 10 and not clinic.world.reachable[rarely].any()


def test_past_visits_by_lot_count_too(clinic):
    clinic.run(2, budget=40, policy="pooled")
    own, all_lots = (clinic.effect(randomised=past)["visits"].iloc[-1] for past in (False, True))
    assert own <= 8 and all_lots == own + 5 * 40


@pytest.mark.parametrize("placebo", [False, True])
def test_the_wait_for_the_lots(tmp_path, placebo):
    """Where the visits help, the wait is long enough. Where they do not, nothing is claimed."""
    clinic = Clinic(tmp_path, people=600, placebo=placebo)
    told = said(clinic.run(1, budget=120, policy="rota").effect())
    wait = int(re.search(r"about (\d+) more weeks to show a gain, if 20%", told)[1])
    assert 5 <= wait <= 15
    told = said(clinic.run(wait).effect())
    assert ("helped" in told) != placebo
    assert ("to show a gain, if 10%" in told) == placebo


def test_visits_off_the_list_do_not_bias_the_effect(tmp_path):
    """Visits do nothing. Workers also go to some whom they know to be about to do well."""
    rng, file = np.random.default_rng(0), tmp_path / "p.rmab"
    states, weeks = rng.integers(2, size=(13, 600)), []
    for week in range(12):
        weeks.append(
            pd.DataFrame({"id": range(600), "week": week, "state": states[week], "visited": 0})
        )
        listed = quietly(
            rmab.plan, pd.concat(weeks), 120, programme=file, random_share=1, policy="rota"
        )
        keen = (states[week + 1] == 1) & (rng.random(600) < 0.5)
        weeks[-1]["visited"] = (keen | weeks[-1]["id"].isin(listed["id"].astype(int))).astype(int)
    found = quietly(rmab.effect, programme=file).iloc[-1]
    assert abs(found["effect"]) < 1.5 * (found["ci_high"] - found["effect"]) < 0.08
