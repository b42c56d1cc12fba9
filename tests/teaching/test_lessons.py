"""Each short lesson's fixed explanation must fit the answer that is computed."""

import re

from rmab.comparison.comparison import gather, titled
from rmab.simulation.runner import run_policy
from rmab.teaching.text.lessons import BELT, HIDDEN, STAY


def answered(lesson, policies, **changes):
    kept = [choice for choice in lesson.scenario.policies if choice.name in policies]
    scenario = titled(lesson.scenario.with_changes(policies=kept, trials=8, **changes))
    run = gather(scenario, run_policy).by(scenario.measure)
    return lesson.answer(run, run_policy), run


def figures(sentence):
    return [float(each) for each in re.findall(r"([\d.]+)%? ±", sentence)]


def test_not_seeing_costs_a_learner_more_than_opt():
    pooled, opt = figures(answered(HIDDEN, ["opt", "pooled"])[0])
    assert pooled > opt > 0


def test_a_short_stay_stops_wiql_and_not_pooled():
    pooled, wiql = figures(answered(STAY, ["opt", "pooled", "wiql", "random"])[0])
    assert pooled > 50 and wiql < 10
    assert STAY.scenario.budget * STAY.scenario.stay == STAY.scenario.arms  # one visit each


def test_opt_jams_the_conveyor_and_is_beaten():
    answer, run = answered(BELT, ["opt", "lp"])
    assert answer.startswith("Yes: LP gets")
    last = {name: each.occupancy[-1] for name, each in run.outcomes.items()}
    half_way = {name: arms[3:6].sum() / arms.sum() for name, arms in last.items()}
    assert half_way["OPT"] > 2 / 3 and half_way["LP"] < 1 / 3


def test_with_no_budget_the_answers_claim_nothing():
    assert answered(BELT, ["opt", "lp"], budget=0)[0].startswith("Not clearly")
    unaided = answered(STAY, ["opt", "pooled", "wiql", "random"], budget=0, steps=5)[0]
    assert "nothing to learn" in unaided
