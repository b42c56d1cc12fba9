"""From records and options to a result. The library and the commands both come through here."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from rmab.errors import InputError, Message
from rmab.files.encoding import read_bytes, write_bytes
from rmab.files.spreadsheet import excel_csv
from rmab.files.table_file import read_sheet, sheet_of
from rmab.model.fields import Checked, Seed, Whole
from rmab.model.validation import checked
from rmab.phrases import counted, unknown
from rmab.programme.fit import Fit, fit_model
from rmab.programme.visit_list import ListOptions, learned_indices, visit_list
from rmab.records.history import History, read_history
from rmab.records.layout import FLAGS, ROLES, Layout, guess_columns
from rmab.text.fit import fit_warnings
from rmab.text.visit_list import list_finding, list_notes, list_table

Records = str | os.PathLike[str] | pd.DataFrame
Tell = Callable[[Message], object]


class Saving(Checked):
    out: Path | None = None


class FitOptions(Checked):
    types: Whole | None = None
    seed: Seed = 0
    table: Path | None = None


def fit_records(records: Records, options: Mapping[str, Any], tell: Tell) -> Fit:
    layout, asked = _split(options, Layout, FitOptions)
    _protect(records, asked.table, "table")
    found = fit_model(_read(records, layout, tell), asked.types, asked.seed)
    how = "as asked" if asked.types else "chosen by held-out likelihood"
    tell(Message(f"Fitted {counted(len(found.model.categories), 'type')}, {how}."))
    for warning in fit_warnings(found):
        tell(Message(warning, warning=True))
    if asked.table:
        write_bytes(asked.table, excel_csv(found.table), "table")
    return found


def plan_visits(records: Records, options: Mapping[str, Any], tell: Tell) -> pd.DataFrame:
    layout, asked, saving = _split(options, Layout, ListOptions, Saving)
    _protect(records, saving.out, "out")
    history = _read(records, layout, tell)
    found = visit_list(history, learned_indices(history, asked.policy, asked.seed), asked)
    for message in (Message(list_finding(found)), *list_notes(found)):
        tell(message)
    table = list_table(found)
    if saving.out:
        write_bytes(saving.out, excel_csv(table), "out")
    return table


def _split(options: Mapping[str, Any], *kinds: type[Checked]) -> list[Any]:
    """Each kind takes the options that it knows. None means not given."""
    given = {key: value for key, value in options.items() if value is not None}
    if "month_first" in given:
        given["day_first"] = not given.pop("month_first")
    known = [name for kind in kinds for name in kind.model_fields]
    for key in given.keys() - known:
        raise InputError(unknown("option", key, known))
    return [checked(kind, {k: given[k] for k in kind.model_fields if k in given}) for kind in kinds]


def _protect(records: Records, output: Path | None, field: str) -> None:
    if (
        output
        and isinstance(records, str | os.PathLike)
        and output.resolve() == Path(records).resolve()
    ):
        raise InputError("would overwrite the records. Choose another name.", field)


def _read(records: Records, asked: Layout, tell: Tell) -> History:
    if isinstance(records, pd.DataFrame):
        sheet = sheet_of(records)
    elif isinstance(records, str | os.PathLike):
        sheet = read_sheet(read_bytes(Path(records)), asked.encoding, asked.sheet)
    else:
        raise InputError("must be a file's path or a DataFrame.", "records")
    layout = guess_columns(sheet, asked)
    guessed = {r: getattr(layout, r) for r in (*ROLES, *FLAGS) if getattr(asked, r) is None}
    if guesses := [f"{role} = {name!r}" for role, name in guessed.items() if name]:
        tell(Message(f"Guessed the columns: {', '.join(guesses)}."))
    history = read_history(sheet, layout)
    for message in (Message(history.account), *history.notes):
        tell(message)
    return history
