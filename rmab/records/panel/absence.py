"""Who is taken to have left for lack of recent rows, and how often people leave."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes
from rmab.common.phrases import counted, quoted
from rmab.records import checks
from rmab.records.ledger import Ledger
from rmab.records.options import MembershipOptions, RecordOptions
from rmab.records.panel.entries import Entries, Slots
from rmab.records.panel.membership import UNDATED, Mark, real_times
from rmab.records.panel.rows import Rows
from rmab.records.tables.table import Table
from rmab.records.time.periods import NO_TIME, NamedPeriods, Periods

_LIKELY = 0.5
_SCEPTICISM = 4  # gaps without a return, added so that two or three returns prove nothing
_FADING = 0.7  # of the chance of a return in each further period, where the records run out
_LOOK_AHEAD = 10  # periods past the longest gap on record


@dataclass(frozen=True)
class Absence:
    limit: int | None  # the periods with no row after which someone has left; None for never
    judged: bool  # the limit comes from how often people came back
    absent: Array  # [person]: past that limit, and not marked as having left
    last_period: Array  # [person]: the last in which they were in the programme
    notes: Notes


def find_absence(
    ledger: Ledger, periods: Periods | NamedPeriods, options: RecordOptions, on_contact: bool
) -> Absence:
    """Count each person's absence from their last row, or from when they were due back.

    A limit that is given holds for everyone. Otherwise, where no row may mean gone, it is the
    gap that most do not come back from. That spares those who are due back, and those who miss
    only a period that seems unfinished. Nobody has left for not being contacted.
    """
    entries, gone, due = ledger.slots, ledger.gone, ledger.due
    latest, seen = entries.span - 1, entries.period[entries.lasts].astype(np.int64)
    limit = options.absence or (1 if ledger.coding.no_row_is_gone and not on_contact else None)
    if limit and not (options.absence or options.no_row):
        limit = _lasting_gap(entries, gone.now)
    judged = not options.absence and (limit or 0) > 1
    expected, notes = seen + 1, []  # the first period in which a row was missed
    if options.due:
        expected = np.where(due == NO_TIME, expected, due.clip(expected))
        overdue = int(((due != NO_TIME) & (expected <= latest) & ~gone.now).sum())
        text = f"By {quoted(options.due)}, {counted(overdue, 'person is', 'people are')} overdue."
        notes.append(Message(text))
        expected[(due != NO_TIME) & (options.absence is None)] = UNDATED
    expected[ledger.booked] = UNDATED
    last = np.minimum(latest, expected + limit - 2 if limit else latest)
    if limit == 1 and not options.absence:
        spared = gone.now | (expected == UNDATED)
        if unfinished := checks.unfinished(ledger, periods, spared):
            last, notes = np.where(last == latest - 1, latest, last), [*notes, unfinished]
    until_marked = np.where(gone.since == UNDATED, seen, gone.since - 1)
    last_period = np.where(gone.now, np.minimum(last, until_marked), last)
    return Absence(limit, judged, (last < latest) & ~gone.now, last_period, notes)


def _lasting_gap(entries: Slots, gone: Array) -> int:
    """Find the fewest periods with no row after which someone is unlikely to come back.

    The chance is Kaplan and Meier's, as gaps that are still open may yet close. Periods in which
    nobody has a row, such as holidays, are not gaps.
    """
    period = np.cumsum(np.bincount(entries.period) > 0, dtype=np.int32)[entries.period]
    steps = np.diff(period)
    closed = steps[(steps > 1) & (np.diff(entries.person) == 0)] - 1
    still_open = (period.max() - period[entries.lasts])[~gone]
    longest = max(closed.max(initial=0), still_open.max(initial=0))
    returns = np.bincount(closed, minlength=longest + _LOOK_AHEAD)
    ends = returns + np.bincount((still_open - 1).clip(0), minlength=len(returns))
    at_risk = ends[::-1].cumsum()[::-1]  # [gap]: reached it, and their next period is on record
    hazards = [returns[1] / (at_risk[1] + _SCEPTICISM)]
    for gap in range(2, len(returns)):
        hazards.append((returns[gap] + _FADING * hazards[-1]) / (at_risk[gap] + 1))
    comes_back = 1 - np.cumprod(1 - np.array(hazards[::-1]))[::-1]
    return 1 + int(np.argmax(comes_back < _LIKELY))


def count_exits(slots: Slots, state: Array, gone: Mark, absence: Absence, states: int) -> Array:
    """Count, as [state, 2], the periods stayed after a reading in each state, and the exits.

    Both are 0 if nobody has left.
    """
    if not (leavers := gone.now | absence.absent).any():
        return np.zeros((states, 2), dtype=int)
    before = (state >= 0) & (slots.period < gone.since[slots.person])
    person, period, state = slots.person[before], slots.period[before], state[before]
    final = np.diff(person, append=-1) != 0
    stayed = np.diff(period, append=0) * ~final
    left = final & leavers[person]
    # Someone who went too lately is not yet absent, so those periods would hide exits.
    pending = (absence.limit or 1) - 1 if absence.absent.any() else 0
    settled = period < slots.span - 1 - pending if pending else True
    counts = [np.bincount(state, each * settled, states) for each in (stayed, left)]
    return np.column_stack(counts).astype(int)


def read_due(table: Table, options: MembershipOptions, rows: Rows, entries: Entries) -> Array:
    """The period in which each person's latest row says that they are due back, or NO_TIME."""
    if not options.due:
        return np.full(len(entries.ids), NO_TIME)
    column = real_times(table.column(options.due).only(rows.usable), options.missing)
    try:
        return np.asarray(entries.highest(rows.periods.locate([column], options))[entries.lasts])
    except InputError as error:
        raise InputError(error.messages[0].labelled(None), "due") from None
