"""Spending money on interventions, best value first, within limits on groups of people.

Each person makes offers: the step from what they hold to the dearer action that adds most for each
further unit of cost, then the step from there, and so on. Taking offers from the highest price down
is the same as lowering one price until the money is spent.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rmab.model.arrays import Array
from rmab.simulation.ranking import highest, per_row


@dataclass(frozen=True)
class Limit:
    group: Array  # [row, arm], numbered from 0
    most: Array  # [row, group]: what each may cost in all


@dataclass(frozen=True)
class _Offers:
    person: Array  # by flat position
    action: Array
    extra: Array  # its cost, beyond that of the step before
    price: Array

    def only(self, kept: Array) -> "_Offers":
        return _Offers(*(column[kept] for column in vars(self).values()))


def sums_by(group: Array, amounts: Array, groups: int) -> Array:
    """[row, group], from [row, arm]."""
    rows = len(amounts)
    cells = np.arange(rows)[:, None] * groups + group
    return np.bincount(cells.ravel(), amounts.ravel(), rows * groups).reshape(rows, -1).astype(int)


class Purse:
    """The actions [row, arm] handed out so far. Those in `first` start with the cheapest."""

    def __init__(self, first: Array, costs: tuple[int, ...], rng: np.random.Generator) -> None:
        self._costs, self._rng = np.array(costs, dtype=np.int32), rng
        self._by_cost = 1 + self._costs[1:].argsort(kind="stable")
        self.actions = first.view(np.int8) * np.int8(self._by_cost[0])

    @property
    def spent(self) -> Array:
        return np.asarray(sum(self._costs[a] * per_row(self.actions == a) for a in self._by_cost))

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
        limits: Sequence[Limit] = (),
        negligible: float | Array = -np.inf,
    ) -> None:
        """Up to `money[row]` more. `worths` are [intervention, row, arm], or None for a lottery."""
        if money.max() <= 0:
            return
        least = np.broadcast_to(np.asarray(negligible, np.float32), money.shape)
        if len(self._by_cost) == 1 and not limits:  # a plain ranking, which is far quicker
            keys, among = None if worths is None else worths[0], among & (self.actions == 0)
            if keys is not None and least.max() > -np.inf:
                among &= keys > least[:, None] * self._costs[1]
            places = np.clip(money // self._costs[1], 0, per_row(among))
            self.actions += highest(keys, among, places, self._rng)
            return
        worths = self.lottery() if worths is None else worths
        if len(worths) == 1:
            worths = np.nan_to_num(worths)  # an endless score is still on offer
        every_row = Limit(np.zeros(among.shape, np.int8), (self.spent + money)[:, None])
        # An offer that does not fit leaves change, which may still buy a smaller one.
        while self._take_offers(worths, among, [*limits, every_row], least):
            pass

    def _take_offers(self, worths: Array, among: Array, limits: list[Limit], least: Array) -> bool:
        """Returns whether some were taken, and others were not."""
        held, people = self._costs.take(self.actions), np.flatnonzero(among)
        rooms = [
            (each.most - sums_by(each.group, held, each.most.shape[1])).ravel() for each in limits
        ]
        rows = np.arange(len(among))[:, None]
        cells = [(rows * each.most.shape[1] + each.group).ravel() for each in limits]
        affordable = np.min(
            [room[cell[people]] for room, cell in zip(rooms, cells, strict=True)], axis=0
        )
        people, affordable = people[affordable > 0], affordable[affordable > 0]
        offers = self._offers(worths, people, affordable, least[people // among.shape[1]])
        # Shuffled first, so that ties go by lot.
        shuffled = self._rng.permutation(len(offers.price))
        taken = shuffled[np.argsort(-offers.price[shuffled])]
        for room, cell in zip(rooms, cells, strict=True):
            taken = taken[_fitting(cell[offers.person[taken]], offers.extra[taken], room)]
        self.actions.ravel()[offers.person[taken]] = offers.action[taken]  # a person's last stands
        return 0 < len(taken) < len(shuffled)

    def _offers(self, worths: Array, people: Array, affordable: Array, least: Array) -> _Offers:
        worths = np.vstack(
            [np.zeros(len(people), np.float32), worths.reshape(len(worths), -1)[:, people]]
        )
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
                    each = (worths[dearer, at] - held_worth) / extra.astype(np.float32)
                better = (each > best) | ((each == best) & (chosen != action))
                better &= (extra > 0) & (extra <= affordable[at])
                best, chosen = (
                    np.where(better, each, best),
                    np.where(better, np.int8(dearer), chosen),
                )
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
