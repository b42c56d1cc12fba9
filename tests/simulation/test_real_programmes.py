"""Several interventions, traits, floors and unspent budgets, against a separate implementation."""

import numpy as np
import pytest

import rmab
from rmab.common.errors import InputError
from rmab.common.intervals import estimate
from rmab.model.edits import with_only
from rmab.solvers.ceiling import ceiling
from tests.helpers import compared, scenario, started, two_states

CALLS = {"domain": "maternal_calls", "arms": 1000, "steps": 80}
# budget: the ceiling, with calls only, with visits only; opt, random; Pooled's least gain share
REFERENCE = {
    100: (816.53, 804.07, 633.39, 816.5, 349.6, 0.78),
    300: (957.61, 866.20, 933.47, 956.8, 424.5, 0.88),
    600: (1129.40, 866.43, 1109.26, 1123.5, 530.7, 0.93),
}


@pytest.mark.parametrize("budget", REFERENCE)
def test_calls_and_visits(budget):
    *ceilings, opt, random, share = REFERENCE[budget]
    run = compared(budget=budget, trials=16, policies=["opt", "pooled", "random"], **CALLS)
    each = (run.scenario, with_only(run.scenario, 1), with_only(run.scenario, 2))
    assert [ceiling(one).mean for one in each] == pytest.approx(ceilings, abs=0.01)
    assert run.means["opt"].mean() == pytest.approx(opt, rel=0.01)
    assert (found := estimate(run.means["random"])).mean == pytest.approx(
        random, abs=3 * found.margin
    )
    assert run.gain_share("pooled").mean >= share


@pytest.mark.parametrize("name", ["opt", "pooled", "random", "myopic"])
def test_no_step_costs_more_than_the_budget_or_breaks_a_rule(name):
    rules = {"priority_share": 0.1, "rest_steps": 1, "fair_share": 0.5, "arrivals": 1}
    world, _, steps = started(scenario(domain="maternal_calls", budget=23, **rules), name)
    before = np.zeros(world.shape, dtype=bool)
    for step in steps:
        assert (np.take((0, 1, 4), step.actions).sum(axis=1) <= 23).all()
        assert step.actions[world.people.priority].all()
        assert not (before & (step.actions > 0) & ~world.people.priority).any()
        before = step.actions > 0


def test_a_policy_without_a_form_for_several_is_refused_by_name():
    with pytest.raises(
        InputError, match=r"'wiql' has no form.*opt, lp, pooled, memory, myopic, random"
    ):
        scenario(domain="maternal_calls", policies=["opt", "wiql"])
    usual = rmab.simulate(CALLS | {"arms": 20, "budget": 30, "steps": 3, "trials": 2})
    assert usual.summary["policy"].tolist() == ["opt", "pooled", "myopic", "random"]
    assert (usual.scenario["version"], len(usual.indices) > 0) == (2, True)


@pytest.mark.parametrize(
    ("interventions", "expected"),
    [
        ([{"name": "active", "cost": 0}], r"interventions\[0\].cost must be at least 1"),
        ([{"name": "active", "cost": 1.5}], "cost must be a whole number"),
        ([{"name": "share"}], "cannot be called 'share'"),
        ([{"name": "active"}, {"name": "call"}], "rewards.call is missing"),
        ([{"name": "active"}] * 2, "appears 2 times"),
    ],
)
def test_bad_interventions(interventions, expected):
    with pytest.raises(InputError, match=expected):
        scenario(domain=two_states(interventions=interventions))


def test_one_intervention_at_a_cost_is_a_smaller_budget():
    dear = two_states(interventions=[{"name": "active", "cost": 3}])
    runs = (compared(domain=dear, budget=26), compared(domain=two_states(), budget=8))
    assert runs[0].summary()["mean_reward"].equals(runs[1].summary()["mean_reward"])
    assert runs[0].unused_visits("opt") == 2


def test_a_telling_answer_helps_and_a_useless_one_does_no_harm():
    sizes = {"arms": 5000, "budget": 500, "steps": 80, "trials": 6}
    plain = compared(policies=["opt", "pooled", "random"], **sizes)
    possible, shares = plain.lead("opt", "random").mean, {}
    for accuracy in (1 / 3, 0.8, 1):
        told = compared(policies=["pooled"], trait_accuracy=accuracy, **sizes).means["pooled"]
        shares[accuracy] = (told - plain.means["random"]).mean() / possible
    assert shares[1 / 3] >= plain.gain_share("pooled").mean - 0.01
    assert shares[0.8] >= 0.9 and shares[1] >= 0.95


@pytest.mark.parametrize("name", ["opt", "wiql", "random"])
def test_every_category_gets_its_floor_in_every_step(name):
    world, _, steps = started(scenario(arms=200, budget=20, fair_share=0.75), name)
    for step in steps:
        visits = [(step.actions * (world.categories == c)).sum(axis=1) for c in range(3)]
        assert (np.min(visits, axis=1) >= [3, 3, 9]).all()
        assert (step.actions.sum(axis=1) == 20).all()


def test_floors_too_small_to_round_up_hold_on_average():
    keys = {"domain": "maternal_varied", "arms": 1000, "budget": 100, "policies": ["opt"]}
    free, fair = (rmab.simulate(scenario(fair_share=x, **keys)).left_out for x in (0, 0.5))
    assert free["mean_visits"][0] < 0.5 and fair["mean_visits"].min() > 0.95


@pytest.mark.parametrize("name", ["opt", "pooled"])
def test_with_rest_a_larger_budget_does_no_worse_unless_all_must_be_spent(name):
    keys = {"arms": 500, "steps": 60, "trials": 10, "rest_steps": 2, "policies": [name]}
    forced, modest, ample = (
        compared(budget=budget, spend_all=spend, **keys).means[name]
        for budget, spend in ((500, True), (80, False), (500, False))
    )
    assert estimate(ample - modest).sign >= 0
    assert estimate(ample - forced).sign > 0


def test_the_ceiling_may_spend_less_too():
    keys = {"domain": "restart", "arms": 100, "budget": 50, "policies": ["opt", "none"]}
    run = compared(spend_all=False, **keys)
    assert all(estimate(each).low <= ceiling(run.scenario).mean for each in run.means.values())
    assert run.scenario.document()["spend_all"] is False


def test_thompson():
    run = compared(
        arms=1000, budget=200, steps=80, trials=3, policies=["opt", "thompson", "random"]
    )
    assert (share := run.gain_share("thompson")).mean == pytest.approx(
        0.38, abs=0.01 + share.margin
    )
