"""The file of a log of visits, which unlike the records may have only two columns."""

import io
import re
from dataclasses import replace

import pandas as pd

from rmab.errors import InputError
from rmab.files.encoding import decode
from rmab.files.sheet import NO_TABLE, Sheet
from rmab.files.stata_file import is_stata
from rmab.files.table_file import read_sheet, sheet_of
from rmab.files.workbook_file import is_workbook
from rmab.records.shape import without_extra_headers


def read_log(data: bytes, encoding: str | None = None) -> Sheet:
    try:
        return without_extra_headers(_any_width(data, encoding))
    except InputError as error:
        raise InputError(error.messages[0].text, "interventions") from None


def _any_width(data: bytes, encoding: str | None) -> Sheet:
    try:
        return read_sheet(data, encoding)
    except InputError as error:
        if error.messages[0].text != NO_TABLE:  # which comes after the checks on its size
            raise
    try:
        table = _two_columns(data, encoding)
    except (ValueError, OSError, StopIteration):
        table = pd.DataFrame()
    if table.shape[1] < 2:
        raise InputError("No table was found. It needs a header, and an id and a time in each row.")
    columns = sheet_of(table).columns
    return Sheet({name: replace(column, first_row=2) for name, column in columns.items()})


def _two_columns(data: bytes, encoding: str | None) -> pd.DataFrame:
    if is_workbook(data):
        return pd.read_excel(io.BytesIO(data), engine="calamine", dtype=object, na_filter=False)
    if is_stata(data):
        return pd.read_stata(io.BytesIO(data))
    if data.startswith(b"PAR1"):
        return pd.read_parquet(io.BytesIO(data))
    text = decode(data, encoding)[0]
    header = next(re.finditer(r"(?m)^[^,;\t|\n]+([,;\t|])[^,;\t|\n]*\w[^,;\t|\n]*$", text))
    return pd.read_csv(
        io.StringIO(text[header.start() :]), sep=header[1], dtype=str, na_filter=False
    )
