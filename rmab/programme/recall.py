"""A programme's whole History: its exports, with its own lists, lots and ticked sheets."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.effects.options import Design
from rmab.planning.roster import Roster
from rmab.programme.programme import IssuedList, Programme
from rmab.records.derive import derive, payoff_of
from rmab.records.history import History
from rmab.records.ledger import Ledger
from rmab.records.options import DETAILS, RecordOptions
from rmab.records.panel.assemble import Assembled
from rmab.records.panel.details import Detail
from rmab.records.panel.visits import NO_VISITS, Visits
from rmab.records.read import Reading

MADE, MISSED, UNKNOWN = 1, 0, -1


@dataclass(frozen=True)
class Followed:
    """A list whose period has begun, and what became of it."""

    issued: IssuedList
    outcome: Array  # by pick: MADE, MISSED or UNKNOWN
    under_way: bool  # it is the latest period's, and most of its visits are still to come

    def people(self, among: Array | bool = True) -> Visits:
        person = self.issued.people[np.ones_like(self.outcome, bool) & among]
        return Visits.of(
            person, np.full(len(person), self.issued.period), np.ones_like(person, np.int8)
        )


def all_visits(programme: Programme) -> Visits:
    """Join the visits in the exports with those ticked on the sheets."""
    ledger, ticked = programme.ledger, []
    costs = payoff_of(programme.answers.reading, ledger.coding.states).costs
    for issued in programme.lists:
        if issued.period < ledger.slots.span and (issued.ticks > 0).any():
            kind = np.full(len(ledger.ids), 1 + np.argmin(costs[1:]), np.int8)
            kind[issued.people] = issued.actions
            person = np.flatnonzero(issued.ticks > 0)
            ticked.append(Visits.of(person, np.full(len(person), issued.period), kind[person]))
    if not ticked:
        return ledger.visits
    extra = _joined(ticked)
    return ledger.visits.joined(extra.only(ledger.visits.kind_in(extra.person, extra.period) == 0))


def followed_lists(programme: Programme) -> list[Followed]:
    ledger, visits, found = programme.ledger, all_visits(programme), []
    latest, exported = ledger.slots.span - 1, set(pd.unique(ledger.visits.period))
    begun = programme.answers.reading.visit_first or (visits.period == latest).any()
    unrecorded = np.flatnonzero(ledger.action < 0)
    slots = ledger.slots.person[unrecorded], ledger.slots.period[unrecorded]
    blank = Visits.of(*slots, np.ones(len(unrecorded), np.int8))
    for issued in programme.lists:
        if issued.period > latest or (issued.period == latest and not begun):
            break
        person = issued.people
        period = np.full(len(person), issued.period)
        made = visits.kind_in(person, period) > 0
        settled = made | (issued.ticks[person] >= 0)
        under_way = issued.period == latest and not issued.ahead and 2 * settled.sum() < len(made)
        if issued.period in exported and not under_way:
            settled |= blank.kind_in(person, period) == 0
        outcome = np.select([made, settled], [MADE, MISSED], UNKNOWN)
        found.append(Followed(issued, outcome, bool(under_way)))
    return found


def share_made(programme: Programme) -> float | None:
    """The share of the listed visits that took place, of those whose outcome is known."""
    lists = (each.outcome for each in followed_lists(programme) if not each.under_way)
    outcomes = np.concatenate([[], *lists])
    return float(outcomes[outcomes != UNKNOWN].mean()) if MADE in outcomes else None


def latest_followed(programme: Programme) -> list[Followed]:
    """Follow only the last few lists, of which the newest may not have begun."""
    return followed_lists(replace(programme, lists=programme.lists[-3:]))


def recall(programme: Programme, export: Reading | None = None) -> Reading:
    """Read a programme as records. The kept columns come from the export that it last took in."""
    options, lists = programme.answers.reading, followed_lists(programme)
    unknown = _joined([each.people(each.outcome == UNKNOWN) for each in lists])
    history = derive(_with_lists(programme, lists, unknown), programme.periods, options)
    everyone, shift = np.arange(len(history.people.ids)), int(history.visit_first)
    # Whoever may have been visited rests too. A visit twice running is the worse mistake.
    maybe = unknown.earlier(shift).since(everyone, history.span - 1)
    chances = {
        each.issued.period - shift: each.issued.chance
        for each in lists
        if each.issued.period >= shift
    }
    history = replace(
        history,
        people=replace(history.people, since_visit=np.minimum(history.people.since_visit, maybe)),
        events=replace(history.events, chances=chances),
        marks_listings=history.marks_listings or bool(lists),
        details=_details(history, options, export.tidy if export else None),
    )
    if not export:
        return Reading(options, options, notes=history.notes, found=history)
    history = replace(history, account=export.tidy.account())
    notes = [note for note in history.notes if note not in programme.ledger.notes]
    return replace(export, found=history, notes=list(dict.fromkeys(export.notes + notes)))


def with_workers(programme: Programme, reading: Reading) -> Programme:
    """Note how many workers an export names. Their names are not kept."""
    if not reading.assembled:
        return programme
    roster = Roster.of(reading.history, reading.options)
    return replace(programme, workers=roster.staff(reading.history.people))


def design_of(programme: Programme, history: History) -> Design:
    """Say how the visits were decided. Once there are lists, the History marks the lots itself."""
    past, rules = programme.past, programme.rules
    unmarked = history.circumstances.by_lot is None
    return rules.part(Design, rest=past.rest, randomised=past.randomised and unmarked)


def lot_group_since(programme: Programme) -> str | None:
    """Name the first period of today's lot group, once what followed it is on record."""
    rules, first = programme.rules, None
    for issued in reversed(programme.lists):
        group = issued.rules.get("control_share", 0), issued.rules.get("seed", 0)
        if not rules.control_share or group != (rules.control_share, rules.seed):
            break
        first = issued.period
    last = len(programme.periods.names) - (1 if programme.answers.reading.visit_first else 2)
    return programme.periods.names[first] if first is not None and first <= last else None


def _with_lists(programme: Programme, lists: list[Followed], unknown: Visits) -> Ledger:
    if not lists:
        return programme.ledger
    ledger, visits = programme.ledger, all_visits(programme)
    settled = _joined([each.people(each.outcome == MISSED) for each in lists])
    action = ledger.action.copy()
    for marks, kinds in (
        (unknown, -unknown.kinds),
        (settled, 0 * settled.kinds),
        (visits, visits.kinds),
    ):
        at = ledger.slots.find(marks.person, marks.period)
        action[at[at >= 0]] = kinds[at >= 0]
    lots = [ledger.lots] if ledger.lots else []
    if programme.past.randomised:
        lots.append(visits.only(visits.period < lists[0].issued.period))
    last = ledger.slots.span - (1 if programme.answers.reading.visit_first else 2)
    if any((e.issued.by_lot & (e.outcome == MADE)).any() for e in lists if e.issued.period <= last):
        lots += [each.people(each.issued.by_lot) for each in lists]
    return replace(
        ledger,
        action=action,
        visits=visits,
        lots=_joined(lots) if lots else None,
        listings=_joined([ledger.listings, *(each.people() for each in lists)]),
    )


def _joined(parts: list[Visits]) -> Visits:
    columns = zip(*((v.person, v.period, v.kinds) for v in (NO_VISITS, *parts)), strict=True)
    return Visits.of(*map(np.concatenate, columns))


def _details(
    history: History, options: RecordOptions, export: Assembled | None
) -> dict[str, Detail]:
    """Spread the export's details over everyone. Those who are not in it have gaps."""
    ids, gap = history.people.ids, np.array([""], dtype=object)
    if not export:
        nothing = Detail(gap.repeat(len(ids)), gap.repeat(len(ids)), False)
        return {name: nothing for field in DETAILS for name in options.named(field)}
    at = pd.Index(export.ledger.ids).get_indexer(pd.Index(ids))
    return {
        name: Detail(np.append(d.first, gap)[at], np.append(d.latest, gap)[at], d.decimal_comma)
        for name, d in export.details.items()
    }
