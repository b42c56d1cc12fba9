"""Who is in the programme, and who comes first."""

from dataclasses import dataclass, field, replace

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes
from rmab.common.phrases import counted, listed, quoted
from rmab.records import vocabulary
from rmab.records.options import MembershipOptions, VisitOptions
from rmab.records.panel import codes, marks
from rmab.records.panel.entries import Entries, Slots
from rmab.records.panel.rows import Rows
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table
from rmab.records.time.periods import NO_TIME

UNDATED = 2**30
# A year that stands for "never", as a date's own year and not among the digits of a clock.
_PLACEHOLDER = (
    r"((9999|2999|2099|1899|1900|0000)([-/.]\w+[-/.]\d\d?|\d{4})?|1970-01-01|"
    r"(\w+[-/., ]+){2}(9999|2999|2099|1899|1900|0000))([T ].*)?"
)


@dataclass(frozen=True)
class Mark:
    now: Array  # [person]
    then: Array  # [entry]: as it was known in that period
    since: Array  # [person]: the period in which it began, or UNDATED
    stated: Array  # [person]: the last period whose row said yes or no, or -1
    notes: Notes = field(default_factory=list)


def read_priority(table: Table, options: MembershipOptions, rows: Rows, entries: Entries) -> Mark:
    if not options.priority:
        return nobody(len(entries.ids), entries)
    column = table.column(options.priority)
    flags, notes = marks.yes_or_no(column, "priority", options.missing, options.priority_values)
    return replace(_of_flags(flags, rows, entries, always=True), notes=notes)


def exit_states(table: Table, options: MembershipOptions, states: Column) -> Array:
    """Mask the state column's values that mean gone.

    Where a column of leavers holds numbered statuses, a number is one of those, not a state.
    """
    exits, statuses = values.matching(states, options.exit), map(table.column, options.left or ())
    coded = any(
        values.are_numbers(column).any()
        and not marks.holds_times(column)
        and (values.matching(column, options.exit).any() or not values.is_flag(column))
        for column in statuses
    )
    return np.asarray(exits & ~values.are_numbers(states)) if coded else exits


def read_leaving(
    table: Table, options: MembershipOptions, rows: Rows, entries: Entries, exits: Array
) -> Mark:
    """Find who has left, by any source. `exits` is 1 on each row whose state is an exit."""
    columns = [table.column(name) for name in options.left or ()]
    found = [_of_flags(exits, rows, entries)] if options.exit else []
    if columns:  # an ordinary state does not undo what such a column said
        found = [replace(mark, stated=np.where(mark.now, mark.stated, -1)) for mark in found]
    found += [_of_column(column, options, rows, entries) for column in columns]
    notes = [note for mark in found for note in mark.notes]
    places = [rows.states, *columns]
    flags = values.YES + values.NO if any(map(values.is_flag, columns)) else ()
    held = (
        *flags,
        *(e for e in options.exit or () for c in places if values.matching(c, [e]).any()),
    )
    if unseen := [quoted(label) for label in options.exit or () if label not in held]:
        titles = listed([quoted(column.name) for column in places])
        text = f"Nobody is {listed(unseen)} in {titles}. Check the spelling."
        notes.append(Message(text, "exit", warning=True))
    found.append(nobody(len(entries.ids), entries))
    now = np.logical_or.reduce([mark.now for mark in found])
    if now.all():
        text = "Everyone is marked as having left. Check that column, and the values that mean so."
        notes.append(Message(text, "left", warning=True))
    then = np.logical_or.reduce([mark.then for mark in found])
    since = np.minimum.reduce([mark.since for mark in found])
    return Mark(now, then, since, np.maximum.reduce([mark.stated for mark in found]), notes)


def _of_column(column: Column, options: MembershipOptions, rows: Rows, entries: Entries) -> Mark:
    if marks.holds_times(column) and not values.matching(column, options.exit).any():
        return _of_dates(column, options, rows, entries)
    given = options.exit
    if given and values.is_flag(column) and not values.matching(column, given).any():
        # Another spelling of yes or no will do, unless it is meant for the state.
        given = [text for text in given if not values.matching(rows.states, [text]).any()] or None
    flags, notes = marks.yes_or_no(column, "left", options.missing, given)
    mark = _of_flags(flags, rows, entries)
    plain = vocabulary.means_gone(column.name) or vocabulary.means_staying(column.name)
    if values.is_flag(column) and not (plain or given):
        text = (
            f"A yes in {quoted(column.name)} was read as having left, for {mark.now.sum():,} of "
            f"the {len(mark.now):,} people. If a yes means staying, say that no means gone."
        )
        notes.append(Message(text, "exit", warning=True))
    return replace(mark, notes=notes)


def nobody(people: int, slots: Slots) -> Mark:
    then = np.zeros(len(slots.person), bool)
    return Mark(np.zeros(people, bool), then, np.full(people, UNDATED), np.full(people, -1))


def _of_flags(flags: Array, rows: Rows, entries: Entries, always: bool = False) -> Mark:
    """Mark people by their latest flag, or by a yes on a row with no period, as at enrolment."""
    flag = entries.highest(flags)
    now, then = entries.last(flag, flag >= 0, 0) == 1, entries.so_far(flag, flag >= 0, 0) == 1
    # A mark that is on all of someone's rows was copied there, and does not say when.
    began = np.append(False, then[1:] & ~then[:-1] & (np.diff(entries.person) == 0))
    since = np.where(now, entries.last(entries.period, began, UNDATED), UNDATED)
    stated = entries.last(entries.period, flag >= 0, -1)
    if (loose := ~rows.usable & (flags == 1)).any():
        undated = entries.among(rows.owners, loose)
        now, then = now | undated, then | (always & undated[entries.person])
        stated = np.where(undated, entries.period[entries.lasts], stated)
    return Mark(now, then, since, stated)


def real_times(column: Column, missing: codes.Missing) -> Column:
    """Empty the cells that stand for no time, such as "no" and 9999-12-31."""
    column = codes.cleared_keys(column, missing)
    blank = values.among(column, (*values.MISSING, *values.NO, column.name))
    return values.emptied(column, blank | np.asarray(column.values.str.fullmatch(_PLACEHOLDER)))


def _of_dates(column: Column, options: MembershipOptions, rows: Rows, entries: Entries) -> Mark:
    column = real_times(column, options.missing)
    try:
        period = rows.periods.locate([column], options)
    except InputError:
        period = np.full(len(column.codes), NO_TIME)
    person, notes = entries.number(rows.owners), list(column.notes)
    marked = (person >= 0) & ~column.equals("")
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
    stated = np.where(entries.among(rows.owners, marked), entries.period[entries.lasts], -1)
    then = entries.period >= since[entries.person]
    return Mark(now, then, np.where(now, since, UNDATED), stated, notes)


def read_eligible(
    table: Table, options: VisitOptions, entries: Entries, actions: Array
) -> tuple[Array, Notes]:
    """For each entry: 1 if it could have been drawn for a visit, 0 if not, -1 if unknown."""
    if not options.eligible:
        return np.ones(len(actions), dtype=np.int8), []
    name = quoted(options.eligible)
    flags, notes = marks.yes_or_no(table.column(options.eligible), "eligible", options.missing)
    eligible = entries.highest(flags)
    if len(written := np.unique(eligible[eligible >= 0])) == 1:  # the other answer is left empty
        eligible = np.where(eligible < 0, 1 - written[0], eligible).astype(np.int8)
    if not (eligible == 1).any():
        raise InputError(f"Nobody has a yes in {name}. Choose another column.", "eligible")
    if strays := int(((eligible != 1) & (actions > 0)).sum()):
        text = f"{counted(strays, 'visit')} went to people without a yes in {name}. Check it."
        notes.append(Message(text, "eligible", warning=True))
    return eligible, notes


def check_undated(rows: Rows, entries: Entries) -> Notes:
    """Warn of people whose rows all lack a time."""
    if rows.usable.all():
        return []
    ids = rows.owners.values
    unseen = ids[~ids.isin(entries.ids) & ~ids.isin(["", rows.owners.name])]
    return [
        Message(
            f"No period has a record yet for {counted(len(unseen), 'id')}, such as "
            f"{quoted(first)}. They cannot be listed, even if they are in the priority group.",
            warning=True,
        )
        for first in unseen[:1]
    ]
