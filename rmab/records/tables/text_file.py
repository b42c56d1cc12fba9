"""CSV and TSV, as people and spreadsheets save them."""

import csv
import io
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from rmab.common.encoding import decode
from rmab.common.errors import InputError, Message
from rmab.records.tables.table import (
    HEADER_SEARCH_ROWS,
    NO_TABLE,
    Column,
    Table,
    column_names,
    find_header,
    require_shape,
)

_SEPARATORS = ",;\t|"
_HEAD_BYTES = 1_000_000


def read_text(data: bytes, encoding: str | None, narrowest: int) -> Table:
    text, guessed = decode(data, encoding, ask=True)
    content = text.encode(errors="replace")  # one emoji makes a string four times as large
    del text
    if (zero := content.find(b"\0")) >= 0:
        line = content.count(b"\n", 0, zero) + 1
        raise InputError(
            f"Line {line:,} holds a zero byte, so the file is damaged or is not text. "
            "Export it again, as CSV in UTF-8."
        )
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    content = content.rstrip(b"\x1a")
    head = content[:_HEAD_BYTES].decode(errors="ignore")
    separator = max(_SEPARATORS, key=lambda each: _regularity(head, each, narrowest))
    rows, ends = _first_rows(head, separator)
    if (header := find_header(rows, narrowest)) is None:
        raise InputError(NO_TABLE)
    names, first_row = column_names(rows[header]), header + 2
    require_shape(content.count(b"\n") - header - 1, len(names))
    body = content[len(head[: ends[header]].encode()) :]
    del content
    columns = _regular_columns(body, separator, names, first_row) or _any_columns(
        body, separator, names, first_row
    )
    note = f"The file is not UTF-8, and was read as {guessed}. Check any accents."
    notes = [Message(note, "encoding", warning=True)] if guessed else []
    return Table({column.name: column for column in columns}, notes, separator == ";")


def _regular_columns(body: bytes, separator: str, names: list[str], first_row: int) -> list[Column]:
    """Parse with Arrow, which is fast but strict. Ragged or oddly quoted rows give no columns."""
    quotes = b'"' in body
    # Arrow lets an open quote run to the end. It would then swallow this empty last row.
    ending = ("" if body.endswith(b"\n") or not body else "\n") + separator * (len(names) - 1)
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(body + ending.encode() + b"\n"),
            arrow_csv.ReadOptions(column_names=names, block_size=max(2**20, 2**13 * len(names))),
            arrow_csv.ParseOptions(
                delimiter=separator, ignore_empty_lines=False, newlines_in_values=quotes
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return []
    if table.column(len(names) - 1)[-1].as_py():
        return []

    def column(at: int) -> Column | None:
        cells = table.column(at)[:-1].dictionary_encode().combine_chunks()
        if quotes and pc.any(pc.match_substring_regex(cells.dictionary, '^ +"')).as_py():
            return None  # Arrow does not see a quote that follows a space
        return Column.of(names[at], cells.indices.to_numpy(), cells.dictionary, first_row)

    with ThreadPoolExecutor(2) as pool:  # the ids take as long as the other three together
        columns = [each for each in pool.map(column, range(len(names))) if each]
    return columns if len(columns) == len(names) else []


def _any_columns(body: bytes, separator: str, names: list[str], first_row: int) -> list[Column]:
    table = _parse(body, separator, len(names), first_row)
    *columns, spare = (
        Column.of(name, cells.cat.codes.to_numpy(), cells.cat.categories, first_row)
        for name, (_, cells) in zip([*names, ""], table.items(), strict=True)
    )
    if len(overlong := np.flatnonzero(~spare.equals(""))):
        raise _too_many_cells(int(overlong[0]) + first_row, separator)
    return columns


def _first_rows(head: str, separator: str) -> tuple[list[list[str]], list[int]]:
    """The first rows of a text, and the position at which each ends."""
    source, rows, ends = io.StringIO(head), [], []
    reader = csv.reader(iter(source.readline, ""), delimiter=separator, skipinitialspace=True)
    try:
        for row in islice(reader, HEADER_SEARCH_ROWS):
            rows.append(row)
            ends.append(source.tell())
    except csv.Error:  # an endless cell: not this separator, or not a table
        pass
    return rows, ends


def _regularity(head: str, separator: str, narrowest: int) -> tuple[int, int]:
    """How many rows share one width that could hold the records, and that width."""
    widths = Counter(len(row) for row in _first_rows(head, separator)[0] if len(row) >= narrowest)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))


def _parse(body: bytes, separator: str, width: int, first_row: int) -> pd.DataFrame:
    # A made-up header and first row fix the width. pandas would take an overlong first row for
    # one with an index. That row is text, or pandas would read a column of 007s as numbers.
    header = separator.join(f"c{at}" for at in range(width + 1)).encode()
    try:
        table = pd.read_csv(
            io.BytesIO(b"\n".join([header, header, body])),
            sep=separator,
            dtype="category",
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except pd.errors.ParserError as error:
        if overlong := re.search(r"in line (\d+), saw", str(error)):
            raise _too_many_cells(int(overlong[1]) - 3 + first_row, separator) from None
        opened = re.search(r"starting at row (\d+)", str(error))
        where = f"Row {int(opened[1]) - 2 + first_row:,}" if opened else "The file"
        raise InputError(
            f'{where} opens a quote (") that never closes. Close or remove it.'
        ) from None
    return table.iloc[1:]


def _too_many_cells(row: int, separator: str) -> InputError:
    return InputError(
        f"Row {row:,} has more cells than the header. Put quotes around any value that holds "
        f"{separator!r}, or give the extra column a name."
    )
