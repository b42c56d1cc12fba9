import numpy as np
import pytest

from rmab.solvers.whittle import whittle_indices
from rmab.solvers.worths import clearing_prices, intervention_worths

COSTS, DISCOUNT = (0, 1, 4, 2), 0.9


def random_arms(actions, count=150, states=4):
    rng = np.random.default_rng(0)
    transitions = rng.dirichlet(np.ones(states), (count, actions, states))
    return transitions, transitions @ np.arange(states, dtype=float)


def q_values(transitions, rewards, price):
    """By plain value iteration."""
    q = np.zeros(rewards.shape)
    for _ in range(250):
        future = np.einsum("iasn,in->ias", transitions, q.max(axis=1))
        q = rewards - price * np.array(COSTS)[:, None] + DISCOUNT * future
    return q


@pytest.mark.parametrize("price", [0.0, 0.03, 0.2, 0.6])
def test_the_best_action_at_a_price_is_that_of_value_iteration(price):
    arms = random_arms(len(COSTS))
    found, q = intervention_worths(*arms, COSTS, DISCOUNT), q_values(*arms, price)
    net = np.insert(found.worths, 0, 0, axis=1) - price * np.array(COSTS)[:, None]
    assert found.indexable.mean() > 0.9
    assert (net.argmax(axis=1) == q.argmax(axis=1))[found.indexable].mean() > 0.995
    if not price:
        np.testing.assert_allclose(found.q_differences, q[:, 1:] - q[:, :1], atol=1e-6)


def test_with_one_intervention_it_is_the_whittle_index():
    arms = random_arms(2)
    index = whittle_indices(*arms, DISCOUNT).whittle
    worths = intervention_worths(*arms, (0, 3), DISCOUNT).worths[:, 0]
    np.testing.assert_allclose(worths[index > 0], index[index > 0], atol=1e-8)
    assert (worths[index < 0] < 0).all()


def test_the_price_that_spends_the_money():
    worths = np.array([[[8.0, 4, 2, 1]], [[9.0, 10, 2, 1]]])
    assert clearing_prices(worths, (0, 1, 4), np.array([2 / 4])) == pytest.approx(2, abs=0.01)
