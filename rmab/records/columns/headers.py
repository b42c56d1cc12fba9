"""Tables of other shapes, made into one row for each person and period."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from rmab.common.errors import Message
from rmab.records import vocabulary
from rmab.records.columns.wide import lengthened
from rmab.records.options import RecordOptions
from rmab.records.tables import values
from rmab.records.tables.table import Column, Part, Table, column_names, fold

_MAX_EXTRA_HEADERS = 3
_SAMPLE_ROWS = 40
_MAX_LETTERS = 9  # in a date or a code, such as 5 September 2026
_PLAIN_WORDS = frozenset(map(fold, values.YES + values.NO))
_NO_VALUE = frozenset(values.MISSING)


def reshaped(table: Table, options: RecordOptions) -> Table:
    return lengthened(_with_tabs(without_extra_headers(table)), options)


def without_extra_headers(table: Table) -> Table:
    for _ in range(_MAX_EXTRA_HEADERS):
        if not _opens_with_header(table):
            break
        table = _without_first_row(table)
    return table


@dataclass(frozen=True)
class _Top:
    first: str
    below: list[str]

    @classmethod
    def of(cls, column: Column) -> "_Top":
        first, *below = column.values.take(column.codes[:_SAMPLE_ROWS]).tolist()
        return cls(first, [cell for cell in below if cell])


def _is_data(cell: str) -> bool:
    """Whether a cell is a number, a date, a code, or yes or no."""
    letters = sum(map(str.isalpha, cell))
    return (letters <= _MAX_LETTERS and bool(re.search(r"\d", cell))) or fold(cell) in _PLAIN_WORDS


def _opens_with_header(table: Table) -> bool:
    """Whether the first row holds tags, or words where the rows below hold data."""
    tops = [_Top.of(column) for column in table.columns.values()]
    tops = [t for t in tops if t.below and fold(t.first) not in _NO_VALUE]
    tops = [top for top in tops if not re.fullmatch(vocabulary.ERROR, top.first)]
    if len(tops) > 1 and all(re.match(r"#[a-z]", top.first) for top in tops):
        return True
    votes = Counter(
        _is_data(top.first) for top in tops if sum(map(_is_data, top.below)) >= 0.7 * len(top.below)
    )
    return votes[False] > max(1, votes[True])


def _without_first_row(table: Table) -> Table:
    """Drop a further header row, from each of a workbook's sheets that has it."""
    columns = list(table.columns.values())
    parts = columns[0].parts
    repeats = [all(c.codes[part.start] == c.codes[0] for c in columns) for part in parts]
    dropped = [part.start for part, again in zip(parts, repeats, strict=True) if again] or [0]
    moved = tuple(
        Part(part.tab, part.start - before, part.first_row + again)
        for part, again, before in zip(parts, repeats, accumulate([0, *repeats]), strict=False)
    )
    titles = _joined_titles(list(table.columns), [c.values[c.codes[0]] for c in columns])
    shorter = {
        title: replace(
            column.recoded(np.delete(column.codes, dropped), column.values),
            name=title,
            first_row=column.first_row + 1,
            parts=moved,
        )
        for title, column in zip(titles, columns, strict=True)
    }
    note = Message(f"Row {columns[0].row_name(0)} was read as a further header, not as a record.")
    return replace(table, columns=shorter, notes=[*table.notes, note])


def _joined_titles(upper: list[str], lower: list[str]) -> list[str]:
    """Join two rows of titles, where "Week 1" stands over "listened" and "visited"."""
    if 3 * len(set(lower) - {""}) > 2 * len(list(filter(None, lower))):
        return upper
    bare = (re.sub(r"^column \d+$| \(column \d+\)$", "", title) for title in upper)
    spread: list[str] = []
    for title in bare:
        spread.append(title or "".join(spread[-1:]))
    pairs = zip(lower, spread, strict=True)
    return column_names([f"{low} {up}" if low != up else up for low, up in pairs])


def _with_tabs(table: Table) -> Table:
    """Add a column of the sheets' names, which may be the centre or the time."""
    first = next(iter(table.columns.values()))
    if len(first.parts) < 2 or table.has("sheet"):
        return table
    sizes = np.diff([*(part.start for part in first.parts), table.rows])
    tabs = first.recoded(np.repeat(np.arange(len(sizes)), sizes), [p.tab for p in first.parts])
    return replace(table, columns=table.columns | {"sheet": replace(tabs, name="sheet", order=())})
