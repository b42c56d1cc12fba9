"""What was done in each period, by the records and by any separate log of visits."""

from dataclasses import dataclass, replace

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Question
from rmab.common.phrases import counted, listed, quoted
from rmab.records import vocabulary
from rmab.records.layout import Layout, by_name, has_column, looks_like, names_a_visit
from rmab.records.panel import kinds
from rmab.records.panel.entries import Entries
from rmab.records.panel.marks import yes_or_no
from rmab.records.panel.rows import Rows, read_keys
from rmab.records.panel.visits import Visits, read_actions, timing_note
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table
from rmab.records.time.periods import NO_TIME, Periods

_FIELD = "interventions"
_NOT_MADE = r"cancel\w*|missed|planned|scheduled|pending|failed|absent|refused|not \w+|no show"
_LATE_START = 0.25  # of the periods


@dataclass(frozen=True)
class Actions:
    of_entry: Array  # for the move out of each: the action's number, or -1 if unknown
    recorded: Visits  # in the period of their row; their kinds are the actions' numbers
    decided: Visits  # in the period whose state came before them
    lots: Visits | None  # those of `decided` that were drawn by lot, if any column says
    untried: tuple[str, ...]


def read_visits(
    table: Table,
    log: Table | None,
    layout: Layout,
    rows: Rows,
    entries: Entries,
    notes: list[Message],
) -> Actions:
    acted = np.zeros(table.rows, dtype=np.int8) if rows.acted is None else rows.acted
    action = entries.highest(acted)
    visits, lots, shift = Visits.marked(entries, acted), None, int(bool(layout.visit_first))
    if log:
        logged, lots = _read_log(log, layout, entries, rows.periods, notes)
        visits = visits.joined(logged)
        given = visits.kind_in(entries.person, entries.period)
        action = np.where(given > 0, given, action)
        for name in filter(names_a_visit, sorted(table.columns.keys() - layout.used)):
            if looks_like("action", table.columns[name]):
                text = f"Only the log's visits count. To add those in {quoted(name)}, choose it."
                notes.append(Message(text, "action", warning=True))
    if layout.lottery and lots is None:
        drawn = yes_or_no(table.column(layout.lottery), layout, "lottery", notes)
        lots = Visits.marked(entries, drawn)
    untried = kinds.untried(visits.kinds, layout, notes)
    notes += [note for table in (table, log) if table for note in kinds.unread_kinds(table, layout)]
    if mixed := int(visits.mixed.sum()):
        notes.append(kinds.dearer_note(mixed, rows.periods.unit))
    numbers = kinds.action_numbers(layout)
    action, visits = numbers[action], replace(visits, kinds=numbers[visits.kinds])
    if (visits.period == entries.span - 1).any():
        notes.append(timing_note(layout, rows.periods.last, rows.periods.unit))
    # Only a move into the next period uses an action, so the last of a person's is never read.
    of_entry = np.roll(action, -shift)
    return Actions(of_entry, visits, visits.earlier(shift), lots and lots.earlier(shift), untried)


def _read_log(
    log: Table, layout: Layout, entries: Entries, periods: Periods, notes: list[Message]
) -> tuple[Visits, Visits | None]:
    """The visits, and those drawn by lot if the log marks them."""
    try:
        return _read(log, layout, entries, periods, notes)
    except InputError as error:
        first, *others = error.messages
        text = f"In the log of visits: {first.labelled(None)}"
        raise type(error)(text, first.field or _FIELD, *others) from None


def _read(
    log: Table, layout: Layout, entries: Entries, periods: Periods, notes: list[Message]
) -> tuple[Visits, Visits | None]:
    id_names = _id_columns(log, layout, entries)
    time_names = _time_columns(log, layout, id_names)
    ids, times = read_keys(log, id_names, time_names, layout, notes, np.zeros(log.rows, bool))
    kind = _kinds(log, layout, {*id_names, *time_names}, notes)
    made = (kind > 0) & ~ids.equals(ids.name)
    made &= ~(ids.equals("") & times[0].equals(""))
    person = entries.number(ids)
    period = periods.locate([column.only(made) for column in times], layout)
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
    if layout.lottery and has_column(log, layout.lottery):
        drawn = made & (yes_or_no(log.column(layout.lottery), layout, "lottery", notes) == 1)
        lots = Visits.of(person[drawn], period[drawn], kind[drawn])
    return Visits.of(person[made], period[made], kind[made]), lots


def _id_columns(log: Table, layout: Layout, entries: Entries) -> tuple[str, ...]:
    """A single id may have another title here, and "id" may number the visits."""
    wanted = layout.named("id")
    if len(wanted) > 1:
        return tuple(log.column(name, _FIELD).name for name in wanted)

    def fit(column: Column) -> tuple[float, bool]:
        known = round(float((entries.number(column) >= 0).mean()), 1)
        return known, column.name == (by_name("id", log.columns) or wanted[0])

    if has_column(log, wanted[0]) and fit(same := log.column(wanted[0]))[0] >= 0.5:
        return (same.name,)
    others = [column for name, column in log.columns.items() if name not in layout.named("time")]
    return (max(others or log.columns.values(), key=fit).name,)


def _time_columns(log: Table, layout: Layout, taken: tuple[str, ...]) -> tuple[str, ...]:
    if layout.visit_time:
        return (log.column(layout.visit_time, "visit_time").name,)
    if all(has_column(log, name) for name in layout.named("time")):
        return tuple(log.column(name).name for name in layout.named("time"))
    free = [name for name in log.columns if name not in taken]
    dated = [name for name in free if looks_like("time", log.columns[name])]
    of_visit = [name for name in dated if names_a_visit(name)]
    for found in (of_visit, [by_name("time", free)], dated, free):
        if len(found) == 1 and found[0]:
            return (found[0],)
    titles = listed([quoted(name) for name in dated or log.columns])
    raise Question(f"Which column says when each visit was made? It may be {titles}.", "visit_time")


def _kinds(log: Table, layout: Layout, taken: set[str], notes: list[Message]) -> Array:
    """For each row, as from `read_actions`."""
    if not (layout.action and has_column(log, layout.action)):
        if len(layout.costs or ()) > 1:
            titles = listed(list(log.columns))
            raise Question(f"Which column holds the kind? The columns are {titles}.", "action")
        return _made(log, layout, taken, notes).astype(np.int8)
    column = log.column(layout.action)
    kind = read_actions(column, layout, notes)
    if not layout.costs:
        return kind
    made = _made(log, layout, {*taken, column.name}, notes)
    if blank := int((made & column.equals("") & ~log.column(min(taken)).equals("")).sum()):
        text = f"Left out {counted(blank, 'row')} of the log with no kind in {quoted(column.name)}."
        notes.append(Message(text, _FIELD, warning=True))
    return np.asarray(kind * made)


def _made(log: Table, layout: Layout, taken: set[str], notes: list[Message]) -> Array:
    """Every row is a visit, unless a column says which were made."""
    for name, column in log.columns.items():
        if name in taken or name == layout.lottery:
            continue
        if names_a_visit(name) and looks_like("action", column):
            notes.append(Message(f"Only the log's rows with a yes in {quoted(name)} are visits."))
            return column.holds(values.among(column, values.YES))
        failed = values.each(column, lambda label: vocabulary.means(label, _NOT_MADE)).any()
        if failed or (
            vocabulary.suggests(name, vocabulary.CALL_RESULT, "done|made|found")
            and values.among(column, values.NO).any()
        ):
            text = (
                f"Every row of the log counts as a visit, though {quoted(name)} holds "
                f"{listed(values.labels(column))}. To count only some, "
                + (
                    "remove the others."
                    if layout.costs
                    else "choose that column as the intervention."
                )
            )
            notes.append(Message(text, "action", warning=True))
    return np.ones(log.rows, dtype=bool)
