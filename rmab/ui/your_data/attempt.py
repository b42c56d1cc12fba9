"""Reading an upload with the answers in the page's boxes."""

from dataclasses import replace
from functools import partial

import numpy as np

from rmab.common.errors import InputError
from rmab.model.typed_lists import number_list
from rmab.programme.exports import read_export
from rmab.programme.task import proposed_columns
from rmab.records.columns.detect import holder
from rmab.records.options import COLUMN_FIELDS, RecordOptions
from rmab.records.panel.states import is_numeric
from rmab.records.read import Reading, read
from rmab.records.tables import values
from rmab.records.tables.table import Table
from rmab.ui.your_data.upload import Upload

_FEW_LEFT = 0.1


def attempt(upload: Upload) -> Reading:
    """Read the export alone, passing over any answers from an earlier file that do not fit it."""
    log, data = upload.log[1] if upload.log else None, upload.data or b""
    given, refused = _given(upload)
    if base := upload.opened.base:
        reading = read_export(base, data, given, log, upload.remembered)
        return replace(reading, found=None, problem=refused) if refused else reading
    try_with = partial(read, data, log=log, saved=upload.saved, memory=upload.remembered)
    reading = try_with(given)
    while reading.problem and (fitting := _fitting(reading, upload)) != reading.given:
        reading = try_with(fitting)
    if reading.found and not (refused or upload.proposed):
        upload.proposed = True
        upload.answers.update(proposed_columns(reading))
        return attempt(upload)
    return replace(reading, found=None, problem=refused) if refused else reading


def _given(upload: Upload) -> tuple[RecordOptions, InputError | None]:
    """The answers as options, and the fault of any box whose text had to be left out."""
    answers = {name: upload.answers.get(name) for name in RecordOptions.declared()}
    answers |= {name: guess for name, guess in upload.accepted.items() if answers[name] is None}
    answers["encoding" if upload.is_workbook else "sheet"] = None
    for name in ("encoding", "sheet", "costs", "no_row"):
        if isinstance(typed := answers[name], str):
            answers[name] = typed.strip() or None
    refused = None
    for name in ("cuts", "rewards", "costs", "where"):
        try:
            if name in ("cuts", "rewards"):
                answers[name] = number_list(name, answers[name])
            RecordOptions.of({name: answers[name]})
        except InputError as error:
            answers[name], refused = None, refused or error
    return RecordOptions.of(answers), refused


def _fitting(reading: Reading, upload: Upload) -> RecordOptions:
    """Drop answers that name columns which this file lacks, do not suit them, or are half made."""
    given, table, log = reading.given, reading.table, reading.log
    if table is None:
        return given
    lacking = [
        role
        for role in COLUMN_FIELDS
        if not all(holder(name, table, log).has(name) for name in given.named(role))
    ]
    if lacking:  # with saved answers, the reader asks for each column's successor
        return given if upload.saved else given.without(lacking)
    return given.without(_unsuited(reading.options, table, log))


def _unsuited(options: RecordOptions, table: Table, log: Table | None) -> list[str]:
    found = []
    if options.action and options.active:
        column = holder(options.action, table, log).column(options.action)
        if values.is_flag(column) and not values.matching(column, [options.active]).any():
            found.append("active")
    if options.state:
        state, order, cuts = table.column(options.state), options.order or (), options.cuts
        if cuts and not (values.is_flag(state) or is_numeric(state, table.decimal_comma)):
            return [*found, "cuts"]
        settled = (*order, *(options.missing or ()), *(options.exit or ()), *values.MISSING)
        unplaced = np.bincount(state.codes)[~values.matching(state, settled)].sum() / table.rows
        if len(order) < 2 or (len(order) != len(cuts) + 1 if cuts else unplaced >= _FEW_LEFT):
            found.append("order")
    return found
