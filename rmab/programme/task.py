"""`plan`, `effect` and `fit` for the library and the commands: with a programme, if it is given."""

import os
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from rmab.common.encoding import read_bytes
from rmab.common.errors import InputError, Message
from rmab.common.numbers import percent
from rmab.common.phrases import joined, quoted
from rmab.effects.options import Design, DrawRules, EffectRequest
from rmab.effects.task import find_effect, tell_effects, tell_groups
from rmab.effects.text.tables import effects_table
from rmab.fitting.fit import Fit
from rmab.fitting.options import FitRequest
from rmab.fitting.task import fit_records, tell_fit
from rmab.model.fields import checked_name
from rmab.model.limits import MAX_NAME_LENGTH
from rmab.model.scenario import Scenario
from rmab.planning.handout import Handout
from rmab.planning.options import PlanRequest, StandingRules
from rmab.planning.roster import Roster, sheet_columns
from rmab.planning.task import check_request, deliver, make_list, plan_visits
from rmab.planning.text.list_notes import list_notes
from rmab.planning.text.visit_list import handout_of, list_finding
from rmab.programme import storage
from rmab.programme.exports import read_export, start, take_in
from rmab.programme.issuing import earlier_list, issue, reissued
from rmab.programme.programme import USUAL_LOT_SHARE, Programme
from rmab.programme.progress import Observed, outcomes_by_worker
from rmab.programme.recall import design_of, latest_followed, lot_group_since, recall, with_workers
from rmab.programme.text import progress, updates
from rmab.programme.ticks import Sheet, read_sheets, with_ticks
from rmab.records.history import History
from rmab.records.options import RecordsRequest
from rmab.records.read import Reading, read
from rmab.records.task import Listener, required_records, saved_answers, tell_reading, with_typed


@dataclass(frozen=True)
class _Opened:
    programme: Programme  # with the export and any sheets taken in
    reading: Reading  # of its whole history
    export: Reading | None


def plan(asked: PlanRequest, listener: Listener) -> pd.DataFrame:
    if asked.programme is None:
        _require_no_sheets(asked)
        for name in ("name", "remake"):
            if getattr(asked, name):
                raise InputError("needs a programme file. Give one, or leave this out.", name)
        return plan_visits(asked, listener)
    stored = storage.load(path := Path(asked.programme))
    usual = stored.programme.rules if stored else StandingRules(random_share=USUAL_LOT_SHARE)
    rules = replace(usual, **asked.stated(StandingRules))
    check_request(asked, rules)
    opened = _open(stored.programme, asked, listener) if stored else _start(asked, listener)
    programme = replace(opened.programme, rules=rules, name=_name(asked, opened.programme.name))
    programme, handout, notes = _this_periods_list(programme, opened, asked.remake)
    storage.save(path, programme, stored.revision if stored else None)
    if stored:
        listener.tell(*updates.rule_changes(stored.programme, programme))
    else:
        listener.tell(*_welcome(programme, opened.reading.history, asked))
    listener.tell(*_what_happened(programme, opened.reading), *notes)
    return deliver(handout, asked, programme.name)


def effect(asked: EffectRequest, listener: Listener) -> pd.DataFrame:
    if asked.programme is None:
        _require_no_sheets(asked)
        return find_effect(asked, listener)
    opened = _open(_as_asked(asked), asked, listener)
    programme, history = opened.programme, opened.reading.history
    if asked.since is not None:
        return tell_groups(history, programme.rules, asked.since, asked.over, listener)
    design = design_of(programme, history)
    found = tell_effects(history, design, asked.over, listener)
    listener.tell(*map(Message, progress.next_for_lots(found, programme)))
    if since := lot_group_since(programme):
        tell_groups(history, design, since, None, listener)
    return effects_table(found)


def fit(asked: FitRequest, listener: Listener) -> tuple[Fit, Scenario]:
    if asked.programme is None:
        _require_no_sheets(asked)
        return fit_records(asked, listener)
    opened = _open(_as_asked(asked), asked, listener)
    programme, reading = opened.programme, opened.reading
    found, scenario = tell_fit(reading, design_of(programme, reading.history), asked, listener)
    rules, costs = programme.rules, programme.accounting.model_dump()
    return found, scenario.with_changes(rest_steps=rules.rest, spend_all=rules.spend_all, **costs)


def existing(path: Path) -> storage.Stored:
    if not (stored := storage.load(path)):
        text = f"There is no programme at {path}. Check the path. The first plan creates one."
        raise InputError(text, "programme")
    return stored


def _as_asked(asked: EffectRequest | FitRequest) -> Programme:
    """Load a programme, with the request's own rules for this once."""
    programme, stated = existing(Path(asked.programme or "")).programme, asked.stated(Design)
    past = {name: got for name, got in stated.items() if name in ("rest", "randomised")}
    rules = replace(programme.rules, **asked.stated(DrawRules))
    return replace(programme, rules=rules, past=replace(programme.past, **past))


def _open(programme: Programme, asked: RecordsRequest, listener: Listener) -> _Opened:
    sheets, export = _sheets(asked), None
    saved = saved_answers(asked).reading if asked.answers else programme.answers.reading
    given = with_typed(saved, asked)
    if asked.records is not None:
        log = asked.interventions if sheets is None else None
        export = read_export(programme, asked.records, given, log)
        if export.problem:
            tell_reading(export, asked, listener)
        programme, update = take_in(programme, export)
        listener.tell(*updates.update_notes(update, programme))
    elif given != programme.answers.reading or (asked.interventions is not None and sheets is None):
        raise InputError("The export is missing. It is needed to read anything in a new way.")
    if sheets is not None:
        programme, notes = with_ticks(programme, sheets)
        listener.tell(*notes)
    reading = recall(programme, export)
    if export:
        tell_reading(reading, asked, listener)
    listener.tell(*updates.unrecorded_notes(programme, reading.history))
    return _Opened(with_workers(programme, reading), reading, export)


def _start(asked: PlanRequest, listener: Listener) -> _Opened:
    saved, source = saved_answers(asked), required_records(asked)
    # It may be read twice, which a pipe cannot be.
    records = read_bytes(Path(source)) if isinstance(source, str | os.PathLike) else source
    given, sheets = with_typed(saved.reading, asked), _sheets(asked)
    if sheets is not None:
        raise InputError(
            f"There is no programme at {asked.programme}, so no list for these sheets. Check the "
            "path.",
            "programme",
        )
    export = read(records, given, asked.interventions, saved)
    if export.found and (proposed := proposed_columns(export)):
        export = read(records, replace(given, **proposed), asked.interventions, saved)
        for field in proposed:
            titles = joined([quoted(name) for name in export.options.named(field)])
            listener.tell(Message(f"The sheets use {titles}, from each export.", field))
    tell_reading(export, asked, listener)
    name = Path(asked.programme or "").stem[:MAX_NAME_LENGTH]
    return _Opened(with_workers(start(name, export), export), export, export)


def proposed_columns(export: Reading) -> dict[str, Any]:
    """Propose the sheets' columns, for those options that the user has not given."""
    given, proposed = export.given, sheet_columns(export.unused_columns)
    return {field: names for field, names in proposed.items() if getattr(given, field) is None}


def _name(asked: PlanRequest, otherwise: str) -> str:
    try:
        return checked_name(otherwise if asked.name is None else asked.name)
    except InputError as error:
        raise InputError(error.messages[0].text, "name") from None


def _sheets(asked: RecordsRequest) -> list[Sheet] | None:
    if isinstance(log := asked.interventions, str | os.PathLike):
        return read_sheets(read_bytes(Path(log))) if Path(log).is_file() else None
    return read_sheets(log) if isinstance(log, pd.DataFrame) else None


def _require_no_sheets(asked: RecordsRequest) -> None:
    if _sheets(asked) is not None:
        text = "is needed to read the workers' sheets. Give the one that made their list."
        raise InputError(text, "programme")


def _this_periods_list(
    programme: Programme, opened: _Opened, remake: bool
) -> tuple[Programme, Handout, list[Message]]:
    reading, history = opened.reading, opened.reading.history
    earlier = earlier_list(programme, history)
    notes = list(updates.earlier_notes(earlier, remake)) if earlier else []
    if earlier and earlier.stands(remake):
        handout = reissued(earlier.issued, reading)
        notes = [Message(updates.reissued_finding(handout)), *notes]
        return programme, handout, [*notes, *updates.handout_notes(handout, earlier, opened.export)]
    if not opened.export:
        raise InputError("The export is missing. A new list needs the latest one.")
    found = make_list(reading, programme.rules)
    handout, rules = handout_of(found), updates.rules_sentence(found.options, history.words)
    notes += [Message(list_finding(found)), Message(rules), *list_notes(found)]
    notes += updates.handout_notes(handout, None, opened.export)
    return issue(programme, found, handout, date.today()), handout, notes


def _welcome(programme: Programme, history: History, asked: PlanRequest) -> list[Message]:
    text = (
        f"Started a programme. {updates.contents(programme)} From now on, give only this file and "
        "the latest export."
    )
    why = updates.why_lots(history)
    share = f"is {percent(USUAL_LOT_SHARE)} in a new programme. {why} Give 0 for none."
    unasked = "random_share" not in asked.stated(StandingRules)
    return [Message(text), *([Message(share, "random_share")] if unasked else [])]


def _what_happened(programme: Programme, reading: Reading) -> list[Message]:
    history = reading.history
    observed = Observed.of(history, programme.accounting.outcome)
    said = [f"{progress.observed_finding(observed)} {progress.definition(observed)}"]
    for last in latest_followed(programme)[-1:]:
        said.append(progress.visits_finding(last, history.words))
        roster = Roster.of(history, reading.options)
        if roster.staff(history.people):
            said.append(progress.workers_sentence(outcomes_by_worker(last, roster)))
    return list(map(Message, filter(None, said)))
