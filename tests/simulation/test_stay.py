"""People who leave after a fixed number of steps."""

import numpy as np
import pytest

import rmab
from rmab.common.intervals import estimate
from rmab.solvers.ceiling import ceiling
from tests.helpers import SMALL, assert_share, compared, scenario, started


@pytest.mark.parametrize("stay", [1, 7, 55])
def test_each_makes_so_many_moves_and_is_replaced(stay):
    chosen = scenario(stay=stay, steps=120, trials=50, priority_share=0.1)
    world, _, steps = started(chosen, "none")
    moves = np.zeros(world.shape, int)
    for step in steps:
        moves.ravel()[step.moves.arm] += 1
        assert len(step.moves.arm) == 50 * 40
        assert (step.actions.sum(axis=1) == 4).all()  # the priority group keeps its size
    finished = moves[:, : chosen.capacity - 40]
    assert (finished[:, 40:] == stay).all()
    np.testing.assert_allclose(finished[:, :40].mean(), (stay + 1) / 2, atol=0.7)
    for people in (np.s_[:10], np.s_[40:]):  # neither who leaves first, nor who joins, is special
        assert_share(
            (world.categories[:, people] == 0).mean(), 0.2, world.categories[:, people].size
        )


@pytest.mark.parametrize(
    ("stay", "random", "opt", "told"), [(10, 645.4, 919.0, 816.2), (20, 546.2, 897.6, 775.7)]
)
def test_maternal_matches_the_reference(stay, random, opt, told):
    run = compared(
        arms=1000, budget=50, steps=80, trials=10, stay=stay, policies=["opt", "pooled", "random"]
    )
    for name, expected in {"random": random, "opt": opt}.items():
        found = estimate(run.means[name])
        assert abs(found.mean - expected) < 2 * np.hypot(found.margin, 0.7)
    assert opt <= ceiling(run.scenario).mean <= 1.01 * opt
    assert run.gain_share("pooled").mean >= (told - random) / (opt - random) - 0.08


@pytest.mark.parametrize(
    ("domain", "name"),
    [("maternal_calls", "pooled"), ("maternal_calls", "opt"), ("maternal", "memory")],
)
def test_a_policy_favours_those_with_time_left(domain, name):
    world, _, steps = started(scenario(domain=domain, arms=600, budget=20, stay=6, trials=2), name)
    left = np.concatenate(
        [(world.leaves_after - at)[step.actions.nonzero()[1]] for at, step in enumerate(steps)][10:]
    )
    assert (left == 1).mean() < 1 / 6 - 4 * np.sqrt(5 / 36 / len(left))


def test_results_say_what_is_not_counted_and_stay_within_n():
    result = rmab.simulate(SMALL | {"stay": 4, "change": {"after_step": 5}})
    assert "any benefit after leaving counts as zero" in " ".join(result.notes)
    np.testing.assert_allclose(result.states.groupby(["policy", "step"])["share"].sum(), 1)
    assert set(result.indices["steps_left"]) == {1, 2, 3, 4}
    assert result.scenario["version"] == 3
