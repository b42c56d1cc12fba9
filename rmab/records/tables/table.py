"""A user's table as text. Each distinct value is held, and later parsed, only once."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message
from rmab.common.phrases import quoted, unknown
from rmab.records.tables.folding import composed, fold_all
from rmab.records.tables.folding import fold as fold

MAX_UNPACKED_BYTES = 300_000_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 60_000_000
HEADER_SEARCH_ROWS = 60
NO_TABLE = (
    "No table was found in the file. It needs a header row and columns for an id, a time, a "
    "state and an intervention, saved as CSV, TSV, Excel, ods, SPSS, Stata or Parquet."
)
_PADDING = " \t\r\n\u00a0\u202f\u200b\ufeff"


@dataclass(frozen=True)
class Part:
    """The rows that one sheet of a workbook gave, where several were read as one table."""

    tab: str
    start: int  # in the whole table
    first_row: int  # as that sheet numbers it


@dataclass(frozen=True)
class Column:
    name: str
    codes: Array  # [row]: a position in `values`
    values: "pd.Index[str]"  # trimmed, distinct, and "" for an empty cell
    first_row: int  # as a spreadsheet numbers it
    order: tuple[str, ...] = ()  # the labels as the file ranks them, which may be best first
    parts: tuple[Part, ...] = ()
    notes: tuple[Message, ...] = ()  # what was mended in it

    @classmethod
    def of(
        cls, name: str, codes: Array, values: "Sequence[str] | pd.Index[str]", first_row: int
    ) -> "Column":
        """Build a column, without the values that no row uses. A code of -1 is an empty cell."""
        given = values if isinstance(values, pa.Array) else pd.Series(values, dtype="str")
        texts = pa.chunked_array([_large_text(given), _large_text([""])]).combine_chunks()
        used = np.zeros(len(texts), dtype=bool)
        used[codes] = True
        merged = _tidied(texts.filter(used)).dictionary_encode()
        recoded = np.zeros(len(texts), dtype=np.min_scalar_type(-len(texts)))
        recoded[used] = merged.indices.to_numpy()
        return cls(name, recoded[codes], pd.Index(merged.dictionary.to_pandas()), first_row)

    def ranked(self, labels: Sequence[str]) -> "Column":
        """A copy whose order is that of these labels, as far as the column holds them."""
        tidy = dict.fromkeys(_tidied(_large_text(labels)).to_pylist())
        return replace(self, order=tuple(each for each in tidy if each and each in self.values))

    def recoded(self, codes: Array, values: "Sequence[str] | pd.Index[str]") -> "Column":
        """The same rows, from the same places in the file, with other contents."""
        fresh = Column.of(self.name, codes, values, self.first_row)
        return replace(self, codes=fresh.codes, values=fresh.values)

    def only(self, rows: Array) -> "Column":
        """A copy in which the rows outside this mask are empty."""
        return self if rows.all() else self.recoded(np.where(rows, self.codes, -1), self.values)

    def noted(self, note: Message) -> "Column":
        return replace(self, notes=(*self.notes, note))

    @cached_property
    def folded(self) -> "pd.Index[str]":
        return fold_all(self.values)

    def equals(self, text: str) -> Array:
        return self.holds(np.asarray(self.values == text))

    def holds(self, which_values: Array) -> Array:
        """Turn a mask over the values into a mask over the rows."""
        return which_values[self.codes] if which_values.any() else np.zeros(len(self.codes), bool)

    def respelt(self, values: "pd.Index[str]") -> "Column":
        return self if values.equals(self.values) else self.recoded(self.codes, values)

    def row_name(self, row: int) -> str:
        """A row's place in the file, such as "12", or "12 of sheet 'Feb'"."""
        for part in reversed(self.parts):
            if row >= part.start:
                return f"{row - part.start + part.first_row:,} of sheet {quoted(part.tab)}"
        return f"{row + self.first_row:,}"

    def place(self, row: int) -> str:
        return f"Row {self.row_name(row)}, column {quoted(self.name)}"

    def reject(
        self,
        bad_values: Array,
        problem: str,
        field: str | None = None,
        kind: type[InputError] = InputError,
    ) -> None:
        """Raise for the first row that holds one of these values, if any does."""
        if len(rows := np.flatnonzero(self.holds(bad_values))):
            more = f" ({len(rows):,} rows have this problem.)" if len(rows) > 1 else ""
            value = quoted(self.values[self.codes[rows[0]]])
            raise kind(f"{self.place(rows[0])}: {value} {problem}{more}", field)


@dataclass(frozen=True)
class Table:
    columns: dict[str, Column]
    notes: list[Message] = field(default_factory=list)
    decimal_comma: bool = False  # the file's separator suggests it
    takes: str | None = None  # the option that this format of file has: "encoding" or "sheet"

    @property
    def rows(self) -> int:
        return len(next(iter(self.columns.values())).codes)

    def has(self, name: str) -> bool:
        """Whether a column has this title, whatever its letter case."""
        return name in self.columns or fold(name) in map(fold, self.columns)

    def column(self, name: str, field: str | None = None) -> Column:
        if name in self.columns:
            return self.columns[name]
        for title, column in self.columns.items():
            if fold(title) == fold(name):
                return column
        raise InputError(unknown("column", name, self.columns), field)

    def preview(self, rows: int) -> pd.DataFrame:
        return pd.DataFrame({name: c.values[c.codes[:rows]] for name, c in self.columns.items()})


def _large_text(texts: object) -> pa.Array:
    found = texts if isinstance(texts, pa.Array) else pa.array(texts)
    whole = found.combine_chunks() if isinstance(found, pa.ChunkedArray) else found
    return whole.cast(pa.large_string()).fill_null("")


def _tidied(texts: pa.Array) -> pa.Array:
    """Remove padding and a spreadsheet's ="..." guard, and store accents in one way."""
    texts = pc.utf8_trim(texts, _PADDING)
    if pc.any(pc.starts_with(texts, '="')).as_py():
        texts = pc.replace_substring_regex(texts, r'^="([^"]*)"$', r"\1")
    if pc.all(pc.string_is_ascii(texts)).as_py() is False:
        texts = _large_text([composed(text) for text in texts.to_pylist()])
    return texts


def find_header(rows: Sequence[Sequence[str]], narrowest: int) -> int | None:
    """The first row that is nearly as full as the fullest. Titles and notes above it are not."""
    filled = [sum(bool(cell.strip(_PADDING)) for cell in row) for row in rows]
    if (most := max(filled, default=0)) < narrowest:
        return None
    needed = max(min(4, most), most // 2)
    return next(at for at, count in enumerate(filled) if count >= needed)


def column_names(header: Sequence[str]) -> list[str]:
    names: dict[str, None] = {}
    for position, cell in enumerate(header, 1):
        name = " ".join(composed(cell).strip(_PADDING).split()) or f"column {position}"
        while name in names:
            name = f"{name} (column {position})"
        names[name] = None
    return list(names)


def require_shape(rows: int, columns: int) -> None:
    _require_at_most(rows, MAX_ROWS, "rows", "Keep the recent periods only.")
    _require_at_most(columns, MAX_COLUMNS, "columns", "Remove those that are not needed.")
    require_cells(rows * columns)


def require_cells(cells: int) -> None:
    _require_at_most(cells, MAX_CELLS, "cells", "Remove the columns that are not needed.")


def _require_at_most(count: int, limit: int, what: str, fix: str) -> None:
    if count > limit:
        raise InputError(f"The table has {count:,} {what}, past the limit of {limit:,}. {fix}")


def require_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The file unpacks to {size / 1e6:,.0f} MB, past the limit of "
            f"{MAX_UNPACKED_BYTES / 1e6:,.0f} MB. Save the four columns alone, as CSV."
        )
