import numpy as np
import pytest

import rmab
from rmab.solvers.tilting import fit_tilt, tilted
from tests.helpers import SMALL, compared, scenario, started


@pytest.mark.parametrize(
    ("keys", "least"),
    [({"budget": 100}, 0.8), ({"domain": "maternal_calls", "budget": 150}, 0.7)],
)
def test_memory_gain_share(keys, least):
    run = compared(arms=500, steps=40, trials=4, policies=["opt", "memory", "random"], **keys)
    assert run.gain_share("memory").mean >= least


def test_the_regression_recovers_its_weights():
    rng, heights, truth = np.random.default_rng(0), np.array([-1.0, 0, 1]), np.array([0.8, -0.5, 0])
    features, base = rng.normal(size=(3, 20_000)), np.tile([[0.5], [0.2], [0.3]], 20_000)
    chances = tilted(base, heights, truth @ features)
    outcome = (rng.random(20_000) > chances.cumsum(axis=0)[:-1]).sum(axis=0)
    found = fit_tilt(features, base, heights, outcome, np.zeros(3))
    np.testing.assert_allclose(found, truth, atol=4 * np.sqrt(3 / 20_000))


def test_rota_visits_everyone_equally():
    visits = rmab.simulate(SMALL | {"policies": ["rota"]}).left_out
    assert set(visits["most_visits"]) == set(visits["p10_visits"]) == {20 * 8 / 40}


def test_slipped_picks_those_who_fell_before_anyone_else():
    world, _, steps = started(scenario(arms=200, budget=30, trials=1), "slipped")
    before = next(steps).moves.state
    now = world.states[0].copy()
    picked, fell = next(steps).actions[0] == 1, now < before
    assert 0 < fell.sum() != 30
    assert (fell & picked).sum() == min(30, fell.sum())
    assert now[picked & ~fell].max(initial=0) == 0


@pytest.mark.usefixtures("own_policies")
def test_a_program_may_still_register_a_name_that_is_now_built_in():
    class Mine(rmab.Policy):
        def score(self, states):
            return -np.arange(self.setting.size).reshape(states.shape)

    rmab.register_policy("rota", Mine)
    assert rmab.simulate(SMALL | {"policies": ["rota"]}).left_out["most_visits"].max() == 20
