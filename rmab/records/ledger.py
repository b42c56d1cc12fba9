"""The tidy records: what was read for each person and period, before anything is derived."""

from dataclasses import dataclass, field, replace

from rmab.common.arrays import Array
from rmab.common.errors import Notes
from rmab.records.options import Direction
from rmab.records.panel.entries import Slots
from rmab.records.panel.membership import Mark
from rmab.records.panel.visits import Visits


@dataclass(frozen=True)
class Coding:
    """What the numbers that stand for states mean."""

    column: str
    states: tuple[str, ...]  # worst first, unless the rewards say otherwise
    better: Direction | None  # the better end of that column; None if its labels were put in order
    filler: int | None  # the state of a period with no row, if it has one
    no_row_is_gone: bool


@dataclass(frozen=True)
class Ledger:
    """Two of these can be merged. A visit is in its own row's period."""

    coding: Coding
    ids: Array  # sorted
    slots: Slots  # those that have a row
    state: Array  # [slot]: -1 for a gap
    action: Array  # [slot]: -1 if unknown
    eligible: Array  # [slot]: 1, 0, or -1 if unknown
    day: Array | None  # [slot]: of its earliest row, from 1970; None if the times are not dates
    priority: Mark
    gone: Mark
    due: Array  # [person]: the period in which they are due back, or NO_TIME
    ends: Array  # [person]: their last period in the programme, or NO_TIME
    booked: Array  # [person]: they have a row for a period that has not come yet
    visits: Visits
    lots: Visits | None  # those drawn by lot, if that is known
    listings: Visits  # those lots, and whoever else was listed, visited or not
    notes: Notes = field(default_factory=list)

    def only(self, kept: Array | slice, slots: Slots) -> "Ledger":
        """Keep some of the rows, as these slots."""
        return replace(
            self,
            slots=slots,
            state=self.state[kept],
            action=self.action[kept],
            eligible=self.eligible[kept],
            day=None if self.day is None else self.day[kept],
            priority=replace(self.priority, then=self.priority.then[kept]),
            gone=replace(self.gone, then=self.gone.then[kept]),
        )
