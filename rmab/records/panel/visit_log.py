"""What was done in each period, by the records and by any separate log of visits."""

from dataclasses import dataclass, replace

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes, Question
from rmab.common.phrases import counted, listed, quoted
from rmab.records import vocabulary
from rmab.records.columns.conditions import Selection
from rmab.records.columns.contents import looks_like
from rmab.records.columns.detect import by_name
from rmab.records.options import VisitOptions
from rmab.records.panel import kinds
from rmab.records.panel.entries import Entries
from rmab.records.panel.marks import yes_or_no
from rmab.records.panel.rows import Rows, read_keys
from rmab.records.panel.visits import NO_VISITS, Visits, read_actions
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table
from rmab.records.time.periods import NO_TIME, Periods

_FIELD = "interventions"
_LATE_START = 0.25  # of the periods
_FEW_STATUSES = 12


@dataclass(frozen=True)
class Actions:
    """The visits that were read, each in its own row's period. A kind is an action's number."""

    of_entry: Array  # -1 if unknown
    visits: Visits
    lots: Visits | None  # those drawn by lot, if any column says
    listings: Visits  # those lots, and whoever is marked as listed, made or not
    notes: Notes


def read_visits(
    table: Table, log: Selection | None, options: VisitOptions, rows: Rows, entries: Entries
) -> Actions:
    action, costs = entries.highest(rows.acted), options.costs or {}
    visits, lots = Visits.marked(entries, rows.acted), None
    notes: Notes = []
    if log:
        try:
            logged, lots, notes = _read_log(log, options, entries, rows.periods)
        except InputError as error:
            first, *others = error.messages
            text = f"In the log of visits: {first.labelled(None)}"
            raise type(error)(text, first.field or _FIELD, *others) from None
        visits = visits.joined(logged)
        given = visits.kind_in(entries.person, entries.period)
        action = np.where(given > 0, given, action)
    if options.lottery and lots is None:
        drawn, said = yes_or_no(table.column(options.lottery), "lottery", options.missing)
        lots, notes = Visits.marked(entries, drawn), notes + said
    listings, said = _listings(table, options, entries)
    notes += said
    if mixed := int(visits.mixed.sum()):
        notes.append(kinds.dearer_note(mixed, rows.periods.unit))
    numbers = kinds.action_numbers(costs)
    visits = replace(visits, kinds=numbers[visits.kinds])
    listings = listings.joined(lots) if lots else listings
    return Actions(numbers[action], visits, lots, listings, notes)


def _listings(table: Table, options: VisitOptions, entries: Entries) -> tuple[Visits, Notes]:
    if not options.listed:
        return NO_VISITS, []
    marks, notes = yes_or_no(table.column(options.listed, "listed"), "listed", options.missing)
    return Visits.marked(entries, marks), notes


def _read_log(
    selection: Selection, options: VisitOptions, entries: Entries, periods: Periods
) -> tuple[Visits, Visits | None, Notes]:
    """Read the log's visits, and those drawn by lot if it marks them."""
    log = selection.table
    id_names = _id_columns(selection.whole, options, entries)
    time_names = _time_columns(log, options, id_names)
    none = np.zeros(log.rows, bool)
    ids, times = read_keys(selection, id_names, time_names, options.missing, none)
    taken = {*id_names, *time_names, *selection.filters, options.lottery}
    kind, notes = _kinds(log, options, taken, ~ids.equals(""))
    notes += [note for column in (ids, *times) for note in column.notes]
    made = (kind > 0) & ~ids.equals(ids.name)
    made &= ~(ids.equals("") & times[0].equals(""))
    person = entries.number(ids)
    period = periods.locate([column.only(made) for column in times], options)
    faults = {
        "for an id that is not in the records": person < 0,
        "with no time": period == NO_TIME,
        f"after {periods.last}, where the records end": period >= entries.span,
    }
    total = int(made.sum())
    for reason, rows in faults.items():
        if len(lost := np.flatnonzero(made & rows)):
            text = (
                f"Left out {counted(len(lost), 'visit')} {reason}, such as that of "
                f"{quoted(ids.values[ids.codes[lost[0]]])} in row {ids.row_name(lost[0])}."
            )
            notes.append(Message(text, _FIELD, warning=True))
        made &= ~rows
    if total and not (period[made] >= 0).any():
        raise InputError(
            f"No visit is for a person in the records, from {periods.first} to {periods.last}. "
            "Both files must write ids and times in the same way."
        )
    titles = listed([quoted(name) for name in (*id_names, *time_names)])
    notes.append(Message(f"Read {counted(int(made.sum()), 'visit')} from the log, by {titles}."))
    if total and (first := int(period[made].min())) > max(2, _LATE_START * entries.span):
        text = f"The log starts in {periods.name(first)}. Nobody counts as visited before that."
        notes.append(Message(text, _FIELD, warning=True))
    lots = None
    if options.lottery and log.has(options.lottery):
        marked, said = yes_or_no(log.column(options.lottery), "lottery", options.missing)
        drawn, notes = made & (marked == 1), notes + said
        lots = Visits.of(person[drawn], period[drawn], kind[drawn])
    return Visits.of(person[made], period[made], kind[made]), lots, notes


def _id_columns(log: Table, options: VisitOptions, entries: Entries) -> tuple[str, ...]:
    """Find the log's id. A single id may have another title, and "id" may number the visits."""
    wanted = options.id or ()
    if len(wanted) > 1:
        return tuple(log.column(name, _FIELD).name for name in wanted)

    def fit(column: Column) -> tuple[float, bool]:
        known = round(float((entries.number(column) >= 0).mean()), 1)
        return known, column.name == (by_name("id", log.columns) or wanted[0])

    if log.has(wanted[0]) and fit(same := log.column(wanted[0]))[0] >= 0.5:
        return (same.name,)
    others = [column for name, column in log.columns.items() if name not in (options.time or ())]
    return (max(others or log.columns.values(), key=fit).name,)


def _time_columns(log: Table, options: VisitOptions, taken: tuple[str, ...]) -> tuple[str, ...]:
    if options.visit_time:
        return (log.column(options.visit_time, "visit_time").name,)
    if options.time and all(map(log.has, options.time)):
        return tuple(log.column(name).name for name in options.time)
    free = [name for name in log.columns if name not in taken]
    dated = [name for name in free if looks_like("time", log.columns[name])]
    of_visit = [name for name in dated if vocabulary.names_a_visit(name)]
    for found in (of_visit, [by_name("time", free)], dated, free):
        if len(found) == 1 and found[0]:
            return (found[0],)
    titles = listed([quoted(name) for name in dated or log.columns])
    raise Question(f"Which column says when each visit was made? It may be {titles}.", "visit_time")


def _kinds(
    log: Table, options: VisitOptions, taken: set[str | None], named: Array
) -> tuple[Array, Notes]:
    """Each row's kind, as from `read_actions`. `named` masks the rows with an id."""
    others = [c for name, c in log.columns.items() if name not in {*taken, options.action}]
    if not (options.action and log.has(options.action)):
        if len(options.costs or ()) > 1:
            titles = listed(list(log.columns))
            raise Question(f"Which column holds the kind? The columns are {titles}.", "action")
        made, notes = _made(others, log.rows)
        return made.astype(np.int8), notes
    column = log.column(options.action)
    kind, notes = read_actions(column, options)
    if not options.costs:
        return kind, notes
    made, said = _made(others, log.rows)
    if blank := int((made & column.equals("") & named).sum()):
        text = f"Left out {counted(blank, 'row')} of the log with no kind in {quoted(column.name)}."
        said.append(Message(text, _FIELD, warning=True))
    return np.asarray(kind * made), notes + said


def _made(columns: list[Column], rows: int) -> tuple[Array, Notes]:
    """Mask the log's rows that are visits: all, unless a yes/no column is named for the visit."""
    notes = []
    for column in columns:
        name = quoted(column.name)
        if vocabulary.names_a_visit(column.name) and looks_like("action", column):
            notes.append(Message(f"Only the log's rows with a yes in {name} are visits.", "action"))
            return column.holds(values.among(column, values.YES)), notes
        titles = (vocabulary.CALL_RESULT, vocabulary.STATUS, vocabulary.VOID, vocabulary.MADE)
        varies = 1 < len(values.labels(column, blank=())) <= _FEW_STATUSES
        failed = values.worded(column, vocabulary.NOT_MADE).any()
        if failed or (varies and vocabulary.suggests(column.name, *titles)):
            text = (
                f"Every row of the log counts as a visit, though {name} holds "
                f"{listed(values.labels(column))}. To count only some, say which rows count."
            )
            notes.append(Message(text, "where", warning=True))
    return np.ones(rows, dtype=bool), notes
