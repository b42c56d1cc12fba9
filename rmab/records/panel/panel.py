"""One slot for each person and period, and what a period with no row means."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.records import vocabulary
from rmab.records.panel.entries import Slots
from rmab.records.panel.visits import Visits
from rmab.records.tables import values
from rmab.records.tables.table import MAX_ROWS, Column, fold


@dataclass(frozen=True)
class Panel:
    """What was recorded for each person in each period. Arrays are by slot."""

    slots: Slots
    state: Array  # -1 for a gap
    action: Array  # -1 if unknown
    set_aside: Array  # in the priority group, or marked as having left
    eligible: Array  # 1, 0, or -1 if unknown

    def filled(self, state: int, until: Array, visits: Visits) -> "Panel":
        """Give this state to each period with no row, from a person's first row on.

        `until` is the last period to fill for each person. Marks are carried forward.
        """
        old = self.slots
        first = old.period[old.firsts]
        lengths = np.maximum(until, old.period[old.lasts]) - first + 1
        if (total := int(lengths.sum())) > 2 * MAX_ROWS:
            raise InputError(
                f"would make {total:,} rows, past the limit of {2 * MAX_ROWS:,}. Keep fewer "
                "periods, or say after how many periods of absence someone has left.",
                "no_row",
            )
        offset = lengths.cumsum() - lengths - first  # from a person's period to their slot
        person = np.repeat(np.arange(len(first), dtype=np.int32), lengths)
        period = (np.arange(total) - offset[person]).astype(np.int32)
        entry = np.full(total, -1)
        entry[offset[old.person] + old.period] = np.arange(len(old.person))
        has_row, latest = entry >= 0, np.maximum.accumulate(entry)
        return Panel(
            Slots(person, period, old.span),
            np.where(has_row, self.state[latest], np.int8(state)),
            np.where(has_row, self.action[latest], visits.kind_in(person, period)),
            self.set_aside[latest],
            self.eligible[latest],
        )


def no_row_meaning(given: str | None, states: Column) -> str:
    """Whether a period with no row has a "value", is "unknown", or means that someone is "gone"."""
    if given is None:
        return "gone"
    if fold(given) not in values.MISSING and values.matching(states, [given]).any():
        return "value"
    if fold(given) in values.MISSING or vocabulary.means(given, vocabulary.NO_ANSWER):
        return "unknown"
    return "gone" if fold(given) == "gone" else "value"
