"""A programme's records, checked: the moves that were seen, and where each person stands now."""

from dataclasses import dataclass

import numpy as np

from rmab.analysis.wording import counted
from rmab.model.arrays import Array
from rmab.model.domain import Payoff, Words
from rmab.model.errors import InputError, listed, quoted
from rmab.model.fields import MAX_ARMS
from rmab.records import values
from rmab.records.layout import Layout, require_columns
from rmab.records.periods import Periods, read_periods
from rmab.records.sheet import Column, Sheet
from rmab.records.states import Readings, read_actions, read_states

MAX_PERIODS = 5_000
MAX_PERSON_PERIODS = 300_000_000
MAX_COUNTS = 250_000_000  # people × possible moves
NEVER = -(10**9)


@dataclass(frozen=True)
class Moves:
    """From one period to the next. Sorted by person, and then by period."""

    period: Array
    person: Array
    state: Array
    action: Array
    next_state: Array


@dataclass(frozen=True)
class People:
    """Sorted by id. Periods are counted back from the latest, which is 0."""

    ids: Array
    state: Array  # the last known; -1 if none
    state_age: Array
    absent_for: Array
    since_visit: Array
    priority: Array
    left: Array


@dataclass(frozen=True)
class History:
    states: tuple[str, ...]
    payoff: Payoff
    words: Words
    latest: str
    moves: Moves
    people: People
    usual_visits: int  # in a period
    account: str  # of the rows used and skipped
    notes: list[str]


def read_history(sheet: Sheet, layout: Layout) -> History:
    """`layout` must name its columns; see `guess_columns`."""
    columns = require_columns(sheet, layout)
    usable, skipped = _usable_rows(columns)
    ids, times, states, actions = (c if usable.all() else c.only(usable) for c in columns)
    periods = read_periods(times, layout, sheet.decimal_comma)
    readings = read_states(states, layout, sheet.decimal_comma)
    acted = read_actions(actions, layout.active)
    skipped["with no state, which is a gap"] = int((usable & np.isnan(readings.of_row)).sum())

    rows = _Rows(ids, periods, np.flatnonzero(usable))
    _require_size(len(rows.ids), np.count_nonzero(np.bincount(rows.period)), len(readings.names))
    state = _state_of_each(rows, readings, states)
    action = np.maximum.reduceat(acted[rows.order], rows.starts)
    follows = (np.diff(rows.person) == 0) & (np.diff(rows.period) == 1)
    follows &= (state[:-1] >= 0) & (state[1:] >= 0)
    at = np.flatnonzero(follows & (action[:-1] >= 0))
    moves = Moves(rows.period[at], rows.person[at], state[at], action[at], state[at + 1])

    notes = [*sheet.notes, periods.note, readings.note, _case_note(ids)]
    if unknown := int(follows.sum()) - len(at):
        notes.append(
            f"Left out {counted(unknown, 'move')} for which {quoted(actions.name)} is empty."
        )
    if merged := len(rows.order) - len(rows.starts):
        how = "the same label" if readings.cuts is None else "averaged"
        notes.append(
            f"Merged {counted(merged, 'row')} with another in the same {periods.unit} ({how})."
        )
    visited = rows.period[action == 1]
    return History(
        states=readings.names,
        payoff=_payoff(layout, readings.names),
        words=Words(step=periods.unit),
        latest=periods.last,
        moves=moves,
        people=_people(rows, state, action, sheet, layout, usable),
        usual_visits=round(len(visited) / max(1, np.count_nonzero(np.bincount(visited)))),
        account=_account(sheet.rows, skipped, rows, periods, len(at)),
        notes=[note for note in notes if note],
    )


class _Rows:
    """The usable rows, gathered into one entry for each person and period."""

    def __init__(self, ids: Column, periods: Periods, usable: Array) -> None:
        named = np.flatnonzero(np.bincount(ids.codes[usable], minlength=len(ids.values)))
        named = named[ids.values[named].argsort()]  # so that the order of rows cannot matter
        self.ids = ids.values[named].to_numpy(object)
        number = np.zeros(len(ids.values), dtype=np.int64)
        number[named] = np.arange(len(named))
        self.span = int(periods.of_row.max()) + 1
        keys = number[ids.codes[usable]] * self.span + periods.of_row[usable]
        by_key = keys.argsort(kind="stable")
        self.order, keys = usable[by_key], keys[by_key]
        self.starts = np.flatnonzero(np.diff(keys, prepend=-1))
        self.person, self.period = (
            p.astype(np.int32) for p in np.divmod(keys[self.starts], self.span)
        )

    def last(self, values: Array, where: Array, otherwise: int) -> Array:
        """Each person's latest value among the entries in `where`."""
        person, found = self.person[where], np.full(len(self.ids), otherwise)
        final = np.diff(person, append=-1) != 0
        found[person[final]] = values[where][final]
        return found


def _usable_rows(columns: list[Column]) -> tuple[Array, dict[str, int]]:
    ids, times, *_ = columns
    reasons = {
        "empty": np.logical_and.reduce([column.equals("") for column in columns]),
        "repeating the header": ids.equals(ids.name) & times.equals(times.name),
        "with no id": ids.equals(""),
        "with no time": values.among(times, values.MISSING)[times.codes],
    }
    usable, skipped = np.ones(len(ids.codes), dtype=bool), {}
    for reason, rows in reasons.items():
        skipped[reason] = int((usable & rows).sum())
        usable &= ~rows
    if not usable.any():
        raise InputError("No row has both an id and a time. Check the choice of columns.")
    return usable, skipped


def _require_size(people: int, periods: int, states: int) -> None:
    if periods > MAX_PERIODS or people * periods > MAX_PERSON_PERIODS:
        raise InputError(
            f"{people:,} people over {periods:,} periods is past the limit of {MAX_PERIODS:,} periods "
            f"or {MAX_PERSON_PERIODS:,} person-periods. Check the time column, or keep fewer periods."
        )
    if people > MAX_ARMS or people * 2 * states**2 > MAX_COUNTS:
        raise InputError(f"{people:,} people in {states} states is too many. Use fewer of either.")


def _state_of_each(rows: _Rows, readings: Readings, column: Column) -> Array:
    read = readings.of_row[rows.order]
    if len(rows.starts) == len(read):
        return readings.states(read)
    if readings.cuts is not None:
        calls = np.add.reduceat(~np.isnan(read), rows.starts, dtype=np.int32)
        totals = np.add.reduceat(np.nan_to_num(read), rows.starts)
        return readings.states(np.where(calls > 0, totals / np.maximum(calls, 1), np.nan))
    lowest, highest = np.fmin.reduceat(read, rows.starts), np.fmax.reduceat(read, rows.starts)
    for entry in np.flatnonzero(lowest < highest)[:1]:
        start, stop = np.append(rows.starts, len(read))[entry : entry + 2]
        numbers = [str(row + column.first_row) for row in rows.order[start:stop]]
        raise InputError(
            f"Rows {listed(numbers)}, column {quoted(column.name)}: {quoted(rows.ids[rows.person[entry]])} "
            f"is both {quoted(readings.names[int(lowest[entry])])} and "
            f"{quoted(readings.names[int(highest[entry])])} in one period. Keep one, or use a "
            "shorter period."
        )
    return readings.states(lowest)


def _people(
    rows: _Rows, state: Array, action: Array, sheet: Sheet, layout: Layout, usable: Array
) -> People:
    def latest_flag(name: str | None) -> Array:
        if not name:
            return np.zeros(len(rows.ids), dtype=bool)
        read = values.flags(sheet.column(name).only(usable))[rows.order]
        flag = np.maximum.reduceat(read, rows.starts)
        return np.asarray(rows.last(flag, flag >= 0, 0) == 1)

    def periods_since(where: Array) -> Array:
        return rows.span - 1 - rows.last(rows.period, where, NEVER)

    return People(
        ids=rows.ids,
        state=rows.last(state, state >= 0, -1),
        state_age=periods_since(state >= 0),
        absent_for=periods_since(np.ones(len(state), dtype=bool)),
        since_visit=periods_since(action == 1),
        priority=latest_flag(layout.priority),
        left=latest_flag(layout.left),
    )


def _payoff(layout: Layout, states: tuple[str, ...]) -> Payoff:
    rewards = layout.rewards or tuple(range(len(states)))
    if len(rewards) != len(states):
        raise InputError(
            f"There are {len(rewards)} rewards for the {len(states)} states ({listed(states)}). "
            "Give one for each."
        )
    return Payoff(np.array([rewards, rewards], dtype=float), "next")


def _case_note(ids: Column) -> str | None:
    if not (alike := ids.values[ids.values.str.lower().duplicated()]).empty:
        return f"Ids that differ only in letter case, such as {quoted(alike[0])}, are different people."
    return None


def _account(total: int, skipped: dict[str, int], rows: _Rows, periods: Periods, moves: int) -> str:
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items() if count)
    lost = sum(skipped.values())
    return (
        f"Used {counted(total - lost, 'row')} and skipped {f'{lost:,}: {reasons}' if lost else 'none'}. "
        f"They show {counted(moves, 'move')} by {counted(len(rows.ids), 'person', 'people')}, from "
        f"{periods.first} to {periods.last}."
    )
