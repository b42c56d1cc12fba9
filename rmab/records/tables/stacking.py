"""Which sheets of a workbook belong together, and reading them as one table."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, chain

import pyarrow as pa

from rmab.common.errors import Message
from rmab.common.phrases import counted, listed, quoted
from rmab.records.tables import table as sheet
from rmab.records.tables.table import Column, Part, Table
from rmab.records.tables.worksheet import Worksheet

_DATE = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d{1,4}")
_TIME_NAME = re.compile(r"date|week|month|period|time|round|wave|day")
_PERIOD_TAB = re.compile(
    r"(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|week|month|round|q\d)|\d{4}"
)
_COPY_TAB = re.compile(r"\(\d\)$|(?<![a-z])(copy|copia|copie|kopie|backup|old)(?![a-z])")
_NEARLY_ALL = 0.9
_WAY_ON = "To choose, name the sheets to read, with commas between."


def chosen_tables(tables: list[Worksheet]) -> tuple[list[Worksheet], list[Message]]:
    """The tables to read, and a word on each of the others."""
    groups: dict[frozenset[str], list[Worksheet]] = {}
    for table in [table for table in tables if table.height] or tables[:1]:
        run = (key for key, group in groups.items() if _continues(table, group[0]))
        groups.setdefault(next(run, table.titled), []).append(table)
    # The first, unless it is a cover or summary in front of a longer run of sheets.
    candidates = [group for at, group in enumerate(groups.values()) if not at or len(group) > 1]
    alike = max(candidates, key=lambda group: sum(table.height for table in group))
    kept: list[Worksheet] = []
    notes = []
    for table in sorted(alike, key=lambda each: (_named_as_copy(each), -each.height)):
        if original := next((other for other in kept if _repeats(table, other)), None):
            text = (
                f"The sheet {quoted(table.tab)} looks like a copy of rows in {quoted(original.tab)}"
            )
            notes.append(Message(f"{text}, so it was left out. {_WAY_ON}", "sheet", warning=True))
        else:
            kept.append(table)
    notes += [_other_columns(group, kept[0]) for group in groups.values() if group is not alike]
    tabs = {table.tab for table in kept}
    return [table for table in alike if table.tab in tabs], notes


def _continues(table: Worksheet, other: Worksheet) -> bool:
    """A column may be added or dropped from one month to the next."""
    fewer, more = sorted((table.titled, other.titled), key=len)
    periods = all(_PERIOD_TAB.search(each.tab.lower()) for each in (table, other))
    return fewer == more or (periods and fewer < more and 2 * len(fewer) > len(more))


def _other_columns(group: list[Worksheet], read: Worksheet) -> Message:
    names, theirs = read.names | group[0].names, group[0].titled
    differing = [name for key, name in names.items() if key in theirs ^ read.titled]
    return Message(
        f"Left out {listed([quoted(table.tab) for table in group])}, where the columns are not "
        f"those of {quoted(read.tab)}. They differ in {listed(differing)}. {_WAY_ON}",
        "sheet",
        warning=2 * len(theirs & read.titled) >= len(read.titled),
    )


def _named_as_copy(table: Worksheet) -> bool:
    return bool(_COPY_TAB.search(table.tab.lower()))


def _rows(table: Worksheet, keys: Sequence[str]) -> set[tuple[str, ...]]:
    return set(filter(any, zip(*(table.cells[key] for key in keys), strict=True)))


def _shared(table: Worksheet, other: Worksheet, keys: Sequence[str]) -> float:
    """As a share of the shorter table."""
    ours, theirs = _rows(table, keys), _rows(other, keys)
    return len(ours & theirs) / max(min(len(ours), len(theirs)), 1)


def _dated(table: Worksheet) -> list[str]:
    return [
        key
        for key, cells in table.cells.items()
        if key in table.titled and _DATE.match(next(filter(None, cells), ""))
    ]


def _repeats(table: Worksheet, other: Worksheet) -> bool:
    keys = [key for key in table.cells if key in table.titled & other.titled]
    dates = [key for key in _dated(table) if key in keys]
    if _named_as_copy(table) and not _named_as_copy(other):
        return True
    if dates:
        # An edited copy still has the same people on the same days.
        who = next((key for key in keys if key not in dates), dates[0])
        if len(_rows(table, [who])) < len(_rows(table, [who, *dates])):
            return _shared(table, other, [who, *dates]) > 0.5
    # With one row for each person, two months may well have the same rows.
    if all(_PERIOD_TAB.search(each.tab.lower()) for each in (table, other)):
        return False
    return _shared(table, other, keys) >= _NEARLY_ALL


def stacked(tables: list[Worksheet], notes: list[Message]) -> Table:
    names = {key: name for table in tables for key, name in table.names.items()}
    names |= tables[0].names
    *starts, height = accumulate((table.height for table in tables), initial=0)
    sheet.require_shape(height, len(names))
    cells = {
        name: list(chain.from_iterable(t.cells.get(key, [""] * t.height) for t in tables))
        for key, name in names.items()
    }
    tabs, parts = listed([quoted(table.tab) for table in tables]), []
    if len(tables) > 1:
        parts = [Part(t.tab, at, t.first_row) for t, at in zip(tables, starts, strict=True)]
        text = f"Read {len(tables)} sheets as one table: {tabs}."
        if partial := [
            quoted(name) for key, name in names.items() if any(key not in t.cells for t in tables)
        ]:
            text += f" Only some have {listed(partial)}, which is empty for the others."
        if not _time_tells_apart(tables):
            added = sheet.column_names([*cells, "sheet"])[-1]
            cells[added] = [table.tab for table in tables for _ in range(table.height)]
            text += f" The added column {added!r} holds each row's sheet."
        notes = [Message(text, "sheet"), *_repeated_rows(tables), *notes]
    elif any(note.field == "sheet" for note in notes):
        notes = [Message(f"Read the sheet {tabs}.", "sheet"), *notes]
    columns = {}
    for name, texts in cells.items():
        packed = pa.array(texts, pa.large_string()).dictionary_encode()
        column = Column.of(name, packed.indices.to_numpy(), packed.dictionary, tables[0].first_row)
        columns[name] = replace(column, parts=tuple(parts))
    return Table(columns, notes)


def _time_tells_apart(tables: list[Worksheet]) -> bool:
    common = frozenset.intersection(*(table.titled for table in tables))
    for key in common & {*_dated(tables[0]), *filter(_TIME_NAME.search, common)}:
        times = [_rows(table, [key]) for table in tables]
        if len(set().union(*times)) >= _NEARLY_ALL * sum(map(len, times)) > 0:
            return True
    return False


def _repeated_rows(tables: list[Worksheet]) -> list[Message]:
    """Rows may match by chance where they have no date, but hardly all of them."""
    keys = sorted(frozenset.intersection(*(table.titled for table in tables)))
    seen: set[tuple[str, ...]] = set()
    notes = []
    for table in tables:
        rows = _rows(table, keys)
        if (again := len(rows & seen)) and (again == len(rows) or _dated(table)):
            text = (
                f"The sheet {quoted(table.tab)} repeats {counted(again, 'row')} of earlier sheets"
            )
            notes.append(Message(f"{text}, and all were read. {_WAY_ON}", "sheet", warning=True))
        seen |= rows
    return notes
