"""From a Panel to the parts of a History. A `shift` of 1 means that a row's visit came first."""

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message, Notes
from rmab.common.phrases import counted
from rmab.records.events import Events, Moves
from rmab.records.history import RECENT_PERIODS, Circumstances, People
from rmab.records.ledger import Ledger
from rmab.records.panel.absence import Absence
from rmab.records.panel.panel import Panel
from rmab.records.panel.visits import NEVER, Visits


def moves_of(panel: Panel, events: Events, shift: int) -> tuple[Moves, Array, Notes]:
    """Find the moves, unfinished ones included, and the slot that each starts from."""
    slots, state, action = panel.slots, panel.state, panel.action
    followed, due = slots.followed, slots.period < slots.span - 1
    next_state = np.where(followed, np.roll(state, -1), np.int8(-1))
    if shift:
        logged = events.visits.kind_in(slots.person, slots.period)
        action = np.where(followed, np.roll(action, -1), logged)
        # A missing row may have taken its visit with it, unless some are recorded with no reading.
        visits = int((events.visits.period >= -1).sum())
        all_recorded = visits > int(((panel.action > 0) & (state >= 0)).sum())
        due = followed | (all_recorded & (slots.period < events.last_period[slots.person]))
    at = np.flatnonzero(due & (state >= 0) & (action >= 0))
    moves = Moves(slots.period[at], slots.person[at], state[at], action[at], next_state[at])
    empty = int(((state >= 0) & (next_state >= 0) & (action < 0)).sum())
    note = Message(f"Left out {counted(empty, 'move')} whose intervention is empty.")
    return moves, at, [note] if empty else []


def circumstances_of(
    moves: Moves, at: Array, panel: Panel, ledger: Ledger, shift: int
) -> Circumstances:
    def marked(marks: Visits) -> Array:
        if not len(marks.keys):
            return np.zeros(len(at), dtype=bool)
        # The marks are looked up among the slots, as they are far fewer.
        slots, is_marked = panel.slots, np.zeros(len(panel.state) + 1, dtype=bool)
        is_marked[slots.find(marks.person, marks.period - shift)] = True
        return np.asarray(is_marked[at])

    return Circumstances(
        since_visit=ledger.visits.since(moves.person, moves.period + shift - 1) + 1,
        set_aside=panel.set_aside[at],
        by_lot=marked(ledger.lots) if ledger.lots else None,
        eligible=panel.eligible[at + panel.slots.followed[at] if shift else at] == 1,
        listed=marked(ledger.listings),
    )


def events_of(panel: Panel, ledger: Ledger, absence: Absence, shift: int) -> Events:
    slots = panel.slots
    at = np.flatnonzero((panel.action < 0) | (panel.eligible != 1))
    unusable = Visits.of(slots.person[at], slots.period[at], np.ones(len(at), np.int8))
    return Events(
        slots.person,
        slots.period,
        panel.state,
        visits=ledger.visits.earlier(shift),
        listings=ledger.listings.earlier(shift),
        unusable=unusable.earlier(shift),
        first_period=slots.period[slots.firsts],
        last_period=absence.last_period,
        span=slots.span,
    )


def people_of(
    ledger: Ledger, panel: Panel, decided: Visits, absent: Array, ends: Array, shift: int
) -> People:
    slots, state, latest = panel.slots, panel.state, panel.slots.span - 1
    everyone = np.arange(len(ledger.ids))
    recent = np.zeros((len(everyone), RECENT_PERIODS), dtype=np.int8)
    age = latest - decided.period
    lately = age < RECENT_PERIODS
    recent[decided.person[lately], age[lately]] = decided.kinds[lately]
    # Availability changes, so a no rules out the next visit only if it is about that very visit,
    # or if there has never been a yes.
    lasts, undecided = slots.lasts, not shift and not (age == 0).any()
    ruled_out = undecided & (slots.period[lasts] == latest) & (panel.eligible[lasts] == 0)
    next_period = latest + (not undecided)
    in_vain = (ends == next_period) & (not shift) & ~ledger.priority.now
    return People(
        ids=ledger.ids,
        state=slots.last(state, state >= 0, -1),
        state_age=latest - slots.last(slots.period, state >= 0, NEVER),
        since_visit=decided.since(everyone, latest),
        priority=ledger.priority.now,
        left=ledger.gone.now,
        absent=absent,
        ineligible=ruled_out | (np.maximum.reduceat(panel.eligible, slots.firsts) == 0),
        ends=ends,
        out_of_time=(ends < next_period) | in_vain,
        visits_since=recent,
    )
