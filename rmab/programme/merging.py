"""Merging an export into the remembered history. Both must be on the same numbers already."""

from dataclasses import dataclass, replace

import numpy as np

from rmab.common.arrays import Array
from rmab.records.ledger import Ledger
from rmab.records.panel.entries import Slots
from rmab.records.panel.membership import Mark
from rmab.records.panel.visits import NO_VISITS, Visits
from rmab.records.time.periods import NO_TIME


@dataclass(frozen=True)
class Changes:
    """What an export did to the remembered history."""

    rows: int  # that both hold
    states: int  # that changed in those
    settled_rows: int  # before the programme's latest period, with a state in both
    settled_states: int  # that changed in those
    carried: tuple[int, int]  # people in the export who keep an earlier mark: priority, and left


def merge(old: Ledger, new: Ledger, marks_visits: bool, has_log: bool) -> tuple[Ledger, Changes]:
    """Let the export's rows replace those remembered. Rows that it lacks stay.

    `marks_visits` says that its rows have a column of visits, and `has_log` that it has a log.
    """
    twin = old.slots.find(new.slots.person, new.slots.period)
    fresh = ~_cut_short(old, new, twin)
    shared = fresh & (twin >= 0)
    stale = np.zeros(len(old.state), dtype=bool)
    stale[twin[shared]] = True
    source = np.flatnonzero(np.append(~stale, fresh))
    source = source[np.append(old.slots.keys, new.slots.keys)[source].argsort(kind="stable")]

    def rows(remembered: Array, exported: Array) -> Array:
        return np.asarray(np.append(remembered, exported)[source])

    def overruled(marks: Visits, by: Array) -> Array:
        return np.asarray(np.append(by & fresh, False)[new.slots.find(marks.person, marks.period)])

    def marks(remembered: Visits, exported: Visits) -> Visits:
        if not len(exported.keys):
            return remembered
        return remembered.only(~overruled(remembered, fresh)).joined(exported)

    exported = np.bincount(new.slots.person, minlength=len(new.ids)) > 0
    replaced = overruled(old.visits, (new.action >= 0) & marks_visits)
    if has_log:
        replaced = _logged_again(old.visits, new.visits) & exported[old.visits.person]
    visits = old.visits.only(~replaced).joined(new.visits)
    slots = Slots(
        rows(old.slots.person, new.slots.person),
        rows(old.slots.period, new.slots.period),
        new.slots.span,
    )
    action = np.where(rows(old.action, new.action) < 0, np.int8(-1), np.int8(0))
    at = slots.find(visits.person, visits.period)
    action[at[at >= 0]] = visits.kinds[at >= 0]

    def mark(remembered: Mark, given: Mark) -> tuple[Mark, int]:
        # A mark stands until a row says otherwise, or the row that made it comes again without it.
        carried = (given.stated < 0) & (remembered.stated < new.slots.period.min())
        kept = ~exported | carried
        then = rows(remembered.then, given.then | (kept & remembered.now)[new.slots.person])
        since = np.where(remembered.now & given.now, remembered.since, given.since)
        merged = Mark(
            np.where(kept, remembered.now, given.now),
            then,
            np.where(kept, remembered.since, np.minimum(since, given.since)),
            np.where(kept, remembered.stated, given.stated),
        )
        return merged, int((exported & carried & remembered.now).sum())

    (priority, still_first), (gone, still_gone) = map(
        mark, (old.priority, old.gone), (new.priority, new.gone)
    )
    ledger = replace(
        new,
        slots=slots,
        state=rows(old.state, new.state),
        action=action,
        eligible=rows(old.eligible, new.eligible),
        day=None if old.day is None or new.day is None else rows(old.day, new.day),
        priority=priority,
        gone=gone,
        due=np.where(exported, new.due, old.due),
        ends=np.where(new.ends == NO_TIME, old.ends, new.ends),
        visits=visits,
        lots=(old.lots or new.lots) and marks(old.lots or NO_VISITS, new.lots or NO_VISITS),
        listings=marks(old.listings, new.listings),
    )
    was, now, latest = old.state[twin[shared]], new.state[shared], old.slots.period.max()
    settled = (new.slots.period[shared] < latest) & (was >= 0) & (now >= 0)
    return ledger, Changes(
        len(was),
        int((was != now).sum()),
        int(settled.sum()),
        int((was != now)[settled].sum()),
        (still_first, still_gone),
    )


def _cut_short(old: Ledger, new: Ledger, twin: Array) -> Array:
    """Mask the export's slots that lack their first days, as it starts within their period."""
    if old.day is None or new.day is None:
        return np.zeros(len(twin), dtype=bool)
    return np.asarray((twin >= 0) & (old.day[twin] < new.day.min()))


def _logged_again(old: Visits, log: Visits) -> Array:
    """Mask the visits in the periods that a log covers. A few late entries do not cover one."""
    periods, at, counts = np.unique(old.period, return_inverse=True, return_counts=True)
    logged = np.sort(log.period)
    again = logged.searchsorted(periods, side="right") - logged.searchsorted(periods)
    return np.asarray((2 * again > counts)[at])


def changed_visits(old: Visits, new: Visits, first: int, latest: int) -> int:
    """Count the visits that differ, from the period `first` to that before `latest`."""
    old, new = (each.only((first <= each.period) & (each.period < latest)) for each in (old, new))
    now = new.kind_in(old.person, old.period)
    return int((now != old.kinds).sum()) + len(new.keys) - int(np.count_nonzero(now))
