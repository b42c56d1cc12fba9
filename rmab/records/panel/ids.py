"""Whose row each one is."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.errors import Message, Notes, Question
from rmab.common.phrases import counted, quoted
from rmab.records import vocabulary
from rmab.records.panel.entries import Entries
from rmab.records.tables.table import Column

_SCIENTIFIC = r"\d(?:[.,](\d+)[eE]\+?|[eE]\+)(\d\d)"
_DITTO = vocabulary.DITTO.split()
_EXCEL_DIGITS = 15
_SAMPLE_ENTRIES = 20_000


def filled_down(column: Column, records: Array, beside: Column) -> Column:
    """Copy down values that stand only on a block's first row. `records` masks rows with data."""
    if (dittos := column.holds(np.asarray(column.values.isin(_DITTO)))).any():
        note = Message(f"Ditto marks in {quoted(column.name)} were read as the value above.")
        column = _copied_down(column, dittos, dittos | column.equals("")).noted(note)
    blank = column.equals("")
    if not (gaps := blank & records).any() or blank[: records.argmax() + 1].all():
        return column
    heads = np.flatnonzero(~blank)
    codes = column.codes[heads]
    twins = (np.diff(heads) == 1) & (codes[1:] == codes[:-1])
    if 2 * gaps.sum() < len(heads) or twins.any():
        return column
    once = len(heads) <= len(column.values) * max(1, len(column.parts))
    # Ids that were lost from rows in order of time would have the time of the row above.
    if not once and (beside.codes == np.roll(beside.codes, 1))[gaps].mean() > 0.5:
        return column
    text = (
        f"{quoted(column.name)} stands only on the first row of each block, so it was copied down "
        f"to {counted(int(gaps.sum()), 'row')}."
    )
    return _copied_down(column, gaps, blank).noted(Message(text, warning=not once))


def _copied_down(column: Column, gaps: Array, blank: Array) -> Column:
    above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
    return column.recoded(np.where(gaps, column.codes[above], column.codes), column.values)


def joined(columns: list[Column]) -> Column:
    """One id from several columns, such as "17 / North". It is empty if any part is."""
    for column in columns:
        _reject_rounded(column)
    whole, *others = columns
    for other in others:
        codes, pairs = pd.factorize(whole.codes.astype(np.int64) * len(other.values) + other.codes)
        first, second = (
            whole.values[pairs // len(other.values)],
            other.values[pairs % len(other.values)],
        )
        texts = (first + " / " + second).where((first != "") & (second != ""), "")
        name, notes = f"{whole.name} / {other.name}", whole.notes + other.notes
        whole = replace(whole.recoded(codes, texts), name=name, notes=notes)
    return whole


def _reject_rounded(column: Column) -> None:
    rounded = np.array(column.values.str.fullmatch(_SCIENTIFIC))
    for at in np.flatnonzero(rounded).tolist():
        if parts := re.fullmatch(_SCIENTIFIC, column.values[at]):
            rounded[at] = len(parts[1] or "") < int(parts[2])
    long = np.asarray(column.values.str.fullmatch(rf"\d{{{_EXCEL_DIGITS + 1},}}"))
    tails, last_kept = (
        column.values[long].str[part]
        for part in (slice(_EXCEL_DIGITS, None), slice(_EXCEL_DIGITS - 3, _EXCEL_DIGITS))
    )
    # Five zeros in all would be a rare chance.
    if set(zeros := "".join(tails)) == {"0"} and len(zeros) >= 5 and (last_kept != "000").any():
        rounded |= long
    column.reject(
        rounded,
        "is an id that a spreadsheet has rounded, so different people may now share it. Choose "
        "another column, or export again and do not save the file in a spreadsheet.",
        "id",
    )


def check_spellings(ids: Column) -> Notes:
    plain = ids.folded.str.replace(r"^0+(\d)", r"\1", regex=True).str.removesuffix(".0")
    return [
        Message(
            f"Ids that differ only in case or in zeros, such as {quoted(alike)}, are different "
            "people.",
            warning=True,
        )
        for alike in ids.values[plain.duplicated()][:1]
    ]


def shared_ids(others: Iterable[Column], entries: Entries, combining: bool) -> Notes:
    """Warn if another column splits each id's rows into the same few parts in every period.

    The parts may be people who share an id, or questions whose answers share a column.
    """
    if not entries.merged:
        return []
    bounds = np.append(entries.starts, len(entries.order))[: _SAMPLE_ENTRIES + 1]
    sizes, rows = np.diff(bounds), entries.order[: bounds[-1]]
    person = entries.person[: len(sizes)]
    for column in others:
        name, place = quoted(column.name), vocabulary.suggests(column.name, vocabulary.PLACE)
        if not 2 <= len(column.values) <= len(column.codes) / 2:
            continue
        if not place and (combining or vocabulary.suggests(column.name, vocabulary.REPEAT)):
            continue
        if (who := _split_person(column, rows, sizes, person, place)) is not None:
            text = (
                f"The id {quoted(entries.ids[who])} has rows with different values of {name} in "
                f"the same periods. If ids start again for each, give {name} as a second id column."
            )
            if place and not combining:
                one = "If they are one person's rows, say how to combine them."
                raise Question(text, "id", Message(one, "combine"))
            return [Message(text, "id", warning=True)]
    return []


def _split_person(
    column: Column, rows: Array, sizes: Array, person: Array, likely: bool
) -> int | None:
    filled = np.asarray(column.values != "")[column.codes[rows]]
    entry, width = np.repeat(np.arange(len(sizes)), sizes)[filled], len(column.values)
    codes = column.codes[rows][filled]
    kinds = np.bincount(np.unique(entry * width + codes) // width, minlength=len(sizes))
    periods, clashes = np.bincount(person), np.bincount(person, kinds > 1)
    split = clashes >= np.maximum(periods / (4 if likely else 2), min(2, periods.max()))
    if not split.any():
        return None
    pairs = np.unique(person[entry].astype(np.int64) * width + codes)
    steady = np.bincount(pairs // width, minlength=len(periods)) * periods
    # Without a telling name, each value must have one row in nearly every period.
    if likely or (kinds.sum() >= 0.98 * sizes.sum() and kinds.sum() >= 0.7 * steady.sum()):
        return int(split.argmax())
    return None
