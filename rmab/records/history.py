"""A programme's records, checked: the moves that were seen, and where each person stands now."""

from dataclasses import dataclass, replace

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message
from rmab.common.phrases import counted, listed
from rmab.model.domain import PASSIVE, Payoff, Words
from rmab.model.limits import MAX_ARMS
from rmab.records import checks
from rmab.records.layout import Layout, require_columns
from rmab.records.panel import ids, marks, membership
from rmab.records.panel.details import Detail, read_details
from rmab.records.panel.entries import Entries
from rmab.records.panel.overview import Overview, overview
from rmab.records.panel.rows import Rows, read_rows
from rmab.records.panel.states import States, no_state, read_states
from rmab.records.panel.visit_log import Actions, read_visits
from rmab.records.panel.visits import NEVER as NEVER
from rmab.records.tables import values
from rmab.records.tables.table import Table
from rmab.records.time.periods import Periods

MAX_PERIODS = 5_000
MAX_PERSON_PERIODS = 300_000_000
MAX_COUNTS = 250_000_000  # people × possible moves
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
    visits_since: Array  # [person, j]: the action decided j periods before the latest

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
    usual_visits: int  # in a period, in units of cost
    account: str  # of the rows used and skipped
    notes: list[Message]
    periods: Periods
    circumstances: Circumstances
    exits: Array  # [state, 2]: of those whose sequel is known, how many stayed and how many left
    visit_first: bool  # the latest state is fresh, and its action is still to be decided
    overview: Overview
    details: dict[str, Detail]  # by column
    span: int  # periods, from the first to the latest
    untried: tuple[str, ...]  # kinds that have a cost, but that nobody has had

    def only(self, kept: Array) -> "History":
        """With some of the moves."""
        return replace(
            self, moves=self.moves.only(kept), circumstances=self.circumstances.only(kept)
        )


def read_history(table: Table, layout: Layout, log: Table | None = None) -> History:
    """`layout` must name its columns; see `guess_columns`. `log` is a separate table of visits.

    Each step fixes a thing and adds a note, raises a Question, or passes.
    """
    require_columns(table, layout, log is not None)
    notes = [*table.notes, *(log.notes if log else [])]
    rows = read_rows(table, layout, log, notes)
    periods, entries = rows.periods, Entries(rows.ids, rows.periods, rows.usable)
    heads = np.bincount(entries.period)
    checks.require_neighbours(heads, periods)
    checks.reject_strays(heads, periods, rows.times[0])
    ids.check_spellings(rows.ids, notes)
    states, exits = _states(table, layout, rows, entries, notes)
    payoff = _payoff(layout, states.names)
    _require_size(len(entries.ids), int(np.count_nonzero(heads)), payoff)
    actions = read_visits(table, log, layout, rows, entries, notes)
    first = membership.read_priority(table, layout, rows, entries, notes)
    gone = membership.read_leaving(table, layout, rows, entries, exits, notes)
    membership.check_undated(rows, entries, notes)
    notes += marks.unused_columns(table, layout)

    state = states.of_entry
    moves, at = _moves(entries, state, actions.of_entry, notes)
    people = _people(rows, entries, state, actions, first.now, gone.now)
    if unfinished := checks.unfinished(heads, entries, periods, gone.now):
        people = replace(people, absent_for=np.maximum(people.absent_for - 1, 0))
        notes.append(unfinished)
    spent = np.array(payoff.costs)[actions.recorded.kinds]
    per_period = np.bincount(actions.recorded.period.clip(-1) + 1, spent)[1:]
    return History(
        states=states.names,
        payoff=payoff,
        words=Words(step=periods.unit).under(payoff),
        latest=periods.last,
        following=periods.following,
        moves=moves,
        people=people,
        usual_visits=round(int(per_period.sum()) / max(1, int(np.count_nonzero(per_period)))),
        account=_account(rows, int((rows.usable & (exits < 0)).sum()), entries, len(at)),
        notes=sorted(dict.fromkeys(notes), key=lambda note: not note.warning),
        periods=periods,
        circumstances=Circumstances(
            actions.decided.since(moves.person, moves.period - 1) + 1,
            (first.then | gone.then)[at],
            None if actions.lots is None else actions.lots.since(moves.person, moves.period) == 0,
        ),
        exits=membership.count_exits(entries, state, gone, len(states.names)),
        visit_first=bool(layout.visit_first),
        overview=overview(entries, periods, state, actions.recorded, [first.now, gone.now]),
        details=read_details(table, layout, rows, entries),
        span=entries.span,
        untried=actions.untried,
    )


def _states(
    table: Table, layout: Layout, rows: Rows, entries: Entries, notes: list[Message]
) -> tuple[States, Array]:
    """And for each row: 1 if its state is an exit, 0 for any other state, -1 for none."""
    exits = membership.exit_states(table, layout, rows.states)
    column = values.emptied(rows.states, exits)
    shared = ids.shared_ids(table, layout, entries)
    try:
        states = read_states(column, layout, table.decimal_comma, entries, notes)
    except InputError as error:
        if shared and error.field == "combine":
            raise type(error)(shared.text, shared.field, *error.messages) from None
        raise
    notes += [shared] if shared else []
    state = states.of_entry
    if (best := state.max()) >= 0 and ((state == best) | (state < 0)).all():
        text = f"Everyone is always in {states.names[best]!r}. Check the states or cuts."
        notes.append(Message(text, warning=True))
    kinds = np.select([exits, no_state(rows.states, layout)], [1, -1], 0).astype(np.int8)
    return states, kinds[rows.states.codes]


def _moves(
    entries: Entries, state: Array, action: Array, notes: list[Message]
) -> tuple[Moves, Array]:
    """And the entry that each starts from."""
    follows = (np.diff(entries.person) == 0) & (np.diff(entries.period) == 1)
    follows &= (state[:-1] >= 0) & (state[1:] >= 0)
    at = np.flatnonzero(follows & (action[:-1] >= 0))
    if unknown := int(follows.sum()) - len(at):
        notes.append(Message(f"Left out {counted(unknown, 'move')} whose intervention is empty."))
    return Moves(entries.period[at], entries.person[at], state[at], action[at], state[at + 1]), at


def _require_size(people: int, periods: int, payoff: Payoff) -> None:
    states = payoff.states
    if periods > MAX_PERIODS or people * periods > MAX_PERSON_PERIODS:
        raise InputError(
            f"{people:,} people over {periods:,} periods is past the limit of {MAX_PERIODS:,} "
            f"periods or {MAX_PERSON_PERIODS:,} person-periods. Check the time column, or keep "
            "fewer periods."
        )
    if people > MAX_ARMS or people * len(payoff.actions) * states**2 > MAX_COUNTS:
        raise InputError(f"{people:,} people in {states} states is too many. Use fewer of either.")


def _people(
    rows: Rows, entries: Entries, state: Array, actions: Actions, priority: Array, left: Array
) -> People:
    latest, everyone = entries.span - 1, np.arange(len(entries.ids))
    absent_for = latest - entries.last(entries.period, np.ones(len(state), dtype=bool), NEVER)
    if rows.booked.any():
        absent_for[entries.among(rows.owners, rows.booked)] = 0
    recent = np.zeros((len(everyone), RECENT_PERIODS), dtype=np.int8)
    age = latest - actions.decided.period
    lately = age < RECENT_PERIODS
    recent[actions.decided.person[lately], age[lately]] = actions.decided.kinds[lately]
    return People(
        ids=entries.ids,
        state=entries.last(state, state >= 0, -1),
        state_age=latest - entries.last(entries.period, state >= 0, NEVER),
        absent_for=absent_for,
        since_visit=actions.decided.since(everyone, latest),
        priority=priority,
        left=left,
        visits_since=recent,
    )


def _payoff(layout: Layout, states: tuple[str, ...]) -> Payoff:
    rewards = layout.rewards or tuple(range(len(states)))
    if len(rewards) != len(states):
        raise InputError(
            f"There are {len(rewards)} rewards for the {len(states)} states ({listed(states)}). "
            "Give one for each.",
            "rewards",
        )
    if not layout.costs:
        return Payoff(np.array([rewards, rewards], dtype=float), "next")
    actions, costs = zip((PASSIVE, 0), *layout.costs, strict=True)
    return Payoff(np.array([rewards] * len(actions), dtype=float), "next", actions, costs)


def _account(rows: Rows, stateless: int, entries: Entries, moves: int) -> str:
    total, periods = len(rows.usable), rows.periods
    skipped = rows.skipped | {"with no state": stateless}
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items() if count)
    lost, people = sum(skipped.values()), counted(len(entries.ids), "person", "people")
    skips = f"{lost:,} ({reasons})" if lost else "none"
    return (
        f"Used {counted(total - lost, 'row')} and skipped {skips}. They show "
        f"{counted(moves, 'move')} by {people}, from {periods.first} to {periods.last}."
    )
