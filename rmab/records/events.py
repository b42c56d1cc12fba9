"""What is on record by person and period: the moves, and all that looks further than one."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from rmab.common.arrays import Array
from rmab.records.panel.entries import Slots
from rmab.records.panel.visits import Visits


@dataclass(frozen=True)
class Moves:
    """People's transitions from one period to the next, sorted by person and then by period."""

    period: Array
    person: Array
    state: Array
    action: Array
    next_state: Array  # -1 if the move is unfinished, for lack of a next reading

    def only(self, kept: Array) -> "Moves":
        return Moves(*(column[kept] for column in vars(self).values()))


@dataclass(frozen=True)
class Grid:
    """The latest periods, oldest first, as [period, person]."""

    state: Array  # -1 with no reading
    action: Array
    listed: Array  # on the list, whether or not the visit took place
    unusable: Array  # the action is unknown, or no visit was possible


@dataclass(frozen=True)
class Events:
    """The readings, sorted by person and period, and the visits.

    A visit or a listing is in the period whose state came before it.
    """

    person: Array
    period: Array
    state: Array  # -1 for a row with no reading
    visits: Visits
    listings: Visits  # marked as listed or as drawn, made or not
    unusable: Visits  # the periods in which the action is unknown, or no visit was possible
    first_period: Array  # [person]
    last_period: Array  # [person]: the last in which they were in the programme
    span: int
    chances: dict[int, Array] = field(default_factory=dict)  # by period: [person], of being drawn

    @cached_property
    def _slots(self) -> Slots:
        return Slots(self.person, self.period, self.span)

    def state_in(self, person: Array, period: Array) -> Array:
        """Look up each person's reading in each period: -1 if there is none."""
        at = self._slots.find(person, period)
        return np.where(at >= 0, self.state[at], -1)

    @property
    def first_list(self) -> int | None:
        """The period of the first draw that is remembered."""
        return min(self.chances, default=None)

    def chance_in(self, person: Array, period: Array) -> Array:
        """Look up each person's chance in each period's draw: NaN if no draw is remembered."""
        row = np.zeros(self.span, dtype=np.intp)
        row[list(self.chances)] = 1 + np.arange(len(self.chances))
        unknown = np.full(len(self.last_period), np.nan, np.float32)
        return np.asarray(np.stack([unknown, *self.chances.values()])[row[period], person])

    def grid(self, most_periods: int) -> Grid:
        start = max(0, self.span - most_periods)

        def spread(period: Array, person: Array, values: Array, otherwise: int) -> Array:
            cells = np.full((self.span - start, len(self.last_period)), otherwise, np.int8)
            kept = period >= start
            cells[period[kept] - start, person[kept]] = values[kept]
            return cells

        action, listed, unusable = (
            spread(each.period, each.person, each.kinds, 0)
            for each in (self.visits, self.listings, self.unusable)
        )
        state = spread(self.period, self.person, self.state, -1)
        return Grid(state, action, listed > 0, unusable > 0)

    @cached_property
    def missed(self) -> Visits:
        """The listings that led to no visit, in the periods whose visits are on record."""
        person, period = self.listings.person, self.listings.period
        settled = np.isin(period, self.visits.period) & (self.unusable.kind_in(person, period) == 0)
        return self.listings.only(settled & (self.visits.kind_in(person, period) == 0))
