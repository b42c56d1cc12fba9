"""Who is in the programme, and who comes first."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message
from rmab.common.phrases import counted, listed, quoted
from rmab.records.layout import Layout
from rmab.records.panel import codes, marks
from rmab.records.panel.entries import Entries
from rmab.records.panel.rows import Rows
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table
from rmab.records.time.periods import NO_TIME

UNDATED = 2**30
_PLACEHOLDER = r".*(9999|2999|2099|1899|1900|0000-00|1970-01-01).*"


@dataclass(frozen=True)
class Mark:
    now: Array  # [person]
    then: Array  # [entry]: as it was known in that period
    since: Array  # [person]: the period in which it began, or UNDATED


def read_priority(
    table: Table, layout: Layout, rows: Rows, entries: Entries, notes: list[Message]
) -> Mark:
    if not layout.priority:
        return _nobody(entries)
    flags = marks.yes_or_no(table.column(layout.priority), layout, "priority", notes)
    return _of_flags(flags, rows, entries, always=True)


def exit_states(table: Table, layout: Layout, states: Column) -> Array:
    """For each value. A number is a status's code, not a state's, where a status column is used."""
    labels = layout.exit or ()
    statuses = [table.column(name) for name in layout.named("left")]
    if any(values.matching(c, labels).any() or not values.is_flag(c) for c in statuses):
        coded = any(values.are_numbers(c).any() and not marks.holds_times(c) for c in statuses)
        return np.asarray(values.matching(states, labels) & ~(values.are_numbers(states) & coded))
    return values.matching(states, labels)


def read_leaving(
    table: Table, layout: Layout, rows: Rows, entries: Entries, exits: Array, notes: list[Message]
) -> Mark:
    """Anyone whom any source marks has left. `exits` is 1 on each row whose state is an exit."""
    found = [_of_flags(exits, rows, entries)] if (exits == 1).any() else []
    columns = [table.column(name) for name in layout.named("left")]
    for column in columns:
        if marks.holds_times(column) and not values.matching(column, layout.exit or ()).any():
            found.append(_of_dates(column, layout, rows, entries, notes))
        else:
            found.append(_of_flags(marks.yes_or_no(column, layout, "left", notes), rows, entries))
    places = [table.column(layout.state or ""), *columns]
    if unseen := [
        e for e in layout.exit or () if not any(values.matching(c, (e,)).any() for c in places)
    ]:
        titles = listed([quoted(column.name) for column in places])
        text = f"Nobody is {listed(list(map(quoted, unseen)))} in {titles}. Check the spelling."
        notes.append(Message(text, "exit", warning=True))
    if not found:
        return _nobody(entries)
    gone = Mark(
        np.logical_or.reduce([mark.now for mark in found]),
        np.logical_or.reduce([mark.then for mark in found]),
        np.minimum.reduce([mark.since for mark in found]),
    )
    if gone.now.all():
        text = "Everyone is marked as having left. Check that column, and the values that mean so."
        notes.append(Message(text, "left", warning=True))
    return gone


def _nobody(entries: Entries) -> Mark:
    people = len(entries.ids)
    return Mark(
        np.zeros(people, bool), np.zeros(len(entries.person), bool), np.full(people, UNDATED)
    )


def _of_flags(flags: Array, rows: Rows, entries: Entries, always: bool = False) -> Mark:
    """The latest entry counts. A yes on a row with no period, as at enrolment, counts too."""
    flag = entries.highest(flags)
    now, then = entries.last(flag, flag >= 0, 0) == 1, entries.so_far(flag, flag >= 0, 0) == 1
    # A mark that is on all of someone's rows was copied there, and does not say when.
    began = np.append(False, then[1:] & ~then[:-1] & (np.diff(entries.person) == 0))
    since = np.where(now, entries.last(entries.period, began, UNDATED), UNDATED)
    if (loose := ~rows.usable & (flags == 1)).any():
        undated = entries.among(rows.owners, loose)
        now, then = now | undated, then | (always & undated[entries.person])
    return Mark(now, then, since)


def _of_dates(
    column: Column, layout: Layout, rows: Rows, entries: Entries, notes: list[Message]
) -> Mark:
    column = codes.cleared_keys(column, layout, notes)
    blank = values.among(column, (*values.MISSING, *values.NO, column.name))
    column = values.emptied(column, blank | np.asarray(column.values.str.fullmatch(_PLACEHOLDER)))
    person = entries.number(rows.owners)
    marked = (person >= 0) & ~column.equals("")
    try:
        period = rows.periods.locate([column], layout)
    except InputError:
        period = np.full(len(person), NO_TIME)
    if (marked & (period == NO_TIME)).any():
        text = (
            f"The values of {quoted(column.name)} cannot be placed among the records' periods, so "
            "everyone who has one counts as having left."
        )
        notes.append(Message(text, "left", warning=True))
    since = np.full(len(entries.ids), UNDATED)
    placed = marked & (period != NO_TIME)
    np.minimum.at(since, person[placed], period[placed])
    now = (since <= entries.span) | entries.among(rows.owners, marked & ~placed)
    if later := int((~now & (since < UNDATED)).sum()):
        text = (
            f"For {counted(later, 'person', 'people')}, {quoted(column.name)} is later than "
            f"{rows.periods.following}. They have not left yet, and may be listed."
        )
        notes.append(Message(text, "left", warning=True))
    return Mark(now, entries.period >= since[entries.person], np.where(now, since, UNDATED))


def count_exits(entries: Entries, state: Array, gone: Mark, states: int) -> Array:
    """[state, 2]: how many stayed, and how many left after their last state before the mark."""
    known, place = state >= 0, np.arange(len(state))
    stayed = known & np.append(np.diff(entries.person) == 0, False)
    left = place[:0]
    if gone.now.any():
        before = known & (entries.period < gone.since[entries.person])
        final = entries.last(place, before, -1)
        stayed &= ~gone.now[entries.person] | (place < final[entries.person])
        left = final[gone.now & (final >= 0)]
    return np.column_stack([np.bincount(state[at], minlength=states) for at in (stayed, left)])


def check_undated(rows: Rows, entries: Entries, notes: list[Message]) -> None:
    if rows.usable.all():
        return
    ids = rows.owners.values
    unseen = ids[~ids.isin(entries.ids) & ~ids.isin(["", rows.owners.name])]
    if len(unseen):
        text = (
            f"No period has a record yet for {counted(len(unseen), 'id')}, such as "
            f"{quoted(unseen[0])}. They cannot be listed, even if they are in the priority group."
        )
        notes.append(Message(text, warning=True))
