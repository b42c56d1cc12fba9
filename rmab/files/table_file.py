"""From a file's bytes to a sheet. The kind of file is told from its content, not its name."""

import pandas as pd

from rmab.errors import InputError
from rmab.files.binary_file import read_parquet, read_workbook
from rmab.files.encoding import require_size
from rmab.files.sheet import Column, Sheet, as_text, column_names, require_shape
from rmab.files.text_file import read_text


def read_sheet(data: bytes, encoding: str | None = None, tab: str | None = None) -> Sheet:
    require_size(len(data))
    if not data or data.isspace():
        raise InputError("The file is empty. Choose one that holds the records.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old or password-protected workbook. Save it as xlsx or CSV.")
    if data.startswith(b"PK\3\4"):
        found = read_workbook(data, tab)
    else:
        found = read_parquet(data) if data.startswith(b"PAR1") else read_text(data, encoding)
    if not found.rows:
        raise InputError("The file has a header but no rows. Add one for each person and period.")
    return found


def sheet_of(table: pd.DataFrame) -> Sheet:
    """A DataFrame, read as a file would be. A named index counts as a column."""
    if any(name is not None and name not in table for name in table.index.names):
        table = table.reset_index()
    require_shape(*table.shape)
    if table.empty:
        raise InputError("The table is empty. Give one row for each person and period.")
    columns = {}
    for at, name in enumerate(column_names([as_text(title) for title in table.columns])):
        codes, values = table.iloc[:, at].factorize()
        columns[name] = Column.of(name, codes, [as_text(value) for value in values], 1)
    return Sheet(columns)
