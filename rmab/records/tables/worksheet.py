"""Finding the table in one sheet of a workbook, with its merged cells."""

from collections.abc import Sequence
from dataclasses import dataclass

from rmab.records.tables.table import HEADER_SEARCH_ROWS, column_names, find_header, fold

Merged = tuple[tuple[int, int], tuple[int, int]]  # the first and last cell, as (row, column)


@dataclass(frozen=True)
class Worksheet:
    tab: str
    names: dict[str, str]  # by key: the folded name, so that sheets can be compared
    cells: dict[str, list[str]]  # by key
    titled: frozenset[str]  # the keys of the columns that have a header
    first_row: int
    height: int


def table_in(
    tab: str, rows: list[list[str]], merged: Sequence[Merged], narrowest: int
) -> Worksheet | None:
    while rows and not any(rows[-1]):
        rows.pop()
    if (found := find_header(rows[:HEADER_SEARCH_ROWS], narrowest)) is None:
        return None
    merged = [each for each in merged if each[0][0] < len(rows) and each[0][1] < len(rows[0])]
    last, header = _two_row_header(rows, found, merged) or (found, rows[found])
    for (top, left), (bottom, _) in merged:
        for row in rows[top + 1 : bottom + 1] if top > last else ():
            row[left] = rows[top][left]
    body, names, cells, titled = rows[last + 1 :], {}, {}, set()
    for at, name in enumerate(column_names(header)):
        column = [row[at] for row in body]
        if header[at] or any(column):
            key = name + "\n" if fold(name) in names else fold(name)
            names[key], cells[key] = name, column
            if header[at]:
                titled.add(key)
    return Worksheet(tab, names, cells, frozenset(titled), last + 2, len(body))


def _two_row_header(
    rows: list[list[str]], found: int, merged: Sequence[Merged]
) -> tuple[int, list[str]] | None:
    """The lower row and the names of a header over two rows. `found` may be either row."""
    for top in (found, found - 1):
        spans = [(a, b) for (row, a), (end, b) in merged if row == end == top and rows[top][a]]
        if not spans or top + 1 == len(rows):
            continue
        upper, lower = list(rows[top]), rows[top + 1]
        alone = sum(map(bool, upper)) == 1
        is_title = alone and not any(lower[: spans[0][0]])
        spanned = {at for a, b in spans for at in range(a, min(b + 1, len(upper)))}
        under_plain = any(upper[at] and lower[at] for at in set(range(len(upper))) - spanned)
        is_data = top == found and under_plain and any(cell[:1].isdigit() for cell in lower)
        if is_title or is_data or not any(all(lower[a : a + 2]) for a, _ in spans):
            continue
        for a, b in spans:
            upper[a : b + 1] = [upper[a]] * len(upper[a : b + 1])
        pairs, named = list(zip(upper, lower, strict=True)), [cell for cell in lower if cell]
        if len(set(named)) == len(named) and all(low for high, low in pairs if high):
            if not any(cell[0].isdigit() for cell in named):
                return top + 1, lower  # it names every column by itself
            if top < found:
                continue
        return top + 1, [low if high == low else f"{high} {low}".strip() for high, low in pairs]
    return None
