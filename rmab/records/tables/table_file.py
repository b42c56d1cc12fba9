"""From a file's bytes to a Table. The kind of file is told from its content, not its name."""

from dataclasses import replace

import pandas as pd

from rmab.common.cells import as_text
from rmab.common.encoding import require_size
from rmab.common.errors import InputError, Message
from rmab.common.phrases import quoted
from rmab.common.spreadsheet import unguarded
from rmab.records.tables.folding import lookalikes
from rmab.records.tables.frame import column_of
from rmab.records.tables.labelled_file import SPSS_START, STATA_START, read_spss, read_stata
from rmab.records.tables.parquet_file import read_parquet
from rmab.records.tables.table import NO_TABLE, Table, column_names, require_shape
from rmab.records.tables.text_file import read_text
from rmab.records.tables.workbook_file import is_workbook, read_workbook

NO_ROWS = "The file has a header but no rows. Add one for each person and period."
_MAX_LABELS = 50


def read_table(
    data: bytes, encoding: str | None = None, tab: str | None = None, narrowest: int = 3
) -> Table:
    """Read a file. Rows with fewer cells than `narrowest` are taken for notes, not a header."""
    require_size(len(data))
    if not data or data.isspace():
        raise InputError("The file is empty. Choose one that holds the records.")
    if is_workbook(data):
        found = replace(read_workbook(data, tab, narrowest), takes="sheet")
    elif STATA_START.match(data):
        found = read_stata(data)
    elif SPSS_START.match(data):
        found = replace(read_spss(data, encoding), takes="encoding")
    elif data.startswith(b"PAR1"):
        found = read_parquet(data)
    else:
        found = replace(read_text(data, encoding, narrowest), takes="encoding")
    if len(found.columns) < narrowest:
        raise InputError(NO_TABLE)
    if not found.rows:
        raise InputError(NO_ROWS)
    return _finished(found)


def table_of(table: pd.DataFrame) -> Table:
    """A DataFrame, read as a file would be. A named index counts as a column."""
    if any(name is not None and name not in table for name in table.index.names):
        table = table.reset_index()
    require_shape(*table.shape)
    if table.empty:
        raise InputError("The table is empty. Give one row for each person and period.")
    names = column_names([as_text(title) for title in table.columns])
    columns = {name: column_of(name, table.iloc[:, at]) for at, name in enumerate(names)}
    return _finished(Table(columns))


def _finished(found: Table) -> Table:
    """Undo our own guard against formulas, and warn of labels that will count as one."""
    columns = {name: c.respelt(unguarded(c.values)) for name, c in found.columns.items()}
    notes = list(found.notes)
    for name, column in columns.items():
        labels = column.values.tolist() if len(column.values) <= _MAX_LABELS else []
        if not "".join(labels).isascii() and (pair := lookalikes(labels)):
            text = (
                f"In the column {quoted(name)}, {quoted(pair[0])} and {quoted(pair[1])} count as "
                "one label. If they mean different things, rename one."
            )
            notes.append(Message(text, warning=True))
    return replace(found, columns=columns, notes=notes)
