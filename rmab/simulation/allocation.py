"""Turning scores, a budget and a programme's rules into actions.

The simulator and the real visit list both call `allocate`, so what a manager simulates is what the
list does. Arrays are [row, arm]. Each row has a budget to itself, as a trial does.
"""

from dataclasses import dataclass

import numpy as np

from rmab.model.arrays import Array
from rmab.simulation.streams import random_bits


@dataclass(frozen=True)
class Rules:
    budget: int | Array  # for every row, or for each
    rest: int = 0  # steps without a visit, after each visit
    lot_share: float | Array = 0.0  # of the visits: drawn by lot, whatever the scores


@dataclass(frozen=True)
class Standing:
    """What the rules need to know of each person."""

    present: Array
    priority: Array
    since_visit: Array  # 1 if visited in the step before this one

    def eligible(self, rest: int) -> Array:
        return self.present & (self.priority | (self.since_visit > rest)) if rest else self.present


@dataclass(frozen=True)
class Allocation:
    actions: Array  # 0 for passive
    by_lot: Array


def allocate(scores: Array, rules: Rules, people: Standing, rng: np.random.Generator) -> Allocation:
    """The priority group first, then the highest scores, and then lots among all who remain.

    The priority group is served whatever the budget. Places stay empty only for want of people.
    """
    eligible = people.eligible(rules.rest)
    first = eligible & people.priority
    places = np.minimum(rules.budget, _per_row(eligible))
    free = np.maximum(places - _per_row(first), 0)
    lots = np.minimum(np.asarray(rules.lot_share * places + 0.5, dtype=int), free)
    # In single precision, so that rounding error does not break a true tie.
    ranked = _highest(scores.astype(np.float32, copy=False), eligible & ~first, free - lots, rng)
    drawn = _highest(None, eligible & ~first & ~ranked, lots, rng)
    return Allocation((first | ranked | drawn).view(np.int8), drawn)


def _highest(keys: Array | None, among: Array, places: Array, rng: np.random.Generator) -> Array:
    """A mask of the `places[row]` highest keys. Ties go by lot, as all do if there are no keys."""
    won, rows = np.zeros_like(among), np.flatnonzero(places)
    if not len(rows):
        return won
    among, places = among[rows], places[rows]
    keys = random_bits(rng, among.shape) if keys is None else keys[rows]
    is_lottery = keys.dtype.kind == "u"
    if is_lottery and among.all() and not np.ptp(places):
        keys_in_order = np.partition(keys, -places[0])  # quicker than sorting, without ties
    else:
        keys = keys * among if is_lottery else np.where(among, keys, -np.inf)
        keys_in_order = np.sort(keys)
    last = keys_in_order[np.arange(len(rows)), -places, None]
    above, tied = keys > last, (keys == last) & among
    left = places - _per_row(above)
    crowded = _per_row(tied) > left
    tied[crowded] = _highest(None, tied[crowded], left[crowded], rng)
    won[rows] = above | tied
    return won


def _per_row(mask: Array) -> Array:
    return np.asarray(np.bitwise_count(np.packbits(mask, axis=1)).sum(axis=1, dtype=int))
