"""Columns that are not used, but look as if they bear on the list or on the effect."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes
from rmab.common.phrases import listed, quoted
from rmab.records import vocabulary
from rmab.records.columns import contents
from rmab.records.columns.conditions import Selection
from rmab.records.options import RecordOptions, TimeOptions
from rmab.records.panel.entries import Entries
from rmab.records.panel.kinds import unread_kinds
from rmab.records.panel.marks import holds_times
from rmab.records.panel.rows import Rows
from rmab.records.tables import values
from rmab.records.tables.table import Column

_SAMPLE_ROWS = 2_000
_MOST = 0.7
_FEW_LABELS = 60
_EXPECTED_VISITS = 8  # that none of so many is there would be a chance of 1 in 3,000


def doubts(
    unused: list[Column],
    given: RecordOptions,
    time_guessed: bool,
    rows: Rows,
    entries: Entries,
    visited: Array,
) -> Notes:
    """Warn of each such column, under the option that would use it. `visited` is by entry."""

    def possibilities(column: Column) -> Iterator[tuple[str, str]]:
        if given.left != () and _may_mark_leaving(column):
            yield "left", "may say who has left, but is not used, so they could be listed"
            return
        if column.name in given.used:
            return
        if given.priority != "" and _may_mark_priority(column):
            yield "priority", "may mark people who must always be visited, but is not used"
        if given.where is None and _may_mark_errors(column):
            yield "where", "may mark rows that should not count, but every row counts"
        if vocabulary.suggests(column.name, vocabulary.LISTED):
            if not (given.listed or given.lottery) and _bars_visits(column, entries, visited):
                yield "listed", "may say who was on the list, which would show who can be reached"
        elif given.eligible is None and _bars_visits(column, entries, visited):
            yield "eligible", "may say who could be visited, as nobody with a no there was"
        if contents.holds_time(column) and not contents.fixed_for_each(rows.ids, column):
            ahead = _periods_ahead(column, rows, given)
            if given.due is None and (ahead > 0).mean() > _MOST:
                yield "due", "may say when each is due back, which would keep the overdue listed"
            if time_guessed and (ahead != 0).mean() > 1 - _MOST and (ahead <= 0).any():
                yield "time", f"may hold the time of the state, in place of {_time(rows)}"

    return [
        Message(f"The column {quoted(column.name)} {text}. If it does, choose it.", field, True)
        for column in unused
        if not values.among(column, values.MISSING).all()
        for field, text in possibilities(column)
    ]


def about_visits(unused: list[Column], log: Selection | None, options: RecordOptions) -> Notes:
    """Warn of columns that may tell kinds of visit apart, or hold visits that the log lacks."""
    notes = [
        Message(
            f"Only the log's visits count. To add those in {quoted(column.name)}, choose it.",
            "action",
            warning=True,
        )
        for column in unused
        if log and vocabulary.names_a_visit(column.name) and contents.looks_like("action", column)
    ]
    logged = [c for name, c in log.table.columns.items() if name not in log.filters] if log else []
    columns = [column for column in (*unused, *logged) if column.name not in options.used]
    return notes + (unread_kinds(columns) if options.costs is None else [])


def _time(rows: Rows) -> str:
    return listed([quoted(column.name) for column in rows.times])


def questions_in_rows(unused: list[Column], entries: Entries) -> Notes:
    """Warn if a period's rows differ in a column of labels, as when each is another question."""
    sizes = np.diff(entries.starts, append=len(entries.order)) if entries.merged else np.ones(1)
    if (sizes > 1).mean() < 0.25:
        return []
    for column in unused:
        labels = len(column.values) <= _FEW_LABELS and not contents.holds_time(column)
        if labels and not vocabulary.suggests(column.name, vocabulary.REPEAT, vocabulary.PLACE):
            differ = entries.highest(column.codes) > entries.reduced(np.minimum, column.codes)
            if differ[sizes > 1].mean() > 0.9:
                text = (
                    f"A period's rows differ in {quoted(column.name)}, which holds "
                    f"{listed(values.labels(column))}. If only one of these is about the state, "
                    "say which rows count."
                )
                return [Message(text, "where", warning=True)]
    return []


def _may_mark_leaving(column: Column) -> bool:
    name, gone = column.name, values.each(column, vocabulary.means_gone)
    if of_calls := values.worded(column, vocabulary.CALL_LABEL).any():
        gone &= ~values.worded(column, vocabulary.CALL_ENDED)
    if gone.any() and not values.worded(column, "right").any():  # "left" may be a side
        return True
    if vocabulary.means_gone(name) or vocabulary.suggests(name, vocabulary.ENDING):
        return _says_something(column) and (holds_times(column) or not _is_measure(column))
    if vocabulary.suggests(name, vocabulary.STAYING):
        return bool(values.among(column, values.NO).any()) and values.is_flag(column)
    if not vocabulary.suggests(name, vocabulary.STATUS) or of_calls:
        return False
    other_things = vocabulary.REPEAT.replace("status|", ""), vocabulary.OTHER_STATUS
    if vocabulary.suggests(name, *other_things) or len(values.labels(column)) < 2:
        return False
    of_person = len(vocabulary.words(name)) == 1 or vocabulary.suggests(name, vocabulary.PERSON)
    return of_person or bool(values.worded(column, vocabulary.STAYING).any())


def _may_mark_priority(column: Column) -> bool:
    if not vocabulary.suggests(column.name, vocabulary.PRIORITY):
        return bool(values.worded(column, "high risk").any())
    return _says_something(column) and not _is_measure(column)


def _may_mark_errors(column: Column) -> bool:
    if vocabulary.suggests(column.name, vocabulary.VOID, "valid") and values.is_flag(column):
        return len(column.values) > 1
    return bool(values.worded(column, vocabulary.VOID, "entered in error").any())


def _says_something(column: Column) -> bool:
    return not values.among(column, values.MISSING + values.NO).all()


def _is_measure(column: Column) -> bool:
    return bool(values.are_numbers(column).sum() > 5)


def _bars_visits(column: Column, entries: Entries, visited: Array) -> bool:
    """Whether every visit has a yes here, though some with a yes were not visited."""
    if not values.is_flag(column):
        return False
    yes = entries.highest(column.holds(values.among(column, values.YES)))
    if (visited & ~yes).any() or not (yes & ~visited).any():
        return False
    return bool(visited.mean() * np.count_nonzero(~yes) >= _EXPECTED_VISITS)


def _periods_ahead(column: Column, rows: Rows, options: TimeOptions) -> Array:
    """For some rows: how many periods this column's time is after the row's own."""
    sample = np.flatnonzero(rows.usable & ~column.equals(""))[:_SAMPLE_ROWS]
    times = column.recoded(column.codes[sample], column.values)
    with suppress(InputError):
        if len(sample):
            return np.asarray(rows.periods.locate([times], options) - rows.periods.of_row[sample])
    return np.zeros(1)
