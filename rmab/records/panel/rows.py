"""The rows that are records: each with a person, a period, and a result or the lack of one."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message
from rmab.common.phrases import counted, quoted
from rmab.records import vocabulary
from rmab.records.layout import Layout, holder, names_a_visit
from rmab.records.panel import codes
from rmab.records.panel.ids import filled_down, joined
from rmab.records.panel.states import no_state
from rmab.records.panel.visits import read_actions
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table
from rmab.records.time.periods import Periods, read_periods

_MANY_LOST = 0.05


@dataclass(frozen=True)
class Rows:
    """Arrays are by the sheet's rows. Except in `owners`, a row that is not usable is empty."""

    owners: Column  # the id of every row
    ids: Column
    times: list[Column]
    periods: Periods
    states: Column
    acted: Array | None  # as from `read_actions`; None if only a separate log has the visits
    usable: Array
    booked: Array  # for periods that have not come yet
    skipped: dict[str, int]  # by reason


def read_rows(table: Table, layout: Layout, log: Table | None, notes: list[Message]) -> Rows:
    states = codes.cleared(table.column(layout.state or ""), layout, notes, spare=False)
    states = _without_placeholders(states, table, layout, notes)
    measured = states.holds(~no_state(states, layout))
    owners, times = read_keys(
        table, layout.named("id"), layout.named("time"), layout, notes, measured
    )
    usable, skipped = _usable(owners, times, states)
    if (lost := int((measured & ~usable).sum()) - skipped["repeating the header"]) > (
        _MANY_LOST * measured.sum()
    ):
        text = f"Skipped {counted(lost, 'row')} with a state but no id or no time. Check both."
        notes.append(Message(text, warning=True))

    def kept(column: Column) -> Column:
        return column if usable.all() else column.only(usable)

    acted = None
    if layout.action and holder(layout.action, table, log) is table:
        acted = read_actions(kept(table.column(layout.action)), layout, notes)
    ids, times = kept(owners), [kept(column) for column in times]
    periods = read_periods(times, layout, table, ids)
    booked = _booked(periods.of_row, measured & usable, acted)
    if booked.any():
        usable, skipped["booked ahead"] = usable & ~booked, int(booked.sum())
        ids, times = kept(owners), [kept(column) for column in times]
        periods = read_periods(times, layout, table, ids)
    notes += periods.notes
    return Rows(owners, ids, times, periods, kept(states), acted, usable, booked, skipped)


def _without_placeholders(
    states: Column, table: Table, layout: Layout, notes: list[Message]
) -> Column:
    """Call platforms write 0 for a call that is still to be made."""
    for name, column in table.columns.items():
        of_calls = vocabulary.suggests(name, "status|result|outcome|estado") and not names_a_visit(
            name
        )
        if name in layout.used or not of_calls:
            continue
        waiting = values.each(column, lambda label: vocabulary.means(label, vocabulary.NOT_YET))
        if not waiting.any():
            continue
        rows = column.holds(waiting) & states.holds(~no_state(states, layout))
        zero = states.holds(np.asarray(states.values.str.fullmatch(r"0[0:.,]*%?")))
        if rows.any() and zero[rows].all():
            text = (
                f"Where {quoted(name)} is {codes.shown(column, waiting)}, the 0 in "
                f"{quoted(states.name)} was read as no result yet "
                f"({counted(int(rows.sum()), 'row')})."
            )
            notes.append(Message(text, warning=True))
            states = states.only(~rows)
    return states


def read_keys(
    table: Table,
    id_names: tuple[str, ...],
    time_names: tuple[str, ...],
    layout: Layout,
    notes: list[Message],
    measured: Array,
) -> tuple[Column, list[Column]]:
    """Each row's id and time."""
    ids, times = (
        [codes.cleared_keys(table.column(name), layout, notes) for name in chosen]
        for chosen in (id_names, time_names)
    )
    dated = ~times[0].equals("")
    owners = joined([filled_down(column, dated, times[-1], notes) for column in ids])
    return owners, [filled_down(column, measured, owners, notes) for column in times]


def _usable(ids: Column, times: list[Column], states: Column) -> tuple[Array, dict[str, int]]:
    undated = np.logical_or.reduce([t.holds(values.among(t, values.MISSING)) for t in times])
    reasons = {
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


def _booked(period: Array, measured: Array, acted: Array | None) -> Array:
    """The rows after the last period with any result. Visits may run one period further."""
    last = period.max(where=measured, initial=-1)
    if last in (-1, period.max()):
        return np.zeros(len(period), dtype=bool)
    if acted is not None and (acted[period == last + 1] > 0).any():
        last += 1
    return np.asarray(period > last)
