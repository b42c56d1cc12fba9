"""Who is taken to have left, for lack of recent rows."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes
from rmab.common.phrases import counted, quoted
from rmab.records import checks
from rmab.records.options import MembershipOptions
from rmab.records.panel.entries import Entries
from rmab.records.panel.membership import UNDATED, Mark, real_times
from rmab.records.panel.rows import Rows
from rmab.records.tables.table import Table
from rmab.records.time.periods import NO_TIME


@dataclass(frozen=True)
class Absence:
    limit: int | None  # the periods with no row after which someone has left; None for never
    absent: Array  # [person]: past that limit, and not marked as having left
    last_period: Array  # [person]: the last in which they were in the programme
    notes: Notes


def read_absence(
    table: Table,
    options: MembershipOptions,
    no_row_is_gone: bool,
    rows: Rows,
    entries: Entries,
    gone: Mark,
) -> Absence:
    """Count each person's absence from their last row, or from when they were due back.

    A limit that is given holds for everyone. Otherwise it is 1 where no row means gone, and it
    spares those who are due back, and those who miss only a period that seems unfinished.
    """
    latest, seen = entries.span - 1, entries.period[entries.lasts].astype(np.int64)
    limit = options.absence or (1 if no_row_is_gone else None)
    expected, notes = seen + 1, []  # the first period in which a row was missed
    if options.due:
        due = _due_periods(table, options, rows, entries)
        expected = np.where(due == NO_TIME, expected, due.clip(expected))
        overdue = int(((due != NO_TIME) & (expected <= latest) & ~gone.now).sum())
        text = f"By {quoted(options.due)}, {counted(overdue, 'person is', 'people are')} overdue."
        notes.append(Message(text))
        expected[(due != NO_TIME) & (options.absence is None)] = UNDATED
    if rows.booked.any():
        expected[entries.among(rows.owners, rows.booked)] = UNDATED
    last = np.minimum(latest, expected + limit - 2 if limit else latest)
    if limit and not options.absence:
        spared = gone.now | (expected == UNDATED)
        if unfinished := checks.unfinished(entries, rows.periods, spared):
            last, notes = np.where(last == latest - 1, latest, last), [*notes, unfinished]
    until_marked = np.where(gone.since == UNDATED, seen, gone.since - 1)
    last_period = np.where(gone.now, np.minimum(last, until_marked), last)
    return Absence(limit, (last < latest) & ~gone.now, last_period, notes)


def _due_periods(table: Table, options: MembershipOptions, rows: Rows, entries: Entries) -> Array:
    """The period in which each person's latest row says that they are due back, or NO_TIME."""
    column = real_times(table.column(options.due or "").only(rows.usable), options.missing)
    try:
        return np.asarray(entries.highest(rows.periods.locate([column], options))[entries.lasts])
    except InputError as error:
        raise InputError(error.messages[0].labelled(None), "due") from None
