from itertools import combinations

import numpy as np

from rmab.simulation.allocation import Rules, Standing, allocate
from tests.helpers import assert_share


def allocated(scores, rules, **people):
    shape = np.shape(scores)
    usual = {"present": True, "priority": False, "since_visit": 99} | people
    standing = Standing(**{key: np.broadcast_to(v, shape).copy() for key, v in usual.items()})
    return allocate(np.asarray(scores, float), rules, standing, np.random.default_rng(0))


def test_ties_are_broken_uniformly():
    picked = allocated(np.tile([5, 1, 1, 1, 1, 0], (12_000, 1)), Rules(3)).actions
    assert picked[:, 0].all() and not picked[:, 5].any()
    for pair in combinations(range(1, 5), 2):
        assert_share(picked[:, pair].all(axis=1).mean(), 1 / 6, len(picked))


def test_a_wide_lottery_favours_no_position_and_no_score():
    made = allocated(np.tile(np.arange(2000), (3000, 1)), Rules(400, lot_share=1))
    assert (made.by_lot.sum(axis=1) == 400).all()
    assert_share(made.actions.reshape(-1, 20, 100).mean(axis=(0, 2)), 0.2, 300_000)


def test_priority_then_scores_then_lots_among_the_eligible():
    made = allocated(
        np.tile([0, 9, 8, 7, 2, 1], (500, 1)),
        Rules(3, rest=1, lot_share=1 / 3),
        priority=[True, False, False, False, False, False],
        present=[True, False, True, True, True, True],
        since_visit=[1, 9, 1, 2, 9, 9],
    )
    assert (made.actions[:, :4] == [1, 0, 0, 1]).all()
    assert not made.by_lot[:, :4].any()
    assert_share(made.by_lot[:, 4:].mean(axis=0), 0.5, 500)


def test_each_row_has_its_own_budget():
    made = allocated([[3, 2, -np.inf]] * 3, Rules(np.array([0, 1, 5])))
    assert made.actions.tolist() == [[0, 0, 0], [1, 0, 0], [1, 1, 1]]
