"""Checks on periods and moves, where a slip would quietly spoil the whole list."""

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes
from rmab.common.phrases import counted, quoted
from rmab.records.events import Moves
from rmab.records.ledger import Ledger
from rmab.records.options import MembershipOptions
from rmab.records.panel.entries import Slots
from rmab.records.panel.panel import Panel
from rmab.records.tables.table import Column
from rmab.records.time.periods import NamedPeriods, Periods

_SPARSE_SHARE = 0.25
_LOOK_BACK = 3
_FEW = 3
_MANY = 30
_LONG_BLANK = 2  # periods
_MISSING_SHARE = 0.1
_DAYS = {"week": 7, "fortnight": 14, "month": 28, "quarter": 89}  # at the least


def require_neighbours(heads: Array, periods: Periods) -> None:
    """Refuse records with no two periods in a row. `heads` counts the people in each period."""
    recorded = np.flatnonzero(heads)
    if len(recorded) > 1 and np.diff(recorded).min() > 1:
        raise InputError(
            f"No two {periods.unit}s in a row have records, so there is no move to learn from. "
            "Group the dates by a longer period, or number the rounds 1, 2, 3 and so "
            "on in a column, and use that as the time.",
            "period",
        )


def reject_strays(heads: Array, periods: Periods, times: Column) -> None:
    """Refuse a few rows far past the rest, which would make everyone else absent."""
    recorded = np.flatnonzero(heads)
    full = len(recorded) - 1
    while full and is_sparse(heads[recorded[: full + 1]]):
        full -= 1
    ahead = recorded[full + 1 :] - recorded[full]
    if len(ahead) and ahead[-1] > len(ahead):
        row = int(np.argmax(periods.of_row == recorded[-1]))
        raise InputError(
            f"{times.place(row)}: {quoted(times.values[times.codes[row]])} is "
            f"{counted(int(ahead[-1]), periods.unit)} after nearly all the other rows end. "
            "Correct it, or name it as a code for no answer.",
            "missing",
        )


def about_moves(moves: Moves, panel: Panel, state: str, unit: str) -> Notes:
    """Warn if few rows make a move, or if no move changes the state."""
    slots, notes = panel.slots, []
    pairs, neighbours = len(slots.person) - len(slots.firsts), int(slots.followed.sum())
    if pairs >= _MANY and neighbours < _SPARSE_SHARE * pairs:
        text = (
            f"Only {neighbours:,} of {pairs:,} rows come in the {unit} after the person's row "
            "before, so there is little to learn from. Choose a longer period, or say what a "
            "period with no row means."
        )
        notes.append(Message(text, "period", warning=True))
    if (
        len(moves.state) >= _MANY
        and (moves.state == moves.next_state).all()
        and np.ptp(moves.state)
    ):
        text = (
            f"Nobody's {quoted(state)} ever changes. If it describes people, or says who has "
            "left, choose another column as the state."
        )
        notes.append(Message(text, "state", warning=True))
    return notes


def blank_endings(
    entries: Slots, states: Array, gone: Array, options: MembershipOptions, state: str
) -> Notes:
    """Say how many stay in only by rows that have no state, as drop-outs from a study may."""
    periods = options.absence or _LONG_BLANK
    since = entries.span - periods
    blank = entries.last(entries.period, states >= 0, -1) < since
    if not (count := int((blank & (entries.period[entries.lasts] >= since) & ~gone).sum())):
        return []
    text = (
        f"{counted(count, 'person has', 'people have')} had only rows with no {quoted(state)} for "
        f"{counted(periods, 'period')}, which is not absence. If it should be, keep only the rows "
        f"with {quoted(f'{state}!=')}."
    )
    return [Message(text, "where")]


def is_sparse(heads: Array) -> bool:
    """Whether the last period has far fewer people than those just before it."""
    return bool(heads[-1] < _SPARSE_SHARE * heads[-1 - _LOOK_BACK : -1].max(initial=0))


def unfinished(ledger: Ledger, periods: Periods | NamedPeriods, gone: Array) -> Message | None:
    """Warn if the latest period was cut short, or lacks more people than usually go."""
    entries = ledger.slots
    if len(heads := np.bincount(entries.period, minlength=entries.span)) < 2:
        return None
    lapsed = np.flatnonzero(~entries.followed & (entries.period < entries.span - 1))
    lapsed = lapsed[~gone[entries.person[lapsed]]]
    lapses = np.bincount(entries.period[lapsed], minlength=len(heads))[:-1]
    if not (missing := int(lapses[-1])):
        return None
    usual = heads[-2] * lapses[:-1].sum() / max(1, heads[:-2].sum())
    unusual = missing > max(_FEW, _MISSING_SHARE * heads[-2], usual + 3 * np.sqrt(usual))
    lately = lapsed[entries.period[lapsed] == entries.span - 2]
    if not (unusual or is_sparse(heads) or _not_yet_due(ledger, periods.unit, lately)):
        return None
    text = (
        f"{periods.latest_row} is in {periods.last}, which "
        f"still lacks {counted(missing, 'person', 'people')} of the {periods.unit} before. It is "
        "taken as unfinished, so missing it does not count as having left. If it does, give the "
        "periods of absence."
    )
    return Message(text, "absence", warning=True)


def _not_yet_due(ledger: Ledger, unit: str, missing: Array) -> bool:
    """Whether the records stop less than a period after the last row of someone who is missing."""
    if unit not in _DAYS or ledger.day is None:
        return False
    return bool(ledger.day.max() - ledger.day[missing].max() < _DAYS[unit])
