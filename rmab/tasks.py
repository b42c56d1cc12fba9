"""From records and options to a result. The library and the commands both come through here."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from rmab.common.encoding import read_bytes, write_bytes
from rmab.common.errors import InputError, Message, Question
from rmab.common.phrases import counted, unknown
from rmab.common.spreadsheet import excel_csv
from rmab.effects.control import compare_groups
from rmab.effects.effect import measure_effects
from rmab.effects.evidence import Assessment, Design, assess
from rmab.effects.text.control import control_finding, control_table
from rmab.effects.text.effect import effects_finding, effects_sentences, effects_table
from rmab.effects.text.evidence import draw_notes, next_steps, verdict_note
from rmab.fitting.fit import Fit, fit_model
from rmab.fitting.forecast import check_model
from rmab.fitting.text.fit import fit_warnings
from rmab.fitting.text.forecast import check_notes
from rmab.model.fields import Checked, Seed, Whole
from rmab.model.scenario import Scenario
from rmab.model.validation import checked
from rmab.planning.printed_sheets import MAX_SHEETS, printed_workbook
from rmab.planning.roster import Roster
from rmab.planning.scores import learned_indices
from rmab.planning.text.list_notes import list_notes, trait_notes
from rmab.planning.text.visit_list import list_finding, list_sheets, list_table
from rmab.planning.traits import choose_traits
from rmab.planning.visit_list import ListOptions, VisitList, visit_list
from rmab.records import answers
from rmab.records.columns.headers import reshaped
from rmab.records.columns.log_file import read_log
from rmab.records.history import History, read_history
from rmab.records.layout import Label, Layout, guess_columns, guess_notes
from rmab.records.panel.kinds import never_given
from rmab.records.tables.table import Table
from rmab.records.tables.table_file import read_table, table_of
from rmab.records.text.overview import overview_notes

Records = str | os.PathLike[str] | pd.DataFrame
Tell = Callable[[Message], object]


class Sources(Checked):
    """The files that are read beside the records."""

    interventions: Any = None  # as for the records
    answers: Path | None = None
    save_answers: Path | None = None


class Saving(Checked):
    out: Path | None = None


class FitOptions(Checked):
    types: Whole | None = None
    seed: Seed = 0
    table: Path | None = None


class EffectOptions(Checked):
    since: Label | None = None


def fit_records(records: Records, options: Mapping[str, Any], tell: Tell) -> tuple[Fit, Scenario]:
    layout, sources, asked, design = _split(options, Layout, Sources, FitOptions, Design)
    _protect(asked.table, "table", records, sources.interventions, sources.answers)
    history, layout = _read(records, layout, sources, tell)
    assessment = assess(history, design)
    found = fit_assessed(assessment, asked.types, asked.seed)
    types = len(found.model.categories)
    how = "as asked" if asked.types else "chosen by held-out likelihood"
    for message in (
        *draw_notes(assessment),
        Message(f"Fitted {counted(types, 'type')}, {how}."),
        *trait_notes(choose_traits(history, layout.named("trait"), asked.seed)),
        *(Message(warning, warning=True) for warning in fit_warnings(found)),
        *next_steps(assessment),
        *check_notes(check_model(history, types, asked.seed), history.states),
    ):
        tell(message)
    if asked.table:
        write_bytes(asked.table, excel_csv(found.table), "table")
    return found, found.scenario().with_changes(rest_steps=design.rest)


def fit_assessed(assessment: Assessment, types: int | None, seed: int = 0) -> Fit:
    moves = assessment.history.moves
    if untried := assessment.records.untried:
        raise InputError(
            f"{never_given(untried)} So no model can say what it would do. Leave it out, or first "
            "follow a list with a share picked by lot.",
            "costs",
        )
    if len(assessment.records.moves.person) and not len(moves.person):
        raise InputError(
            "No move is left to learn from, outside rest and the priority group. Check both.",
            "rest",
        )
    return fit_model(assessment.records, types, seed, evidence=assessment.verdict, moves=moves)


def find_effect(records: Records, options: Mapping[str, Any], tell: Tell) -> pd.DataFrame:
    layout, sources, asked, design = _split(options, Layout, Sources, EffectOptions, Design)
    if asked.since is not None and not design.control_share:
        raise InputError(
            "is needed to compare the groups. Give the share that the lists used.", "control_share"
        )
    if design.control_share and asked.since is None and not layout.lottery:
        raise InputError(
            "is needed to compare the groups. Give the first period whose list had a lot group.",
            "since",
        )
    history, _ = _read(records, layout, sources, tell)
    if asked.since is not None:
        groups = compare_groups(history, design.control_share, asked.since, design.seed)
        tell(Message(control_finding(groups), warning=bool(groups.fault)))
        return control_table(groups)
    assessment = assess(history, design)
    found = measure_effects(assessment)
    for message in (
        *draw_notes(assessment),
        *map(Message, (effects_finding(found), *effects_sentences(found))),
        verdict_note(assessment),
        *next_steps(assessment),
    ):
        tell(message)
    return effects_table(found)


def plan_visits(records: Records, options: Mapping[str, Any], tell: Tell) -> pd.DataFrame:
    if (from_workers := options.get("budget") is None) and options.get("per_worker") is None:
        raise InputError("is needed. Give it, or the workers and a limit for each.", "budget")
    options = {**options, "budget": 0} if from_workers else options
    layout, sources, asked, saving = _split(options, Layout, Sources, ListOptions, Saving)
    _protect(saving.out, "out", records, sources.interventions, sources.answers)
    history, layout = _read(records, layout, sources, tell)
    roster = Roster.of(history, layout)
    if from_workers:
        budget = roster.team_budget(asked.per_worker, history.people.present(asked.absence))
        asked = asked.model_copy(update={"budget": budget})
    outlook = learned_indices(history, asked.policy, asked.seed, layout.named("trait"))
    found = visit_list(history, outlook, asked, roster)
    for message in (Message(list_finding(found)), *list_notes(found)):
        tell(message)
    table = list_table(found)
    if saving.out:
        printed = saving.out.suffix.lower() == ".xlsx"
        write_bytes(saving.out, list_workbook(found, table) if printed else excel_csv(table), "out")
    return table


def list_workbook(found: VisitList, table: pd.DataFrame) -> bytes:
    if not fits_workbook(found):
        raise InputError(
            f"A workbook holds at most {MAX_SHEETS:,} workers' sheets. Check the column of "
            "workers, or save the list as CSV.",
            "out",
        )
    return printed_workbook(list_sheets(found, table))


def fits_workbook(found: VisitList) -> bool:
    workers = found.roster.workers
    return not workers or int(workers.staffed(found.present).sum()) <= MAX_SHEETS


def _split(options: Mapping[str, Any], *kinds: type[Checked]) -> list[Any]:
    """Each kind takes the options that it knows. None means not given."""
    given = {key: value for key, value in options.items() if value is not None}
    if "month_first" in given:
        given["day_first"] = not given.pop("month_first")
    known = [name for kind in kinds for name in kind.model_fields]
    for key in given.keys() - known:
        raise InputError(unknown("option", key, known), key)
    return [checked(kind, {k: given[k] for k in kind.model_fields if k in given}) for kind in kinds]


def _protect(output: Path | None, field: str, *inputs: object) -> None:
    paths = [Path(each).resolve() for each in inputs if isinstance(each, str | os.PathLike)]
    if output and output.resolve() in paths:
        raise InputError("would overwrite a file that is being read. Choose another name.", field)


def _sheet(table: object, field: str, parse: Callable[[bytes], Table]) -> Table:
    if isinstance(table, pd.DataFrame):
        return table_of(table)
    if isinstance(table, str | os.PathLike):
        return parse(read_bytes(Path(table)))
    raise InputError("must be a file's path or a DataFrame.", field)


def _read(records: Records, given: Layout, sources: Sources, tell: Tell) -> tuple[History, Layout]:
    _protect(sources.save_answers, "save_answers", records, sources.interventions)
    saved = answers.Answers()
    if sources.answers:
        saved = answers.parse_answers(read_bytes(sources.answers))
    asked = saved.reading.model_copy(update={f: getattr(given, f) for f in given.model_fields_set})
    sheet = _sheet(records, "records", lambda data: read_table(data, asked.encoding, asked.sheet))
    sheet, log = reshaped(sheet, asked), None
    if sources.interventions is not None:
        log = _sheet(sources.interventions, "interventions", lambda d: read_log(d, asked.encoding))
    elif saved.separate_log and not given.action:
        raise Question(answers.LOG_NEEDED.text, answers.LOG_NEEDED.field)
    gone = answers.gone_columns(saved.reading, sheet, log)
    if gone := [message for message in gone if message.field not in given.model_fields_set]:
        raise Question(gone[0].text, gone[0].field, *gone[1:])
    layout = guess_columns(sheet, asked, log)
    for message in (*guess_notes(asked, layout), *answers.new_labels(saved, sheet, layout, log)):
        tell(message)
    history = read_history(sheet, layout, log)
    for message in (Message(history.account), *history.notes, *overview_notes(history)):
        tell(message)
    if sources.save_answers:
        document = answers.to_json(answers.answers_for(sheet, layout, log))
        write_bytes(sources.save_answers, document, "save_answers")
    return history, layout
