"""Several time columns, such as a year and a week, joined as one that spells out the time."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rmab.common.errors import Question
from rmab.common.phrases import joined, quoted
from rmab.records import vocabulary
from rmab.records.tables import values
from rmab.records.tables.table import Column
from rmab.records.time import clocks
from rmab.records.time.dates import full_year, looks_dated, month_number
from rmab.records.time.scale import YEAR, unit_in

_LONGEST_FIRST = ("year", "quarter", "month", "fortnight", "week", "day", "round")
_WEEKS_IN_A_MONTH = 6


def join_times(columns: Sequence[Column]) -> Column:
    """Join the parts of a time. A row is empty if any part is. Whole dates need no other part."""
    columns = [_without_missing(column) for column in columns]
    if len(columns) == 1:
        return columns[0]
    if len(dated := [column for column in columns if looks_dated(column)]) == 1:
        return dated[0]
    parts = {_part(column): column for column in columns}
    if dated or len(parts) < len(columns) or ("round" in parts and "year" not in parts):
        raise Question(
            f"It is not clear how {joined([quoted(column.name) for column in columns])} make up "
            "one time. Choose one column of dates, or a year with its week, month or quarter.",
            "time",
        )
    order = [part for part in _LONGEST_FIRST if part in parts]
    numbers = {part: _numbers(parts[part], part) for part in order}
    codes = np.zeros(len(columns[0].codes), dtype=np.int64)
    for column in columns:
        codes, _ = pd.factorize(codes * len(column.values) + column.codes)
    rows = np.zeros(codes.max() + 1, dtype=np.intp)
    rows[codes] = np.arange(len(codes))
    of_year = max(numbers.get("week", [0])) > _WEEKS_IN_A_MONTH
    times = ({part: numbers[part][parts[part].codes[row]] for part in order} for row in rows)
    texts = ["" if min(time.values()) < 0 else _spelt(time, of_year) for time in times]
    name = " + ".join(parts[part].name for part in order)
    return Column.of(name, codes, texts, columns[0].first_row)


def _without_missing(column: Column) -> Column:
    short = np.flatnonzero((column.values.str.len() <= 4) & (column.values != ""))
    missing = np.zeros(len(column.values), dtype=bool)
    missing[short] = column.values[short].str.lower().isin(values.MISSING)
    return column.only(~column.holds(missing)) if missing.any() else column


def _part(column: Column) -> str:
    if clocks.mostly(column, YEAR):
        return "year"
    first = next(iter(clocks.sample(column)), "")
    if first.isalpha() and month_number(first):
        return "month"
    of_year = re.sub("of (the )?month", "", " ".join(vocabulary.words(column.name)))
    return unit_in(first) or unit_in(of_year) or "round"


def _numbers(column: Column, part: str) -> list[int]:
    """The number in each distinct value; -1 if it is empty."""

    def number(text: str) -> int:
        if found := re.fullmatch(r"\D*(\d{1,4})(?:[.,]0+)?\D*", text):
            return full_year(found[1]) if part == "year" else int(found[1])
        return (month_number(text.rstrip(".")) if part == "month" else 0) or -1

    found = [number(text) for text in column.folded.tolist()]
    bad = (np.array(found) < 0) & np.asarray(column.values != "")
    column.reject(bad, f"is not the number of a {part}. Fix it, or choose other columns.", "time")
    return found


def _spelt(time: dict[str, int], week_of_year: bool) -> str:
    if {"year", "month", "day"} <= time.keys():
        return f"{time['year']}-{time['month']:02}-{time['day']:02}"
    if "year" in time and week_of_year:
        # A week that spans New Year is numbered in one year, whichever month its day is in.
        week, month = time["week"], time.get("month")
        shift = (month == 12 and week == 1) - (month == 1 and week >= 52)
        return f"{time['year'] + shift} week {week}"
    kept = {part: n for part, n in time.items() if part != "quarter" or "month" not in time}
    if "year" in kept and len(kept) == 2:
        return "{} {} {}".format(kept.pop("year"), *kept.popitem())
    return " ".join(f"{part} {number}" for part, number in kept.items())
