"""A list's options as `allocate`'s rules. Row 0 is the list group, and row 1 the lot group."""

import zlib
from dataclasses import dataclass, replace

import numpy as np

from rmab.allocation.allocate import Allocation, Rules, Standing, allocate, fair_floors, sums_by
from rmab.allocation.floors import rerouted
from rmab.common.arrays import Array
from rmab.common.streams import Stream, generator
from rmab.effects.control import in_control
from rmab.effects.effect import little_gain
from rmab.planning.options import ListOptions
from rmab.planning.replay import is_ahead
from rmab.planning.roster import Division, Roster
from rmab.planning.valuation import Valuation
from rmab.records.history import History


@dataclass(frozen=True)
class Floors:
    """Each group's floor, in units of cost. Only the list group has floors, as lots are fair."""

    due: Array
    possible: Array  # what its eligible people could use of that
    unmet: Array  # what the rules leave no room for
    crowded_out: bool  # by the priority people of other groups, whatever the workers can do


@dataclass(frozen=True)
class Picks:
    """Who gets what. Arrays are by person."""

    actions: Array
    by_lot: Array
    chance: Array  # the share of their draw that was drawn; 0 for those in none
    eligible: Array
    control: Array  # in the lot group
    hopeful: Array  # not to be skipped
    retried: Array  # rarely reached, and put first for another try
    floors: Floors | None


def list_draws(history: History, seed: int) -> np.random.Generator:
    """Seed a generator for this period, or the same people would get the lots every time."""
    period = history.following if is_ahead(history) else history.latest
    return generator(seed, zlib.crc32(period.encode()), Stream.PICKS)


def pick(
    history: History,
    valuation: Valuation,
    options: ListOptions,
    roster: Roster,
    rng: np.random.Generator,
) -> Picks:
    people, payoff, worths = history.people, history.payoff, valuation.expected
    control = in_control(people.ids, options.control_share, options.seed)
    present = people.listable & np.stack([~control, control])
    standing = Standing(
        present, people.priority[None], people.since_visit[None] + is_ahead(history)
    )
    shares = np.array([1 if valuation.blind else options.random_share, 1])
    rules = Rules(options.budget, options.rest, shares, payoff.costs)
    estimates = not (valuation.blind or valuation.is_rule)
    if skipping := estimates and (payoff.several or not options.spend_all):
        worths = np.where(worths > little_gain(payoff), worths, worths.clip(max=0))
        rules = replace(rules, negligible=max(valuation.negligible, 0))
    hopeful = (worths > rules.negligible * np.array(payoff.costs[1:])[:, None]).any(axis=0)
    retried = np.zeros_like(control)
    if estimates and valuation.reach:
        free = standing.eligible(options.rest)[0] & ~people.priority
        retried = valuation.reach.due_for_retry(free, options.budget // payoff.cheapest, rng)
        worths = _put_first(worths, retried, payoff.costs[1:])
    worths = np.broadcast_to(worths[:, None], (len(worths), *present.shape))
    if options.per_worker and roster.workers:
        standing = replace(standing, worker=np.stack([roster.workers.part] * 2))
        rules = replace(rules, capacities=_split(options.per_worker, rules, standing, rng, True))
    rules, floors = replace(rules, budget=_split(options.budget, rules, standing, rng)[:, 0]), None
    if options.fair_share and roster.groups:
        floor = _Floor(worths, rules, standing, roster.groups, rng)
        rules, standing, floors = floor.of(options.fair_share)
    made = allocate(worths, rules, standing, rng)
    if skipping and control.any():
        rules = replace(rules, budget=_matched(made.actions, rules, standing, rng))
        again = allocate(worths, rules, standing, rng)
        made.actions[1] = again.actions[1]
    able = standing.eligible(options.rest)
    chances = _chances(made, able, standing, valuation.blind)
    by_person = (made.actions, made.by_lot, chances, able)
    actions, by_lot, chance, eligible = (each.max(axis=0) for each in by_person)
    return Picks(actions, by_lot, chance, eligible, control, hopeful, retried, floors)


def _chances(made: Allocation, able: Array, people: Standing, floors_by_lot: bool) -> Array:
    """Find each person's chance in the lots, given how many were drawn under the same limits."""
    in_draw = able & (made.by_lot | (made.actions == 0))
    cell = np.indices(able.shape)[0]
    for part in (people.worker, people.group if floors_by_lot else None):
        if part is not None:
            cell = np.unique(cell * (part.max() + 1) + part, return_inverse=True)[1]
    drawn, entered = (np.bincount(cell.ravel(), each.ravel()) for each in (made.by_lot, in_draw))
    return np.asarray((drawn / entered.clip(1))[cell].reshape(able.shape) * in_draw, np.float32)


def _put_first(worths: Array, who: Array, costs: tuple[int, ...]) -> Array:
    """Make the cheapest intervention worth more to these people than any is to anyone else."""
    first = (np.arange(len(costs)) == np.argmin(costs)) * (1 + 2 * np.abs(worths).max())
    return np.where(who, first[:, None], worths)


def _split(
    most: int, rules: Rules, people: Standing, rng: np.random.Generator, by_worker: bool = False
) -> Array:
    """Share `most` between the rows, as [row, worker] or [row, 1]: priority first, then by size.

    What one row cannot use goes to the other.
    """

    def total(who: Array) -> Array:
        if by_worker and people.worker is not None:
            return sums_by(people.worker, who)
        return np.asarray(who.sum(axis=1, keepdims=True))

    cheapest, urgent = min(rules.costs[1:]), total(people.present & people.priority)
    first, sizes = cheapest * urgent, total(people.present) - urgent
    usable = max(rules.costs) * total(people.eligible(rules.rest))
    if rules.capacities is not None:
        usable = rules.capacities.sum(axis=1, keepdims=True)
    if by_worker and len(rules.costs) == 2:
        most -= most % cheapest  # change cannot pass from one worker to another
    room = usable - first
    free = np.clip(most - first.sum(axis=0), 0, room.sum(axis=0))
    fair = _in_places(free * sizes[1] / np.maximum(sizes.sum(axis=0), 1), cheapest, rng)
    lots = np.clip(fair, free - room[0], np.minimum(free, room[1]))
    return np.asarray(first + np.stack([free - lots, lots]))


def _in_places(amounts: Array, cheapest: int, rng: np.random.Generator) -> Array:
    """Round to whole places by lot, or a small budget would never reach the lot group."""
    return np.asarray(cheapest * (amounts / cheapest + rng.random(amounts.shape)).astype(int))


def _matched(actions: Array, rules: Rules, people: Standing, rng: np.random.Generator) -> Array:
    """Budgets under which the lot group gets no more for each person than the list group used."""
    cheapest, urgent = min(rules.costs[1:]), (people.present & people.priority).sum(axis=1)
    first, sizes = cheapest * urgent, people.present.sum(axis=1) - urgent
    used = np.take(rules.costs, actions[:1]).sum(axis=1) - first[0]
    alike = first[1] + _in_places(used * sizes[1] / max(1, sizes[0]), cheapest, rng)
    return np.asarray(np.minimum(rules.budget, alike))


class _Floor:
    """Turns a fair share into floors for each cell of a group and a worker."""

    def __init__(
        self,
        worths: Array,
        rules: Rules,
        people: Standing,
        groups: Division,
        rng: np.random.Generator,
    ) -> None:
        self._worths, self._rules, self._groups, self._rng = worths, rules, groups, rng
        self._people = replace(people, group=np.stack([groups.part] * 2))
        self._cheapest, self._budget = min(rules.costs[1:]), int(np.ravel(rules.budget)[0])
        self._first = self._cheapest * (people.present & people.priority)[0]
        self._most = max(rules.costs) * people.eligible(rules.rest)[0]

    def of(self, share: float) -> tuple[Rules, Standing, Floors]:
        rounded = fair_floors(share, self._rules, self._people, self._rng)[0]
        found = self._meeting(rounded)
        if not found[-1].unmet.any():
            return found
        # Rounding up must not be what makes a floor impossible.
        sizes = self._groups.sums(self._people.present[0])
        exact = share * (self._budget // self._cheapest) * sizes / sizes.sum()
        return self._meeting(self._cheapest * exact.round(7).astype(int))

    def _meeting(self, due: Array) -> tuple[Rules, Standing, Floors]:
        possible = np.minimum(due, self._groups.sums(self._most))
        wanted = (possible - self._groups.sums(self._first)).clip(0)
        crowded_out = bool(wanted.sum() > self._budget - self._first.sum())
        rules, people = replace(self._rules, floors=np.stack([possible, 0 * due])), self._people
        unmet = wanted * crowded_out
        if not crowded_out and rules.capacities is not None:
            rules, people, unmet = self._by_cell(rules, rules.capacities[0], possible)
        return rules, people, Floors(due, possible, unmet, crowded_out)

    def _by_cell(self, rules: Rules, capacity: Array, due: Array) -> tuple[Rules, Standing, Array]:
        people, cheapest = self._people, self._cheapest
        assert people.worker is not None
        keys, cell = np.unique(
            self._groups.part * len(capacity) + people.worker[0], return_inverse=True
        )
        cells = np.stack(np.divmod(keys, len(capacity)))
        floors_only = replace(rules, negligible=np.inf, lot_share=0.0)
        spent = np.take(rules.costs, allocate(self._worths, floors_only, people, self._rng).actions)
        got, first, most = (
            np.bincount(cell, each).astype(int) for each in (spent[0], self._first, self._most)
        )
        wanted = (due - self._groups.sums(spent[0])).clip(0) // cheapest
        idle = (capacity - np.bincount(cells[1], got, len(capacity)).astype(int)) // cheapest
        spare, movable = (most - got) // cheapest, (got - first) // cheapest
        moved = rerouted(
            cells, spare, movable, wanted, idle, (self._budget - got.sum()) // cheapest
        )
        unmet = cheapest * (wanted - np.bincount(cells[0], moved, len(due)).astype(int))
        floors = np.stack([got + cheapest * moved, 0 * got])
        return replace(rules, floors=floors), replace(people, group=np.stack([cell] * 2)), unmet
