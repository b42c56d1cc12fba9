import numpy as np
import pytest

from rmab.common.intervals import Estimate, Samples
from rmab.comparison.comparison import titled
from rmab.comparison.recovery import ChangeCost, can_be_judged, change_costs, judged
from rmab.comparison.text.recovery import change_finding, cost_key
from rmab.policies import POLICIES
from rmab.simulation.runner import run_policy
from rmab.ui.presets import PRESETS
from tests.helpers import assert_share, scenario, two_states

WEEKS = np.arange(60)


def noisy(true_cost, seed=0, spread=4):
    """30 trials, whose luck lasts from week to week."""
    shocks = np.random.default_rng(seed).normal(0, spread, (30, len(WEEKS) + 4))
    luck = np.lib.stride_tricks.sliding_window_view(shocks, 5, axis=1).sum(axis=2) / np.sqrt(5)
    return Samples(true_cost + luck)


@pytest.mark.parametrize("length", [4, 10, 30])
def test_a_known_fall_is_measured_and_timed(length):
    found = judged(noisy(20.0 * (length > WEEKS)))
    assert found.result == "recovered"
    assert length <= found.steps <= 1.3 * length
    assert abs(found.cost.mean - 20 * length / found.steps) < 2 * found.cost.margin


@pytest.mark.parametrize(
    ("cost", "result"),
    [
        (np.full(60, 20.0), "not recovered"),
        (20.0 * ((WEEKS < 10) | (WEEKS > 30)), "not recovered"),  # it falls again
        (np.full(60, -20.0), "closer"),
    ],
)
def test_a_lasting_difference_is_not_a_recovery(cost, result):
    found = judged(noisy(cost))
    assert (found.result, found.steps) == (result, 60)
    assert abs(found.cost.mean - cost.mean()) < 2 * found.cost.margin


def test_a_blip_that_is_lost_in_later_noise_is_not_a_lasting_cost():
    costs = noisy(0, spread=40).trials
    costs[:, :2] = noisy(3, spread=1).trials[:, :2]
    assert judged(Samples(costs)).result == "no difference"


def test_luck_is_seldom_called_a_cost_and_a_faint_lasting_cost_seldom_a_recovery():
    claims = np.mean([judged(noisy(0, seed)).result != "no difference" for seed in range(300)])
    assert_share(max(claims, 0.05), 0.05, 300, sigmas=2)
    recoveries = np.mean([judged(noisy(2, seed)).result == "recovered" for seed in range(300)])
    assert_share(max(recoveries, 0.05), 0.05, 300, sigmas=2)


def said(chosen):
    chosen = titled(chosen)
    return change_finding(chosen, change_costs(chosen, run_policy))


def test_in_the_preset_pooled_falls_and_recovers():
    preset = PRESETS["A learner falls and recovers"].with_changes(policies=["pooled"], trials=8)
    [found] = change_costs(preset, run_policy).values()
    curve = run_policy(preset, preset.policies[0]).engaged.mean(axis=0)
    before = curve[45:50].mean()
    assert found.result == "recovered" and found.cost.low > 30 and not found.is_opts_gain
    assert curve[55:65].mean() < 0.9 * before < curve[50 + found.steps :].min()


def test_a_swap_between_like_categories_makes_no_difference():
    [one] = two_states()["categories"]
    twins = two_states(categories=[one | {"name": "x"}, one | {"name": "y"}])
    chosen = scenario(domain=twins, change={"after_step": 5}, policies=["pooled", "wiql"])
    assert said(chosen) == (
        "Against OPT, the change after step 5 made no clear difference to Pooled and WIQL."
    )


def test_a_change_that_hurts_everyone_is_not_the_learners_fault(monkeypatch):
    """Comparing the weeks before with those after would blame it."""

    class Knowing(POLICIES["opt"]):
        learns = True

    monkeypatch.setitem(POLICIES, "knowing", Knowing)
    change = {"after_step": 20, "moves": [{"from": "A", "to": "C"}]}
    chosen = scenario(
        arms=200, steps=60, mix={"A": 1}, change=change, policies=["knowing"], budget=60
    )
    curve = run_policy(chosen, chosen.policies[0]).engaged.mean(axis=0)
    assert curve[-10:].mean() < 0.8 * curve[10:20].mean()
    assert change_costs(chosen, run_policy)["knowing"].result == "no difference"


def test_good_news_that_only_opt_can_use_is_said_to_be_so():
    change = {"after_step": 10, "moves": [{"from": "C", "to": "A", "share": 0.3}]}
    keys = {"arms": 300, "budget": 30, "steps": 40, "mix": {"C": 1}, "policies": ["greedy"]}
    chosen = titled(scenario(**keys, change=change))
    costs = change_costs(chosen, run_policy)
    assert change_finding(chosen, costs).endswith("Greedy had not clearly recovered by week 40.")
    assert cost_key(costs).endswith("For Greedy, it is mostly that OPT gained.")


def test_each_kind_of_result_in_one_headline():
    costs = {
        "A": ChangeCost("recovered", Estimate(30, 2), 6),
        "B": ChangeCost("no difference", Estimate(1, 2), 15),
        "C": ChangeCost("closer", Estimate(-12, 2), 15),
        "D": ChangeCost("not recovered", Estimate(20, 2), 15),
    }
    assert change_finding(scenario(change={"after_step": 5}), costs) == (
        "Against OPT, the change after week 5 cost A 30 ± 2 mothers listening and D 20 ± 2. "
        "A mostly recovered in about 6 weeks. D had not clearly recovered by week 20. "
        "The change gained C 12 ± 2 mothers listening. The change made no clear difference to B."
    )


def test_where_nothing_can_be_said():
    assert said(scenario(trials=1, change={"after_step": 5})).startswith("One trial cannot tell")
    assert not can_be_judged(scenario(change={"after_step": 20}))
    assert not can_be_judged(scenario(change={"after_step": 5}, policies=["opt", "random"]))
    assert change_costs(scenario(change={"after_step": 5}), lambda *_: None) is None
