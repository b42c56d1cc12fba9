"""Spending money on interventions, best value first, within limits on groups of people.

Each person makes offers: the step from what they hold to the dearer action that adds most for each
further unit of cost, then the step from there, and so on. Taking offers from the highest price down
is the same as lowering one price until the money is spent.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rmab.allocation.ranking import highest, per_row
from rmab.common.arrays import Array


@dataclass(frozen=True)
class Limit:
    group: Array  # [row, arm], numbered from 0
    most: Array  # [row, group]: what each may cost in all

    def cells(self, people: Array) -> Array:
        """Map people, by flat position, to their groups' flat positions in `most`."""
        return np.asarray(
            people // self.group.shape[1] * self.most.shape[1] + self.group.take(people)
        )


@dataclass(frozen=True)
class _Offers:
    person: Array  # by flat position
    action: Array
    extra: Array  # its cost, beyond that of the step before
    price: Array

    def only(self, kept: Array) -> "_Offers":
        return _Offers(*(column[kept] for column in vars(self).values()))


class Knapsack:
    """A greedy multiple-choice knapsack for each row. Those in `first` start with the cheapest."""

    def __init__(self, first: Array, costs: tuple[int, ...], rng: np.random.Generator) -> None:
        self._costs, self._rng = np.array(costs, dtype=np.int32), rng
        self._by_cost = 1 + self._costs[1:].argsort(kind="stable")
        self.actions = first * np.int8(self._by_cost[0])

    @property
    def spent(self) -> Array:
        return np.asarray(sum(self._costs[a] * per_row(self.actions == a) for a in self._by_cost))

    def room(self, limit: Limit) -> Array:
        """What each [row, group] may still cost under the limit."""
        holders = np.flatnonzero(self.actions)
        held = self._costs.take(self.actions.take(holders))
        spent = np.bincount(limit.cells(holders), held, limit.most.size).reshape(limit.most.shape)
        return np.asarray(limit.most - spent, dtype=np.int64).clip(0)

    def lottery(self) -> Array:
        """Worths under which everyone ties, each for one intervention drawn uniformly."""
        drawn = self._rng.integers(1, len(self._costs), self.actions.shape, dtype=np.int8)
        each = [np.where(drawn == a, cost, -np.inf) for a, cost in enumerate(self._costs)][1:]
        return np.array(each, dtype=np.float32)

    def spend(
        self,
        worths: Array | None,
        among: Array,
        money: Array,
        limits: Sequence[Limit],
        negligible: float | Array = -np.inf,
    ) -> None:
        """Spend up to `money[row]` more, by worths [intervention, row, arm].

        Without worths, draw lots among those who have nothing yet.
        """
        if money.max() <= 0:
            return
        least = np.full(money.shape, negligible, np.float32)
        if worths is None or len(worths) == 1:
            among = among & (self.actions == 0)
        if len(self._by_cost) == 1 and not limits:  # a plain ranking, which is far quicker
            keys = None if worths is None else worths[0]
            if keys is not None and least.max() > -np.inf:
                among &= keys > least[:, None] * self._costs[1]
            places = np.minimum(np.maximum(money, 0) // self._costs[1], per_row(among))
            self.actions += highest(keys, among, places, self._rng).view(np.int8)
            return
        worths = self.lottery() if worths is None else worths
        if len(worths) == 1:
            worths = np.nan_to_num(worths)  # an endless score is still on offer
        every_row = Limit(np.zeros(among.shape, np.int8), (self.spent + money)[:, None])
        could_gain = (worths > least[:, None] * self._costs[1:, None, None]).any(axis=0)
        people = np.flatnonzero(among & could_gain)
        while len(people):
            people = self._take_offers(worths, people, [*limits, every_row], least)

    def _take_offers(
        self, worths: Array, people: Array, limits: list[Limit], least: Array
    ) -> Array:
        """Take the offers that fit. Return the people refused, who may have a cheaper offer."""
        rooms = [self.room(each).ravel() for each in limits]
        left = [room[each.cells(people)] for each, room in zip(limits, rooms, strict=True)]
        affordable = np.minimum.reduce(left)
        people, affordable = people[affordable > 0], affordable[affordable > 0]
        offers = self._offers(worths, people, affordable, least[people // self.actions.shape[1]])
        # Shuffled first, so that ties go by lot.
        shuffled = self._rng.permutation(len(offers.price))
        taken = shuffled[np.argsort(-offers.price[shuffled])]
        for each, room in zip(limits, rooms, strict=True):
            taken = taken[_fitting(each.cells(offers.person[taken]), offers.extra[taken], room)]
        self.actions.ravel()[offers.person[taken]] = offers.action[taken]  # a person's last stands
        refused = np.zeros(self.actions.size, dtype=bool)
        refused[np.delete(offers.person, taken)] = len(taken) > 0
        return np.flatnonzero(refused)

    def _offers(self, worths: Array, people: Array, affordable: Array, least: Array) -> _Offers:
        resting = np.zeros(len(people), np.float32)
        worths = np.vstack([resting, worths.reshape(len(worths), -1).take(people, axis=1)])
        action, price = self.actions.ravel()[people], np.full(len(people), np.inf, np.float32)
        at, steps = np.arange(len(people)), []
        for _ in self._by_cost:
            held_cost, held_worth = self._costs.take(action), worths[action, at]
            # Only a first step may be for no gain, and each is priced below the one before.
            best = np.where(action > 0, np.maximum(least[at], 0), least[at])
            most, chosen = np.nextafter(price, -np.inf), action
            for dearer in self._by_cost:
                extra = self._costs[dearer] - held_cost
                with np.errstate(invalid="ignore", divide="ignore"):
                    each = (worths[dearer].take(at) - held_worth) / extra.astype(np.float32)
                better = (each > best) | ((each == best) & (chosen != action))
                better &= (extra > 0) & (extra <= affordable[at])
                best = np.where(better, each, best)
                chosen = np.where(better, np.int8(dearer), chosen)
            step = _Offers(at, chosen, self._costs.take(chosen) - held_cost, np.minimum(best, most))
            steps.append(step := step.only(np.flatnonzero(chosen != action)))
            at, action, price = step.person, step.action, step.price
        at, *columns = (
            np.concatenate(c) for c in zip(*(vars(s).values() for s in steps), strict=True)
        )
        return _Offers(people[at], *columns)


def _fitting(cell: Array, extra: Array, room: Array) -> Array:
    """A mask of the offers that fit their cell's room, if taken in the order given."""
    order = cell.astype(np.min_scalar_type(len(room))).argsort(kind="stable")
    totals = np.bincount(cell, extra, len(room))
    fits = np.empty(len(cell), dtype=bool)
    fits[order] = extra[order].cumsum() <= (totals.cumsum() - totals + room)[cell[order]]
    return fits
