"""A programme's records, checked: the moves that were seen, and where each person stands now."""

from dataclasses import dataclass, replace

import numpy as np

from rmab.errors import InputError, Message
from rmab.files.sheet import Column, Sheet
from rmab.model.arrays import Array
from rmab.model.domain import Payoff, Words
from rmab.model.limits import MAX_ARMS
from rmab.phrases import counted, listed, quoted
from rmab.records import attendance, values
from rmab.records.entries import Entries, usable_rows
from rmab.records.layout import FLAGS, Layout, require_columns
from rmab.records.periods import Periods, read_periods
from rmab.records.states import read_actions, read_states

MAX_PERIODS = 5_000
MAX_PERSON_PERIODS = 300_000_000
MAX_COUNTS = 250_000_000  # people × possible moves
NEVER = -(10**9)
RECENT_PERIODS = 8


@dataclass(frozen=True)
class Moves:
    """From one period to the next. Sorted by person, and then by period."""

    period: Array
    person: Array
    state: Array
    action: Array
    next_state: Array

    def only(self, kept: Array) -> "Moves":
        return Moves(*(column[kept] for column in vars(self).values()))


@dataclass(frozen=True)
class Circumstances:
    """For each of the moves: what was known when its visit was decided."""

    since_visit: Array  # 1 if visited in the period before
    set_aside: Array  # in the priority group, or marked as having left
    by_lot: Array | None  # None without a column that marks the lots

    def only(self, kept: Array) -> "Circumstances":
        by_lot = None if self.by_lot is None else self.by_lot[kept]
        return Circumstances(self.since_visit[kept], self.set_aside[kept], by_lot)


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
    visits_since: Array  # [person, j]: 1 if a visit was decided j periods before the latest

    def present(self, absence: int) -> Array:
        """Not marked as having left, nor without a row for this many periods."""
        return np.asarray(~self.left & (self.absent_for < absence))


@dataclass(frozen=True)
class History:
    states: tuple[str, ...]
    payoff: Payoff
    words: Words
    latest: str
    following: str
    moves: Moves
    people: People
    usual_visits: int  # in a period
    account: str  # of the rows used and skipped
    notes: list[Message]
    periods: Periods
    circumstances: Circumstances
    exits: Array  # [state, 2]: of those whose sequel is known, how many stayed and how many left
    visit_first: bool  # the latest state is fresh, and its action is still to be decided

    def only(self, kept: Array) -> "History":
        """With some of the moves."""
        return replace(
            self, moves=self.moves.only(kept), circumstances=self.circumstances.only(kept)
        )


def read_history(sheet: Sheet, layout: Layout) -> History:
    """`layout` must name its columns; see `guess_columns`."""
    columns = require_columns(sheet, layout)
    usable, skipped = usable_rows(columns)
    ids, times, states, actions = (c if usable.all() else c.only(usable) for c in columns)
    periods = read_periods([times], layout, sheet, ids)
    readings = read_states(states, layout, sheet.decimal_comma)
    acted = read_actions(actions, layout.active)
    skipped["with no state"] = int((usable & np.isnan(readings.of_row)).sum())

    entries = Entries(ids, periods, usable)
    heads = np.bincount(entries.period)
    _require_size(len(entries.ids), int(np.count_nonzero(heads)), len(readings.names))
    attendance.require_neighbours(heads, periods)
    unfinished = attendance.unfinished_note(heads, periods, times)
    state = entries.states(readings, states)
    action = entries.highest(acted)
    follows = (np.diff(entries.person) == 0) & (np.diff(entries.period) == 1)
    follows &= (state[:-1] >= 0) & (state[1:] >= 0)
    at = np.flatnonzero(follows & (action[:-1] >= 0))
    moves = Moves(entries.period[at], entries.person[at], state[at], action[at], state[at + 1])

    doubts, notes = [periods.note, unfinished, _case_note(ids)], [readings.note]
    if (best := state.max()) >= 0 and ((state == best) | (state < 0)).all():
        doubts.append(f"Everyone is always in {readings.names[best]!r}. Check the states or cuts.")
    if unknown := int(follows.sum()) - len(at):
        notes.append(
            f"Left out {counted(unknown, 'move')} for which {quoted(actions.name)} is empty."
        )
    if merged := len(entries.order) - len(entries.starts):
        how = "the same label" if readings.cuts is None else "averaged"
        notes.append(
            f"Merged {counted(merged, 'row')} with another in the same {periods.unit} ({how})."
        )
    visited = entries.period[action == 1]
    flags = {
        role: entries.highest(values.flags(sheet.column(name, role).only(usable), role))
        for role in (*FLAGS, "lottery")
        if (name := getattr(layout, role))
    }
    people = _people(entries, state, action, flags)
    if unfinished:
        people = replace(people, absent_for=np.maximum(people.absent_for - 1, 0))
    return History(
        states=readings.names,
        payoff=_payoff(layout, readings.names),
        words=Words(step=periods.unit),
        latest=periods.last,
        following=periods.following,
        moves=moves,
        people=people,
        usual_visits=round(len(visited) / max(1, int(np.count_nonzero(np.bincount(visited))))),
        account=_account(sheet.rows, skipped, entries, periods, len(at)),
        notes=[*sheet.notes, *(Message(n, warning=n in doubts) for n in doubts + notes if n)],
        periods=periods,
        circumstances=_circumstances(entries, action, flags, at),
        exits=np.stack([np.bincount(moves.state, minlength=len(readings.names))] * 2, 1) * [1, 0],
        visit_first=False,
    )


def _require_size(people: int, periods: int, states: int) -> None:
    if periods > MAX_PERIODS or people * periods > MAX_PERSON_PERIODS:
        raise InputError(
            f"{people:,} people over {periods:,} periods is past the limit of {MAX_PERIODS:,} "
            f"periods or {MAX_PERSON_PERIODS:,} person-periods. Check the time column, or keep "
            "fewer periods."
        )
    if people > MAX_ARMS or people * 2 * states**2 > MAX_COUNTS:
        raise InputError(f"{people:,} people in {states} states is too many. Use fewer of either.")


def _circumstances(
    entries: Entries, action: Array, flags: dict[str, Array], at: Array
) -> Circumstances:
    set_aside = np.zeros(len(at), dtype=bool)
    for flag in (flags[role] for role in FLAGS if role in flags):
        set_aside |= entries.so_far(flag, flag >= 0, 0)[at] == 1
    visited = entries.so_far(entries.period, action == 1, NEVER)[at - 1]
    known = (at > 0) & (entries.person[at - 1] == entries.person[at])
    since_visit = entries.period[at] - np.where(known, visited, NEVER)
    by_lot = flags["lottery"][at] == 1 if "lottery" in flags else None
    return Circumstances(since_visit, set_aside, by_lot)


def _people(entries: Entries, state: Array, action: Array, flags: dict[str, Array]) -> People:
    def latest_flag(role: str) -> Array:
        if (flag := flags.get(role)) is None:
            return np.zeros(len(entries.ids), dtype=bool)
        return np.asarray(entries.last(flag, flag >= 0, 0) == 1)

    def periods_since(where: Array) -> Array:
        return entries.span - 1 - entries.last(entries.period, where, NEVER)

    age = entries.span - 1 - entries.period
    recent = (action == 1) & (age < RECENT_PERIODS)
    visits = np.zeros((len(entries.ids), RECENT_PERIODS), dtype=np.int8)
    visits[entries.person[recent], age[recent]] = 1
    return People(
        ids=entries.ids,
        state=entries.last(state, state >= 0, -1),
        state_age=periods_since(state >= 0),
        absent_for=periods_since(np.ones(len(state), dtype=bool)),
        since_visit=periods_since(action == 1),
        priority=latest_flag("priority"),
        left=latest_flag("left"),
        visits_since=visits,
    )


def _payoff(layout: Layout, states: tuple[str, ...]) -> Payoff:
    rewards = layout.rewards or tuple(range(len(states)))
    if len(rewards) != len(states):
        raise InputError(
            f"There are {len(rewards)} rewards for the {len(states)} states ({listed(states)}). "
            "Give one for each.",
            "rewards",
        )
    return Payoff(np.array([rewards, rewards], dtype=float), "next")


def _case_note(ids: Column) -> str | None:
    if not (alike := ids.values[ids.values.str.lower().duplicated()]).empty:
        return f"Ids that differ only in case, such as {quoted(alike[0])}, are different people."
    return None


def _account(
    total: int, skipped: dict[str, int], entries: Entries, periods: Periods, moves: int
) -> str:
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items() if count)
    lost, people = sum(skipped.values()), counted(len(entries.ids), "person", "people")
    skips = f"{lost:,} ({reasons})" if lost else "none"
    return (
        f"Used {counted(total - lost, 'row')} and skipped {skips}. They show "
        f"{counted(moves, 'move')} by {people}, from {periods.first} to {periods.last}."
    )
