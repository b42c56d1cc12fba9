"""Taking in an export: reading it as the earlier ones were read, checking it, and merging it."""

from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
import pandas as pd

from rmab.common.errors import InputError, Message, Question
from rmab.common.numbers import percent
from rmab.common.phrases import counted, listed, quoted
from rmab.programme.aligning import Alignment, align, named_periods
from rmab.programme.merging import Changes, changed_visits, merge
from rmab.programme.programme import Programme
from rmab.programme.recall import all_visits
from rmab.programme.recoding import action_numbers, lacking, with_states
from rmab.programme.renumbering import Renumbering
from rmab.records.answers import Answers
from rmab.records.ledger import Ledger
from rmab.records.options import MARKS, Grouping, RecordOptions
from rmab.records.panel.cuts import PAPER_CUTS, state_names
from rmab.records.panel.membership import nobody
from rmab.records.read import Memory, Reading, Source, forgetful, read_tidy
from rmab.records.time.calendars import CALENDARS
from rmab.records.time.dated import DateScale

_FEWEST_IN_COMMON = 0.5  # of the smaller of the two sets of ids
_MOST_CORRECTED, _FEWEST_COMPARED = 0.25, 40  # of the settled states, and how many rows


@dataclass(frozen=True)
class Update:
    """What an export added to a programme."""

    periods: int
    people: int
    missing: tuple[str, ...]  # the new periods that have no records
    changes: Changes
    visits: int  # added, removed or of another kind, before the programme's latest period


def start(name: str, export: Reading) -> Programme:
    assert export.table
    tidy, answers = export.tidy, Answers.of(export.table, export.options, export.log)
    inferred = RecordOptions.of(_shown_of_states(export) | _shown_of_time(export))
    return Programme(name, answers, inferred, tidy.ledger, named_periods(tidy))


def _shown_of_states(export: Reading) -> dict[str, Any]:
    coding, options = export.tidy.ledger.coding, export.options
    if options.cuts or options.order:
        return {}
    if coding.better and set(coding.states) == set(
        state_names(PAPER_CUTS, options.better != "lower")
    ):
        return {"cuts": PAPER_CUTS}
    is_flag = set(coding.states) == {"no", "yes"}
    return {} if is_flag or options.combine in ("mean", "sum") else {"order": coding.states}


def _shown_of_time(export: Reading) -> dict[str, Any]:
    periods = export.tidy.periods
    if not periods.calendar:
        return {}
    shown: dict[str, Any] = {
        "calendar": next(key for key, each in CALENDARS.items() if each.name == periods.calendar),
        "period": periods.unit if periods.unit in get_args(Grouping) else None,
    }
    if isinstance(scale := periods.timeline.scale, DateScale):
        shown["day_first"] = scale.day_first
        shown["week_starts"] = scale.grid.weekday if scale.unit == "fortnight" else None
    return shown


def _restates(programme: Programme, given: RecordOptions) -> bool:
    """Whether the user has changed what the states are."""

    def meaning(options: RecordOptions) -> object:
        return options.order, options.cuts, options.better or "higher", options.combine

    return meaning(programme.answers.reading) != meaning(given)


def read_export(
    programme: Programme,
    records: Source,
    given: RecordOptions,
    log: Source | None = None,
    memory: Memory = forgetful,
) -> Reading:
    """Read an export alone. What a few periods cannot show is taken from the programme."""
    inferred = programme.inferred.without(["order", "cuts"] if _restates(programme, given) else [])
    pinned = {name: got for name, got in inferred.given().items() if getattr(given, name) is None}
    if given.observed is None:  # the whole history shows that, and one export may mislead
        pinned["observed"] = "always"
    saved = replace(programme.answers, source="The programme's answers")
    export = read_tidy(records, replace(given, **pinned), log, saved, memory)

    def is_noise(note: Message) -> bool:
        idle = note.field in pinned and note.text.startswith("has no effect")
        known_exit = note.field == "exit" and given.exit == saved.reading.exit
        return idle or (known_exit and note.text.startswith("Nobody is"))

    said = [*export.notes, *(export.assembled.ledger.notes if export.assembled else ())]
    notes = [note for note in dict.fromkeys(said) if not is_noise(note)]
    return replace(export, given=given, options=export.options.without(pinned), notes=notes)


def take_in(programme: Programme, export: Reading) -> tuple[Programme, Update]:
    """Merge an export from `read_export`. One that does not belong raises InputError."""
    alone, old = start(programme.name, export), programme.ledger
    _require_same_marks(programme.answers.reading, export)
    _require_same_people(programme, alone.ledger)
    aligned = align(programme.periods, export.tidy)
    span = len(aligned.periods.names)
    ids = pd.Index(old.ids).union(pd.Index(alone.ledger.ids)).to_numpy(object)
    moved = programme.renumbered(Renumbering.to(old.ids, ids, aligned.remembered, span))
    new = Renumbering.to(alone.ledger.ids, ids, aligned.exported, span).ledger(alone.ledger)
    moved = _without_dropped_marks(_with_kinds(moved, export.options), export.options)
    old, new = _on_one_coding(moved, new, export.given, aligned)
    ledger, changes = merge(old, new, bool(export.options.action), export.log is not None)
    if aligned.exported[-1] == aligned.remembered[-1]:
        _require_as_recent(old, new, ledger, aligned.periods.last)
    inferred = programme.inferred
    if _restates(programme, export.given):
        inferred = replace(inferred, order=alone.inferred.order, cuts=alone.inferred.cuts)
    else:
        _require_same_past(changes)
    labels = {
        name: tuple(dict.fromkeys((*programme.answers.labels.get(name, ()), *seen)))
        for name, seen in alone.answers.labels.items()
    }
    merged = replace(
        moved,
        answers=replace(alone.answers, labels=labels),
        inferred=inferred,
        ledger=replace(ledger, notes=[]),
        periods=aligned.periods,
    )
    added = span - len(programme.periods.names), len(ids) - len(programme.ledger.ids)
    first, latest = aligned.remembered[[0, -1]]
    empty = np.flatnonzero(np.bincount(ledger.slots.period, minlength=span) == 0)
    missing = tuple(aligned.periods.names[at] for at in empty[empty > latest])
    visits = changed_visits(all_visits(moved), all_visits(merged), first, latest)
    return merged, Update(*added, missing, changes, visits)


def _require_same_marks(saved: RecordOptions, export: Reading) -> None:
    for role in MARKS:
        if getattr(export.given, role) is None and not saved.named(role):
            for name in export.options.named(role):
                raise Question(
                    f"The export has a new column {quoted(name)}, which would change who is "
                    'listed. To use it, choose it. To pass over it, give "".',
                    role,
                )


def _require_same_people(programme: Programme, new: Ledger) -> None:
    old = programme.ledger
    if programme.answers.reading.observed == "on_contact" and _mostly_new_faces(old):
        return
    common = len(set(new.ids).intersection(old.ids))
    recent = int((old.slots.period == old.slots.period.max()).sum())
    if common < _FEWEST_IN_COMMON * min(len(new.ids), recent):
        raise InputError(
            f"This export seems to be another programme's. Of its {counted(len(new.ids), 'id')}, "
            f"such as {quoted(new.ids[0])}, {quoted(programme.name)} knows {common:,}. Choose its "
            f"own export, with ids such as {quoted(old.ids[0])}, or start a new programme."
        )


def _mostly_new_faces(ledger: Ledger) -> bool:
    """Whether a log of contacts is so young that the next export may well be of other people."""
    latest, slots = ledger.slots.period.max(), ledger.slots
    return bool((slots.period[slots.firsts] == latest).sum() > (slots.period == latest).sum() / 3)


def _require_same_past(changes: Changes) -> None:
    rows, changed = changes.settled_rows, changes.settled_states
    if rows >= _FEWEST_COMPARED and changed > _MOST_CORRECTED * rows:
        raise InputError(
            f"This export seems to be another programme's. It has the same ids, but "
            f"{percent(changed / rows)} of the {rows:,} past states in it are not those that are "
            "remembered. Choose the right export. If it is right, export only the new periods, or "
            "start a new programme from it."
        )


def _require_as_recent(old: Ledger, new: Ledger, merged: Ledger, period: str) -> None:
    """Refuse an export from earlier in the programme's latest period."""
    before, after = (
        int((each.visits.period == old.slots.span - 1).sum()) for each in (old, merged)
    )
    ends_sooner = old.day is not None and new.day is not None and new.day.max() < old.day.max()
    if ends_sooner or 2 * after < before:
        raise InputError(
            f"This export is older than the programme, which has more of {period} on record. "
            "Choose the latest export."
        )


def _on_one_coding(
    programme: Programme, new: Ledger, given: RecordOptions, aligned: Alignment
) -> tuple[Ledger, Ledger]:
    old, saved = programme.ledger, programme.answers.reading
    if not _restates(programme, given):
        if unseen := lacking(new.coding.states, old.coding.states):
            raise Question(
                f"The export has new states: {listed(unseen)}. The programme's are "
                f"{listed(old.coding.states)}. Mend the export, or give all the states in order.",
                "order",
            )
        return old, with_states(new, old.coding)
    recut = given.cuts not in (None, saved.cuts or programme.inferred.cuts)
    by_name = not (recut or lacking(old.coding.states, new.coding.states))
    if not by_name and aligned.exported[0] > 0:
        raise InputError(
            f"The programme remembers only its states ({listed(old.coding.states)}), and not the "
            f"values behind them. To change them, give an export from {aligned.periods.first} on.",
            "cuts" if given.cuts else "order",
        )
    return with_states(old, new.coding, by_name), new


def _with_kinds(programme: Programme, options: RecordOptions) -> Programme:
    if tuple(options.costs or ()) == programme.kinds:
        return programme
    ledger, lists = programme.ledger, programme.lists
    used = {*np.unique(ledger.visits.kinds).tolist()}.union(*(e.actions for e in lists))
    number = np.array(action_numbers(programme.answers.reading, options, used), np.int8)
    visits = replace(ledger.visits, kinds=number[ledger.visits.kinds])
    lists = tuple(replace(e, picks=e.picks_with("action", number[e.actions])) for e in lists)
    ledger = replace(ledger, action=number[ledger.action], visits=visits)
    answers = replace(
        programme.answers, reading=replace(programme.answers.reading, costs=options.costs)
    )
    return replace(programme, answers=answers, ledger=ledger, lists=lists)


def _without_dropped_marks(programme: Programme, options: RecordOptions) -> Programme:
    """Forget the marks whose column is no longer used."""
    ledger, unmarked = programme.ledger, nobody(len(programme.ledger.ids), programme.ledger.slots)
    priority = ledger.priority if options.priority else unmarked
    gone = ledger.gone if options.left or options.exit else unmarked
    return replace(programme, ledger=replace(ledger, priority=priority, gone=gone))
