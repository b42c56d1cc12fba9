"""Turning scores, a budget and a programme's rules into actions.

The simulator and the real visit list both call `allocate`, so what a manager simulates is what the
list does. Arrays are [row, arm]. Each row has a budget to itself, as a trial does.
"""

from dataclasses import dataclass

import numpy as np

from rmab.allocation.ranking import per_row
from rmab.allocation.spending import Knapsack, Limit
from rmab.common.arrays import Array, Booleans, Floats, Integers


@dataclass(frozen=True)
class Rules:
    """A programme's rules for one step. Budgets, floors and capacities are in units of cost."""

    budget: int | Integers  # for every row, or for each
    rest: int = 0  # steps without a visit, after each visit
    lot_share: float | Floats = 0.0  # of the budget: drawn by lot, whatever the scores
    costs: tuple[int, ...] = (0, 1)  # by action
    negligible: float | Floats = -np.inf  # nobody is picked for so small a worth for each unit
    floors: Integers | None = None  # [row, group]: the least that each group gets
    capacities: Integers | None = None  # [row, worker]: the most that each worker can do


@dataclass(frozen=True)
class Standing:
    """What the rules need to know of each person."""

    present: Booleans
    priority: Booleans
    since_visit: Integers  # 1 if visited in the step before this one
    group: Integers | None = None  # numbered from 0; needed for floors
    worker: Integers | None = None  # likewise, for capacities

    def eligible(self, rest: int) -> Booleans:
        return self.present & (self.priority | (self.since_visit > rest)) if rest else self.present


@dataclass(frozen=True)
class Allocation:
    actions: Integers  # 0 for passive
    before_lots: Integers  # the actions then
    first: Booleans
    all_by_lot: Booleans  # [row, 1]: there the floors were filled by lot too

    @property
    def by_lot(self) -> Booleans:
        on_merit = self.first | ((self.before_lots > 0) & ~self.all_by_lot)
        return np.asarray((self.actions > 0) & ~on_merit)


def allocate(
    scores: Floats, rules: Rules, people: Standing, rng: np.random.Generator
) -> Allocation:
    """Serve the priority group, then the floors, the highest scores, and lots among the rest.

    `scores` are [row, arm], or with several interventions their worths [intervention, row, arm].
    The priority group gets the cheapest whatever the budget, and competes for dearer ones.
    """
    eligible, cheapest = people.eligible(rules.rest), min(rules.costs[1:])
    first = eligible & people.priority
    knapsack, share = Knapsack(first, rules.costs, rng), np.reshape(rules.lot_share, (-1, 1))
    # In single precision, so that rounding error does not break a true tie.
    worths = (scores if scores.ndim == 3 else scores[None]).astype(np.float32, copy=False)
    usable = np.minimum(rules.budget, per_row(eligible) * max(rules.costs))
    workers = []
    if rules.capacities is not None and people.worker is not None:
        workers = [Limit(people.worker, rules.capacities)]
    if rules.floors is not None and people.group is not None:
        merits = np.where(share == 1, knapsack.lottery(), worths)
        floors = Limit(people.group, rules.floors)
        knapsack.spend(merits, eligible, usable - knapsack.spent, [*workers, floors])
    free = np.maximum(usable - knapsack.spent, 0)
    lots = np.minimum(cheapest * (share[:, 0] * usable / cheapest + 0.5).astype(int), free)
    leaving_room_for_lots = [
        Limit(each.group, each.most - cheapest * _dealt(lots // cheapest, knapsack.room(each), rng))
        for each in workers
    ]
    knapsack.spend(worths, eligible, free - lots, leaving_room_for_lots, rules.negligible)
    before_lots = knapsack.actions.copy()
    knapsack.spend(None, eligible, lots, workers)
    return Allocation(knapsack.actions, before_lots, first, share == 1)


def _dealt(places: Integers, sizes: Integers, rng: np.random.Generator) -> Integers:
    """Share each row's places among its parts, in proportion to sizes [row, part]."""
    exact = places[:, None] * sizes / np.maximum(sizes.sum(axis=1, keepdims=True), 1)
    return _rounded_by_lot(exact, rng).astype(int)


def _rounded_by_lot(exact: Floats, rng: np.random.Generator) -> Floats:
    """Round at random, so that each entry is right on average and each row keeps its sum."""
    totals = np.floor(exact.cumsum(axis=1) + rng.random((len(exact), 1)))
    return np.asarray(np.diff(totals, prepend=0))


def fair_floors(share: float, rules: Rules, people: Standing, rng: np.random.Generator) -> Integers:
    """Give each [row, group] this share of the budget that its size would earn it.

    They are rounded up if the budget allows, and else by lot, so that they hold on average.
    """
    assert people.group is not None
    cheapest = min(rules.costs[1:])
    places = np.reshape(rules.budget, (-1, 1)) // cheapest
    sizes = sums_by(people.group, people.present)
    exact = np.round(share * places * sizes / np.maximum(sizes.sum(axis=1, keepdims=True), 1), 7)
    by_lot = _rounded_by_lot(exact, rng)
    fits = np.ceil(exact).sum(axis=1, keepdims=True) <= places
    return np.asarray(cheapest * np.where(fits, np.ceil(exact), by_lot), dtype=int)


def sums_by(group: Integers, amounts: Array) -> Integers:
    """Sum amounts [row, arm] into [row, group]."""
    rows, groups = len(amounts), int(group.max()) + 1
    cells = np.arange(rows)[:, None] * groups + group
    return np.bincount(cells.ravel(), amounts.ravel(), rows * groups).reshape(rows, -1).astype(int)
