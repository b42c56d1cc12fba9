"""A glimpse of the records as they were read, in which a person can spot a misreading."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.records.events import Moves
from rmab.records.panel.entries import Entries, Slots
from rmab.records.panel.panel import Panel
from rmab.records.panel.rows import Rows
from rmab.records.panel.visits import Visits
from rmab.records.time.periods import NamedPeriods, Periods

NO_ROW = -2
_PERIODS = 60
_PEOPLE = 6
_STORY_MOVES = 5_000


@dataclass(frozen=True)
class Overview:
    """A few people and the totals in the latest periods. A visit is in its own row's period."""

    periods: list[str]
    people: Array  # [period]: those with a row
    visits: Array  # [period], of all kinds
    sample: Array  # a few people
    states: Array  # [sample, period]: -1 for an empty state, or NO_ROW
    actions: Array  # [sample, period]


@dataclass(frozen=True)
class Story:
    """One move, with the cells that it was read from."""

    person: str
    period: str
    cells: tuple[list[str], ...]  # before and after; empty for a period with no row
    states: tuple[int, ...]
    action: int


def story(moves: Moves, rows: Rows, entries: Entries) -> Story | None:
    """Pick a move that shows much: with a visit and a change of state, if there is one."""
    if not len(moves.person):
        return None
    changes = np.abs(moves.next_state[:_STORY_MOVES] - moves.state[:_STORY_MOVES]).astype(int)
    best = int((np.minimum(changes, 2) + 2 * (moves.action[:_STORY_MOVES] > 0)).argmax())
    person, period, column = moves.person[best], moves.period[best], rows.states
    own = np.arange(entries.firsts[person], entries.lasts[person] + 1)

    def cells(when: int) -> list[str]:
        at = [row for entry in own[entries.period[own] == when] for row in entries.rows_of(entry)]
        return list(column.values[column.codes[at]])

    return Story(
        entries.ids[person],
        rows.periods.name(period),
        (cells(period), cells(period + 1)),
        (int(moves.state[best]), int(moves.next_state[best])),
        int(moves.action[best]),
    )


def overview(
    panel: Panel,
    entries: Slots,
    periods: Periods | NamedPeriods,
    visits: Visits,
    special: list[Array],
) -> Overview:
    """Sample one person from each of the `special` masks, and others spread evenly."""
    slots = panel.slots
    shown = np.arange(max(0, entries.span - _PERIODS), entries.span)
    firsts = [int(mask.argmax()) for mask in special if mask.any()]
    spread = np.linspace(0, len(entries.firsts) - 1, _PEOPLE).astype(int).tolist()
    sample = np.array(list(dict.fromkeys([spread[0], *firsts, *spread]))[:_PEOPLE], dtype=np.int32)
    states = np.full((len(sample), len(shown)), NO_ROW)
    for line, person in zip(states, sample, strict=True):
        own = np.arange(slots.firsts[person], slots.lasts[person] + 1)
        own = own[slots.period[own] >= shown[0]]
        line[slots.period[own] - shown[0]] = panel.state[own]

    def in_each(period: Array) -> Array:
        return np.bincount(period[period >= shown[0]] - shown[0], minlength=len(shown))

    return Overview(
        [periods.name(int(number)) for number in shown],
        in_each(entries.period),
        in_each(visits.period),
        sample,
        states,
        visits.kind_in(sample[:, None], shown),
    )
