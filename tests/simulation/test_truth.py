"""What OPT ranks by where there is no index, against a linear programme and value iteration."""

import numpy as np
import pytest
from scipy.optimize import linprog

import rmab
from rmab.simulation.truth import Truth
from rmab.teaching.price import NOT_INDEXABLE
from tests.helpers import scenario

DOMAIN = NOT_INDEXABLE.document()
ODD = DOMAIN["categories"][0] | {"name": "odd"}
PLAIN = ODD | {"name": "plain", "active": ODD["passive"]}
MIXED = DOMAIN | {"categories": [PLAIN, ODD]}


def clearing_price(chosen):
    """What one more visit is worth when the budget need only hold on average."""
    model, constraints = chosen.model, []
    shape = model.rewards.shape  # the unknowns: shares of time in [category, action, state]
    for category, share in enumerate(chosen.shares):
        rows = np.zeros((shape[2] + 1, *shape))
        rows[:-1, category] = np.moveaxis(model.transitions[category] - np.eye(shape[2]), -1, 0)
        rows[-1, category] = 1
        constraints += zip(rows, [0] * shape[2] + [share], strict=True)
    acting = np.zeros(shape)
    acting[:, 1] = 1
    rows, totals = zip(*constraints, (acting, chosen.budget / chosen.arms), strict=True)
    solved = linprog(-model.rewards.ravel(), A_eq=np.reshape(rows, (len(rows), -1)), b_eq=totals)
    return -solved.eqlin.marginals[-1]


def worth_of_acting(transitions, rewards, price):
    values = np.zeros(rewards.shape[1])
    for _ in range(2000):
        q = rewards - [[0], [price]] + transitions @ values
        values = (values + q.max(axis=0) - q.max()) / 2
    return q[1] - q[0] + price


@pytest.mark.parametrize("budget", [4, 14, 30])
def test_without_an_index_opt_ranks_by_the_worth_of_acting_at_the_clearing_price(budget):
    chosen = scenario(domain=MIXED, mix={"plain": 1, "odd": 4}, budget=budget)
    model, (plain, odd) = chosen.model, Truth(chosen).opt_scores
    expected = worth_of_acting(model.transitions[1], model.rewards[1], clearing_price(chosen))
    # OPT finds its price with a discount just under 1.
    np.testing.assert_allclose(odd, expected, atol=1e-3)
    indices = rmab.exact_indices(chosen.document()).query("category == 'plain'")["whittle"]
    np.testing.assert_allclose(plain, indices, atol=1e-6)
