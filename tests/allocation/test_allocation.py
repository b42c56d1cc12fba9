from itertools import combinations

import numpy as np
import pytest

from rmab.allocation.allocate import Rules, Standing, allocate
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


CALL_OR_VISIT = (0, 1, 4)
# For each unit of cost: the first gains 9 by a call and 1/3 more by a visit, the second 2 by a
# visit, the third 1 by a call, and the last nothing.
WORTHS = np.array([[[9, 1, 1, -1]], [[10, 8, 0, -1]]])


def spent_on(worths, budget, **rules):
    shape = np.shape(worths)[1:]
    people = {"present": True, "priority": rules.pop("priority", False), "since_visit": 9}
    standing = Standing(**{key: np.broadcast_to(v, shape) for key, v in people.items()})
    rules = Rules(budget, costs=CALL_OR_VISIT, negligible=0, **rules)
    return allocate(np.asarray(worths, float), rules, standing, np.random.default_rng(0)).actions


@pytest.mark.parametrize(
    ("budget", "expected"),
    [
        (1, [1, 0, 0, 0]),
        (3, [1, 1, 1, 0]),
        (5, [1, 2, 0, 0]),
        (6, [1, 2, 1, 0]),
        (16, [2, 2, 1, 0]),
    ],
)
def test_the_price_falls_until_the_money_is_spent(budget, expected):
    assert spent_on(WORTHS, budget).tolist() == [expected]


def test_priority_gets_the_cheapest_and_competes_for_more():
    assert spent_on(WORTHS, 5, priority=[False, True, False, True]).tolist() == [[1, 1, 1, 1]]
    assert spent_on(WORTHS, 6, priority=[False, True, False, True]).tolist() == [[1, 2, 0, 1]]


def test_equal_offers_go_by_lot():
    actions = spent_on(np.tile([[[1]], [[8]]], (1, 4000, 4)), 4)
    assert_share((actions == 2).mean(axis=0), 0.25, 4000)


def test_floors_and_capacities_hold_together():
    scores = np.tile([9, 8, 7, 6, 2, 1], (50, 1))
    people = {"group": [0, 0, 0, 0, 1, 1], "worker": [0, 0, 0, 1, 1, 1]}
    rules = {"floors": np.full((50, 2), 1), "capacities": np.full((50, 2), 2)}
    assert (allocated(scores, Rules(3, **rules), **people).actions == [1, 1, 0, 0, 1, 0]).all()
    made = allocated(scores, Rules(9, lot_share=0.25, **rules), **people)
    assert (made.actions.reshape(50, 2, 3).sum(axis=2) <= 2).all()
    assert made.actions[:, 0].all() and made.by_lot.any() and not made.by_lot[:, 0].any()


def test_those_who_gain_nothing_are_skipped_but_for_a_floor():
    scores, group = [[3, 0, -1]], [0, 0, 1]
    assert allocated(scores, Rules(3, negligible=0)).actions.tolist() == [[1, 0, 0]]
    floors = Rules(3, negligible=0, floors=np.array([[1, 1]]))
    assert allocated(scores, floors, group=group).actions.tolist() == [[1, 0, 1]]


def test_a_floor_counts_what_the_priority_group_has_spent():
    people = {"group": [0, 0, 1, 1], "priority": [True, False, False, False]}
    made = allocated([[0, 0, 2, 1]], Rules(2, floors=np.array([[0, 2]])), **people)
    assert made.actions.tolist() == [[1, 0, 1, 0]]


def test_the_cheapest_need_not_be_listed_first():
    standing = Standing(np.ones((1, 3), bool), np.array([[True, False, False]]), np.full((1, 3), 9))
    rules = Rules(3, costs=(0, 4, 1), lot_share=1 / 3)
    made = allocate(np.tile([[[0, 2.0, 1]]], (2, 1, 1)), rules, standing, np.random.default_rng(0))
    assert made.before_lots.tolist() == [[2, 2, 0]]


def test_an_offer_that_is_worth_as_much_for_each_unit_goes_to_the_dearer():
    assert spent_on([[[0, 1]], [[0, 4]]], 16).tolist() == [[0, 2]]
