"""The one way from a programme's file to its History: tables, columns, time, panel."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Protocol, TypeVar

import pandas as pd

from rmab.common.encoding import read_bytes
from rmab.common.errors import InputError, Notes, Question
from rmab.model.options import FilePath
from rmab.records import answers
from rmab.records.answers import Answers
from rmab.records.columns.conditions import select_rows
from rmab.records.columns.detect import detect_columns, detection_notes, require_columns
from rmab.records.columns.headers import reshaped
from rmab.records.columns.log_file import read_log
from rmab.records.history import History
from rmab.records.options import RecordOptions
from rmab.records.panel.assemble import Assembled, assemble
from rmab.records.panel.contacts import seems_on_contact
from rmab.records.tables.table import Column, Table
from rmab.records.tables.table_file import read_table, table_of

T = TypeVar("T")
Source = FilePath | pd.DataFrame | bytes


class Memory(Protocol):
    def __call__(self, stage: str, inputs: object, compute: Callable[[], T], /) -> T:
        """Compute a stage's result, or give it again if the inputs are as they were."""


@dataclass(frozen=True)
class Reading:
    """The result of each stage of `read` that finished, and the problem that stopped it."""

    given: RecordOptions
    options: RecordOptions  # with the columns that were detected
    table: Table | None = None
    log: Table | None = None
    notes: Notes = field(default_factory=list)
    assembled: Assembled | None = None
    found: History | None = None
    problem: InputError | None = None

    @property
    def history(self) -> History:
        """The result. Raises the problem that stopped the reading, if any did."""
        if self.found is None:
            raise self.problem or InputError("The records have not been read.")
        return self.found

    @property
    def tidy(self) -> Assembled:
        """The file's own records. Raises the problem that stopped the reading, if any did."""
        if self.assembled is None or self.problem:
            raise self.problem or InputError("The records have not been read.")
        return self.assembled

    @property
    def spare_columns(self) -> list[str]:
        """The columns that may describe people. Each part of a joined id is one."""
        ids = self.options.named("id")
        taken = self.options.interpreted - set(ids if len(ids) > 1 else ())
        return [name for name in (self.table.columns if self.table else ()) if name not in taken]

    @property
    def unused_columns(self) -> list[Column]:
        columns = self.table.columns if self.table else {}
        return [column for name, column in columns.items() if name not in self.options.used]


def forgetful(_stage: str, _inputs: object, compute: Callable[[], T], /) -> T:
    return compute()


def read(
    records: Source,
    given: RecordOptions,
    log: Source | None = None,
    saved: Answers | None = None,
    memory: Memory = forgetful,
) -> Reading:
    """Read records, and any separate log of visits. Bad input is returned as the `problem`.

    `saved` are the answers that `given` was taken from, against which the file is checked.
    `memory` must belong to these records alone.
    """
    reading = read_tidy(records, given, log, saved, memory)
    if not (assembled := reading.assembled):
        return reading
    history = memory("Finding the moves", (given, log), partial(assembled.history, reading.options))
    return replace(reading, found=history, notes=reading.notes + history.notes)


def read_tidy(
    records: Source, given: RecordOptions, log: Source | None, saved: Answers | None, memory: Memory
) -> Reading:
    """Read as far as the tidy records, which is all that a programme needs of an export."""
    reading, saved = Reading(given, given), saved or Answers()
    try:
        parse = partial(read_table, encoding=given.encoding, tab=given.sheet)
        opened = given.encoding, given.sheet
        raw = memory("Reading the file", opened, partial(_table, records, "records", parse))
        shaped = opened, given.id, given.time, given.state, given.action
        table = memory("Reading the table", shaped, partial(reshaped, raw, given))
        reading = replace(reading, table=table)
        if log is not None:
            visits = partial(_table, log, "interventions", partial(read_log, encoding=opened[0]))
            reading = replace(reading, log=memory("Reading the visits", (log, opened), visits))
        _require_saved_columns(saved, given, table, reading.log)

        tables = [table, reading.log] if reading.log else [table]
        select = partial(select_rows, tables, given.where or ())
        selections, notes = memory("Choosing the rows", (shaped, log, given.where), select)
        filters = selections[0].filters
        options = detect_columns(table, given, reading.log, filters)
        notes = [
            *detection_notes(given, options),
            *answers.new_labels(saved, table, options, reading.log),
            *notes,
        ]
        reading = replace(reading, options=options, notes=notes)

        require_columns(table, options, log is not None)
        logged = selections[1] if reading.log else None
        build = partial(assemble, selections[0], logged, time_guessed=not given.time)
        assembled = _unless_of_contacts(build, options, partial(memory, "Checking", (given, log)))
        if assembled is None:  # its periods may then be others
            reading = replace(reading, options=replace(options, observed="on_contact"))
            assembled = memory(
                "Reading the contacts", (given, log), partial(build, reading.options)
            )
        return replace(reading, assembled=assembled)
    except InputError as error:
        return replace(reading, problem=error)


def _unless_of_contacts(
    build: Callable[[RecordOptions], Assembled],
    options: RecordOptions,
    remembered: Callable[[Callable[[], Assembled]], Assembled],
) -> Assembled | None:
    """Tidy the records, or return None if they turn out to be a log of contacts."""
    try:
        assembled = remembered(partial(build, options))
    except Question as asked:
        # A person's calls may be a month apart, and grouping them by month is then the fault.
        if asked.field == "combine" and not (
            options.observed or options.period or options.action == ""
        ):
            with suppress(InputError):
                if seems_on_contact(build(replace(options, observed="on_contact")).ledger, options):
                    return None
        raise
    return None if seems_on_contact(assembled.ledger, options) else assembled


def _table(source: object, field: str, parse: Callable[[bytes], Table]) -> Table:
    if isinstance(source, pd.DataFrame):
        return table_of(source)
    if isinstance(source, str | os.PathLike):
        return parse(read_bytes(Path(source)))
    if isinstance(source, bytes):
        return parse(source)
    raise InputError("must be a file's path or a DataFrame.", field)


def _require_saved_columns(
    saved: Answers, given: RecordOptions, table: Table, log: Table | None
) -> None:
    """Ask for a log or a column that the saved answers use, if it has gone and has no successor."""
    if saved.separate_log and not log and given.action == saved.reading.action:
        text = f"{saved.source} read the visits from a file of their own. Give that file."
        raise Question(text, "interventions")
    gone = [
        message
        for message in answers.gone_columns(saved, table, log)
        if given.named(role := message.field or "") == saved.reading.named(role)
    ]
    if gone:
        raise Question(gone[0].text, gone[0].field, *gone[1:])
