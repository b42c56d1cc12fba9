"""The rows that are records: each with a person, a period, and a result or the lack of one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes
from rmab.common.phrases import counted, quoted
from rmab.records import vocabulary
from rmab.records.columns.conditions import Selection
from rmab.records.options import RecordOptions
from rmab.records.panel import codes
from rmab.records.panel.ids import filled_down, joined
from rmab.records.panel.states import no_state
from rmab.records.panel.visits import read_actions
from rmab.records.tables import values
from rmab.records.tables.table import Column
from rmab.records.time.periods import Periods, read_periods

_MANY_LOST = 0.05


@dataclass(frozen=True)
class Rows:
    """Each row's id, period, state and visit. An unusable row is empty, except in `owners`."""

    owners: Column  # the id of every row that counts
    ids: Column
    times: list[Column]
    periods: Periods
    states: Column
    acted: Array  # as from `read_actions`
    usable: Array
    booked: Array  # for periods that have not come yet
    skipped: dict[str, int]  # by reason
    notes: Notes


def read_rows(selection: Selection, options: RecordOptions, actions: Column | None) -> Rows:
    """Read each row's keys, state and visit. `actions` is None if the records mark no visits."""
    table = selection.table
    states = codes.cleared(table.column(options.state or ""), options.missing)
    if options.missing != ():
        used = options.used
        unused = [column for name, column in table.columns.items() if name not in used]
        states = _without_placeholders(states, unused, options.order)
    measured = states.holds(~no_state(states, options.order))
    keys = options.named("id"), options.named("time")
    owners, times = read_keys(selection, *keys, options.missing, measured)
    notes = [note for column in (states, owners, *times) for note in column.notes]
    usable, skipped = _usable(owners, times, states, selection.kept)
    lost = int((measured & ~usable).sum()) - skipped["repeating the header"]
    if lost > _MANY_LOST * measured.sum():
        text = f"Skipped {counted(lost, 'row')} with a state but no id or no time. Check both."
        notes.append(Message(text, warning=True))

    acted = np.zeros(table.rows, dtype=np.int8)
    if actions:
        acted, said = read_actions(actions.only(usable), options)
        notes += said
    ids, times = owners.only(usable), [column.only(usable) for column in times]
    periods = read_periods(times, options, table, ids)
    booked = _booked(periods.of_row, measured & usable, acted)
    if booked.any():
        usable, skipped["booked ahead"] = usable & ~booked, int(booked.sum())
        ids, times = owners.only(usable), [column.only(usable) for column in times]
        periods = read_periods(times, options, table, ids)
    notes += periods.notes
    states = states.only(usable)
    return Rows(owners, ids, times, periods, states, acted, usable, booked, skipped, notes)


def _without_placeholders(
    states: Column, others: list[Column], order: Sequence[str] | None
) -> Column:
    """Empty the 0 that call platforms write for a call that is still to be made."""
    for column in others:
        titled = vocabulary.suggests(column.name, vocabulary.STATUS)
        if not titled or vocabulary.names_a_visit(column.name):
            continue
        waiting = values.worded(column, vocabulary.NOT_YET)
        if not waiting.any():
            continue
        rows = column.holds(waiting) & states.holds(~no_state(states, order))
        zero = states.holds(np.asarray(states.values.str.fullmatch(r"0[0:.,]*%?")))
        if rows.any() and zero[rows].all():
            text = (
                f"Where {quoted(column.name)} is {values.shown(column, waiting)}, the 0 in "
                f"{quoted(states.name)} was read as no result yet "
                f"({counted(int(rows.sum()), 'row')}). To keep it, say that there are no codes "
                "for no answer."
            )
            states = states.only(~rows).noted(Message(text, "missing", warning=True))
    return states


def read_keys(
    selection: Selection,
    id_names: Sequence[str],
    time_names: Sequence[str],
    missing: codes.Missing,
    measured: Array,
) -> tuple[Column, list[Column]]:
    """Read the id and the time of each row that counts."""
    ids, times = (
        [codes.cleared_keys(selection.whole.column(name), missing) for name in chosen]
        for chosen in (id_names, time_names)
    )
    dated = ~times[0].equals("")
    owners = joined([filled_down(column, dated, times[-1]) for column in ids])
    times = [filled_down(column, measured | ~selection.kept, owners) for column in times]
    return owners.only(selection.kept), [column.only(selection.kept) for column in times]


def _usable(
    ids: Column, times: list[Column], states: Column, kept: Array
) -> tuple[Array, dict[str, int]]:
    undated = np.logical_or.reduce([t.holds(values.among(t, values.MISSING)) for t in times])
    reasons = {
        "that do not count": ~kept,
        "empty": ids.equals("") & undated & states.equals(""),
        "repeating the header": ids.equals(ids.name) & times[0].equals(times[0].name),
        "with no id": ids.equals(""),
        "with no time": undated,
    }
    usable, skipped = np.ones(len(ids.codes), dtype=bool), {}
    for reason, rows in reasons.items():
        skipped[reason] = int((usable & rows).sum())
        usable &= ~rows
    if not usable.any():
        raise InputError("No row has both an id and a time. Check the choice of columns.")
    return usable, skipped


def _booked(period: Array, measured: Array, acted: Array) -> Array:
    """Mask the rows after the last period with any result. Visits may run one period further."""
    last = period.max(where=measured, initial=-1)
    if last in (-1, period.max()):
        return np.zeros(len(period), dtype=bool)
    if (acted[period == last + 1] > 0).any():
        last += 1
    return np.asarray(period > last)
