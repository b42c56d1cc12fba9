"""Which sheets of a workbook belong together, and reading them as one table."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, chain

import pyarrow as pa

from rmab.common.errors import Message
from rmab.common.phrases import counted, listed, quoted
from rmab.records import vocabulary
from rmab.records.tables.table import Column, Part, Table, column_names, require_shape
from rmab.records.tables.worksheet import Worksheet

_DATE = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d{1,4}")
_NEARLY_ALL = 0.9
_WAY_ON = "To choose, name the sheets to read, with commas between."


def chosen_sheets(sheets: list[Worksheet]) -> tuple[list[Worksheet], list[Message]]:
    """Choose the sheets to read, and write a note on each of the others."""
    groups: dict[frozenset[str], list[Worksheet]] = {}
    for sheet in [sheet for sheet in sheets if sheet.height] or sheets[:1]:
        run = (key for key, group in groups.items() if _continues(sheet, group[0]))
        groups.setdefault(next(run, sheet.titled), []).append(sheet)
    # The first, unless it is a cover or summary in front of a longer run of sheets.
    candidates = [group for at, group in enumerate(groups.values()) if not at or len(group) > 1]
    alike = max(candidates, key=lambda group: sum(sheet.height for sheet in group))
    kept: list[Worksheet] = []
    notes = []
    # A name only settles which of two matching sheets is the copy.
    for sheet in sorted(alike, key=lambda each: (-each.height, _named_as_copy(each))):
        if original := next((other for other in kept if _repeats(sheet, other)), None):
            text = (
                f"The sheet {quoted(sheet.tab)} looks like a copy of rows in {quoted(original.tab)}"
            )
            notes.append(Message(f"{text}, so it was left out. {_WAY_ON}", "sheet", warning=True))
        else:
            kept.append(sheet)
    notes += [_other_columns(group, kept[0]) for group in groups.values() if group is not alike]
    tabs = {sheet.tab for sheet in kept}
    return [sheet for sheet in alike if sheet.tab in tabs], notes


def _continues(sheet: Worksheet, other: Worksheet) -> bool:
    """Whether two sheets belong together. A column may come or go from one month to the next."""
    fewer, more = sorted((sheet.titled, other.titled), key=len)
    nearly = fewer < more and 2 * len(fewer) > len(more)
    return fewer == more or (nearly and _named_as_periods(sheet, other))


def _other_columns(group: list[Worksheet], read: Worksheet) -> Message:
    names, theirs = read.names | group[0].names, group[0].titled
    differing = [name for key, name in names.items() if key in theirs ^ read.titled]
    return Message(
        f"Left out {listed([quoted(sheet.tab) for sheet in group])}, where the columns are not "
        f"those of {quoted(read.tab)}. They differ in {listed(differing)}. {_WAY_ON}",
        "sheet",
        warning=2 * len(theirs & read.titled) >= len(read.titled),
    )


def _named_as_periods(*sheets: Worksheet) -> bool:
    return all(re.search(vocabulary.PERIOD_TAB, sheet.tab.lower()) for sheet in sheets)


def _named_as_copy(sheet: Worksheet) -> bool:
    return bool(re.search(vocabulary.COPY_TAB, sheet.tab.lower()))


def _rows(sheet: Worksheet, keys: Sequence[str]) -> set[tuple[str, ...]]:
    return set(filter(any, zip(*(sheet.cells[key] for key in keys), strict=True)))


def _shared(sheet: Worksheet, other: Worksheet, keys: Sequence[str]) -> float:
    """The share of the shorter sheet's rows that the other has too."""
    ours, theirs = _rows(sheet, keys), _rows(other, keys)
    return len(ours & theirs) / max(min(len(ours), len(theirs)), 1)


def _dated(sheet: Worksheet) -> list[str]:
    return [
        key
        for key, cells in sheet.cells.items()
        if key in sheet.titled and _DATE.match(next(filter(None, cells), ""))
    ]


def _repeats(sheet: Worksheet, other: Worksheet) -> bool:
    """Whether the contents show one sheet to be a copy of the other."""
    keys = [key for key in sheet.cells if key in sheet.titled & other.titled]
    dates = [key for key in _dated(sheet) if key in keys]
    if dates:
        # An edited copy still has the same people on the same days.
        others = [key for key in keys if key not in dates] or dates
        who = max(others, key=lambda key: len(_rows(sheet, [key, *dates])))
        if len(_rows(sheet, [who])) < len(_rows(sheet, [who, *dates])):
            return _shared(sheet, other, [who, *dates]) > 0.5
    # With one row for each person, two months may well have the same rows.
    if _named_as_periods(sheet, other) and not any(map(_named_as_copy, (sheet, other))):
        return False
    return _shared(sheet, other, keys) >= _NEARLY_ALL


def stacked(sheets: list[Worksheet]) -> Table:
    names = {key: name for sheet in sheets for key, name in sheet.names.items()}
    names |= sheets[0].names
    *starts, height = accumulate((sheet.height for sheet in sheets), initial=0)
    require_shape(height, len(names))
    cells = {
        name: list(chain.from_iterable(s.cells.get(key, [""] * s.height) for s in sheets))
        for key, name in names.items()
    }
    parts, notes = [], []
    if len(sheets) > 1:
        parts = [Part(s.tab, at, s.first_row) for s, at in zip(sheets, starts, strict=True)]
        text = f"Read {len(sheets)} sheets as one table: {listed([quoted(s.tab) for s in sheets])}."
        if partial := [
            quoted(name) for key, name in names.items() if any(key not in s.cells for s in sheets)
        ]:
            text += f" Only some have {listed(partial)}, which is empty for the others."
        if not _time_tells_apart(sheets):
            added = column_names([*cells, "sheet"])[-1]
            cells[added] = [sheet.tab for sheet in sheets for _ in range(sheet.height)]
            text += f" The added column {added!r} holds each row's sheet."
        notes = [Message(text, "sheet"), *_repeated_rows(sheets)]
    columns = {}
    for name, texts in cells.items():
        packed = pa.array(texts, pa.large_string()).dictionary_encode()
        column = Column.of(name, packed.indices.to_numpy(), packed.dictionary, sheets[0].first_row)
        columns[name] = replace(column, parts=tuple(parts))
    return Table(columns, notes)


def _time_tells_apart(sheets: list[Worksheet]) -> bool:
    common = frozenset.intersection(*(sheet.titled for sheet in sheets))
    for key in common & {*_dated(sheets[0]), *filter(re.compile(vocabulary.TIME).search, common)}:
        times = [_rows(sheet, [key]) for sheet in sheets]
        if len(set().union(*times)) >= _NEARLY_ALL * sum(map(len, times)) > 0:
            return True
    return False


def _repeated_rows(sheets: list[Worksheet]) -> list[Message]:
    """Warn of repeated rows. Those with no date may match by chance, but hardly all of them."""
    keys = sorted(frozenset.intersection(*(sheet.titled for sheet in sheets)))
    seen: set[tuple[str, ...]] = set()
    notes = []
    for sheet in sheets:
        rows = _rows(sheet, keys)
        if (again := len(rows & seen)) and (again == len(rows) or _dated(sheet)):
            text = (
                f"The sheet {quoted(sheet.tab)} repeats {counted(again, 'row')} of earlier sheets"
            )
            notes.append(Message(f"{text}, and all were read. {_WAY_ON}", "sheet", warning=True))
        seen |= rows
    return notes
