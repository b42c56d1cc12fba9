import dataclasses

import numpy as np
import pytest

from benchmarks.plain_wiql import PlainArm
from rmab.policies import POLICIES
from rmab.simulation.truth import solved_indices
from tests.helpers import assert_share, compared, scenario, started, two_states


@pytest.mark.parametrize("domain", ["maternal", "circulant", "mentoring"])
@pytest.mark.parametrize("rules", [{}, {"dropout": {}, "arrivals": 1}])
def test_wiql_equals_a_plain_loop_of_algorithm_1(domain, rules):
    chosen = scenario(domain=domain, arms=12, budget=3, steps=150, trials=2, **rules)
    world, policy, steps = started(chosen, "wiql")
    arms = [PlainArm(len(chosen.model.states)) for _ in range(world.states.size)]
    for step in steps:
        seen = step.moves
        columns = (seen.arm, seen.state, seen.action, seen.reward, seen.next_state)
        for arm, *move in zip(*(column.tolist() for column in columns), strict=True):
            arms[arm].learn(*move)
    np.testing.assert_allclose(policy.Q.array, [arm.q for arm in arms], rtol=1e-4, atol=1e-5)
    indices = [arm.index(state) for arm, state in zip(arms, world.states.ravel(), strict=True)]
    np.testing.assert_allclose(policy.score(world.states).ravel(), indices, atol=1e-3)


def test_wiql_options_enter_the_update():
    chosen = scenario(arms=1, budget=0, trials=1, steps=30)
    _, policy, steps = started(chosen, "wiql", learning_rate=0.3, discount=0.5)
    q = np.zeros((3, 2))
    for step in steps:
        state, after = step.moves.state[0], step.moves.next_state[0]
        q[state, 0] += 0.3 * (step.moves.reward[0] + 0.5 * q[after].max() - q[state, 0])
    np.testing.assert_allclose(policy.Q.array[0], q, rtol=1e-5)


@pytest.mark.parametrize(("options", "scale"), [({}, 10), ({"exploration_scale": 3}, 3)])
def test_wiql_explores_with_k_over_k_plus_t(options, scale):
    _, _, steps = started(scenario(arms=10, budget=2, trials=1000), "wiql", **options)
    shares = [step.exploring.mean() for step in steps]
    assert_share(shares, scale / (scale + np.arange(1, 21)), 1000)


def test_pooled_learns_the_true_indices():
    chosen = scenario(arms=300, budget=60, steps=1500, trials=8, mix={"A": 1, "B": 1, "C": 1})
    world, policy, steps = started(chosen, "pooled")
    for _ in steps:
        pass
    learned = policy.score(np.ones_like(world.states))
    for category, exact in enumerate(solved_indices(chosen.model).whittle[:, 1]):
        by_trial = learned[:, world.categories[0] == category].mean(axis=1)
        error = by_trial.std(ddof=1) / np.sqrt(len(by_trial))
        # Its planning horizon is long by now, but finite, which costs under 1%.
        assert abs(by_trial.mean() - exact) <= 4 * error + 0.01 * exact


@pytest.mark.parametrize("name", [name for name, each in POLICIES.items() if each.learns])
def test_a_learner_cannot_reach_the_true_model(name):
    """In another world, but shown the same moves, it comes to exactly the same scores."""
    world, policy, steps = started(scenario(), name)
    _, twin, _ = started(scenario(mix={"B": 1}, probabilities={"slip": 0.9, "pPS_B": 0}), name)
    for step in steps:
        twin.learn(step.moves)
    np.testing.assert_array_equal(twin.score(world.states), policy.score(world.states))
    assert policy.setting.oracle is None
    assert [field.name for field in dataclasses.fields(policy.setting.payoff)] == [
        "rewards",
        "timing",
        "actions",
        "costs",
        "ordered",
    ]


@pytest.mark.parametrize(
    ("keys", "target"),
    [
        ({"arms": 5000, "budget": 1000, "trials": 4}, 0.95),
        ({"arms": 5000, "budget": 1000, "trials": 4, "change": {"after_step": 28}}, 0.92),
        ({"arms": 50, "budget": 10, "trials": 100}, 0.90),
        ({"domain": "maternal_varied", "arms": 1000, "budget": 150, "trials": 20}, 0.82),
    ],
)
def test_pooled_gain_share(keys, target):
    run = compared(steps=80, policies=["opt", "pooled", "random"], **keys)
    assert run.gain_share("pooled").mean >= target


def test_pooled_forgets_after_a_change_and_not_before():
    keys = {"arms": 2000, "budget": 400, "steps": 45, "trials": 4, "change": {"after_step": 30}}
    _, policy, steps = started(scenario(**keys), "pooled")
    remembered = np.array([policy._counts[:, 1:].sum(axis=(1, 2)) / 2000 for _ in steps])
    np.testing.assert_allclose(remembered[29], 30)
    assert (remembered[-1] < 25).all()


def test_myopic_picks_the_least_engaged():
    world, _, steps = started(scenario(domain=two_states(), budget=3), "myopic")
    before = world.states
    assert (before[next(steps).actions == 1] == 0).all()
