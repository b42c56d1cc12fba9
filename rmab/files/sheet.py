"""A user's table as text. Each distinct value is held, and later parsed, only once."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from rmab.errors import InputError, Message
from rmab.model.arrays import Array
from rmab.phrases import quoted, unknown

MAX_UNPACKED_BYTES = 300_000_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 200
MAX_CELLS = 60_000_000
HEADER_SEARCH_ROWS = 60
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

    @classmethod
    def of(
        cls, name: str, codes: Array, values: "Sequence[str] | pd.Index[str]", first_row: int
    ) -> "Column":
        """A code of -1 is an empty cell. Values that no row uses are forgotten."""
        texts = pd.concat([pd.Series(values, dtype="str"), pd.Series([""])], ignore_index=True)
        used = np.zeros(len(texts), dtype=bool)
        used[codes] = True
        trimmed = texts[used].str.strip(_PADDING).str.replace(r'^="([^"]*)"$', r"\1", regex=True)
        merged, distinct = trimmed.factorize()
        recoded = np.zeros(len(texts), dtype=np.min_scalar_type(-len(texts)))
        recoded[used] = merged
        return cls(name, recoded[codes], pd.Index(distinct), first_row)

    def recoded(self, codes: Array, values: "Sequence[str] | pd.Index[str]") -> "Column":
        """The same rows, from the same places in the file, with other contents."""
        fresh = Column.of(self.name, codes, values, self.first_row)
        return replace(self, codes=fresh.codes, values=fresh.values)

    def only(self, rows: Array) -> "Column":
        """With every other row emptied."""
        return self.recoded(np.where(rows, self.codes, -1), self.values)

    @property
    def folded(self) -> "pd.Index[str]":
        return self.values.str.lower().str.replace(r"\s+", " ", regex=True)

    def equals(self, text: str) -> Array:
        return self.holds(np.asarray(self.values == text))

    def holds(self, which_values: Array) -> Array:
        """For each row, from a mask over the values."""
        return which_values[self.codes] if which_values.any() else np.zeros(len(self.codes), bool)

    def respelt(self, values: "pd.Index[str]") -> "Column":
        if values.equals(self.values):
            return self
        return self.recoded(self.codes, values)

    def row_name(self, row: int) -> str:
        """Such as "12", or "12 of sheet 'Feb'"."""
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
class Sheet:
    columns: dict[str, Column]
    notes: list[Message] = field(default_factory=list)
    decimal_comma: bool = False  # the file's separator suggests it

    @property
    def rows(self) -> int:
        return len(next(iter(self.columns.values())).codes)

    def column(self, name: str, field: str | None = None) -> Column:
        if name in self.columns:
            return self.columns[name]
        for title, column in self.columns.items():
            if fold(title) == fold(name):
                return column
        raise InputError(unknown("column", name, self.columns), field)

    def preview(self, rows: int) -> pd.DataFrame:
        return pd.DataFrame({name: c.values[c.codes[:rows]] for name, c in self.columns.items()})


def fold(text: str) -> str:
    return " ".join(text.lower().split())


def find_header(rows: Sequence[Sequence[str]]) -> int | None:
    """The first row that is nearly as full as the fullest. Titles and notes above it are not."""
    filled = [sum(bool(cell.strip(_PADDING)) for cell in row) for row in rows]
    if (most := max(filled, default=0)) < 3:
        return None
    needed = max(min(4, most), most // 2)
    return next(at for at, count in enumerate(filled) if count >= needed)


def column_names(header: Sequence[str]) -> list[str]:
    names: list[str] = []
    for position, cell in enumerate(header, 1):
        name = " ".join(cell.strip(_PADDING).split()) or f"column {position}"
        while name in names:
            name = f"{name} (column {position})"
        names.append(name)
    return names


def require_shape(rows: int, columns: int) -> None:
    for count, limit, what, fix in (
        (rows, MAX_ROWS, "rows", "Keep the recent periods only."),
        (columns, MAX_COLUMNS, "columns", "Give one row for each person and period."),
        (rows * columns, MAX_CELLS, "cells", "Remove the columns that are not needed."),
    ):
        if count > limit:
            raise InputError(f"The table has {count:,} {what}, past the limit of {limit:,}. {fix}")


def no_table() -> InputError:
    return InputError(
        "No table was found in the file. It needs a header row and columns for an id, a time, a "
        "state and an intervention, saved as CSV, TSV, xlsx or Parquet."
    )


def as_text(cell: object) -> str:
    if isinstance(cell, float):
        return "" if cell != cell else str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, datetime.date):
        return cell.isoformat()
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    return "" if cell is None else str(cell)
