"""Parting a timestamp into its date and its time of day. The date as written counts, in any zone.

Nearly every row may have its own timestamp, so nothing here loops over a column's values.
"""

import re

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.records import vocabulary
from rmab.records.tables.table import Column

EPOCH = r"1[0-9]{9}([0-9]{3}){0,3}([.,][0-9]+)?"  # seconds from 1970, or thousandths and so on
SERIAL = r"[2-6][0-9]{4}([.,][0-9]+)?"  # Excel's day numbers
COMPACT = r"((?:19|20)\d\d[01]\d[0-3]\d)[t_ ]?([0-2]\d)([0-5]\d)([0-5]\d)?z?"
DAY_SECONDS = 86_400
_EXCEL_DAYS_TO_1970 = 25_569
_ISO = r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d.*)?|"
_TIME = r"\d{1,2}:\d\d(:\d\d([.,]\d+)?)? *([ap]\.? ?m\.?)?"
_ZONE = r" *(z|[a-z]{3,4})? ?([+-]\d\d?(:?\d\d)?)?( ?[(\[].*[)\]])?$"
_WEEKDAY = r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* *"
_HOURS = r"^.*?(\d{1,2}:\d\d(?::\d\d)?)(?:[.,]\d+)? *(?:([ap])\.? ?m)?.*$"
_SAMPLE_ROWS = 1_000


def sample(column: Column) -> list[str]:
    """Some filled cells from all over the column, in lower case."""
    filled = column.codes[~column.equals("")]
    some = filled[np.linspace(0, len(filled) - 1, min(len(filled), _SAMPLE_ROWS), dtype=int)]
    return [" ".join(text.lower().split()) for text in column.values[some].tolist()]


def mostly(column: Column, pattern: str) -> bool:
    cells = sample(column)
    return 2 * sum(bool(re.fullmatch(pattern, cell)) for cell in cells) > len(cells)


def may_hold_serials(column: Column) -> bool:
    return bool(re.search(vocabulary.DATE, column.name.lower()))


def without_clock(column: Column, dated: bool = False) -> Column:
    """Cut off the time of day, and spell out the numbers that stand for dates.

    `dated` says that the column holds dates, whatever its title.
    """
    if (seconds := _counted_seconds(column, dated)) is not None:
        counted = ~np.isnan(seconds)
        codes, days = pd.factorize((seconds[counted] // DAY_SECONDS).astype(np.int64))
        recoded = len(days) + np.cumsum(~counted) - 1
        recoded[counted] = codes
        texts = [*days.astype("datetime64[D]").astype(str), *column.values[~counted]]
        column = Column.of(column.name, recoded[column.codes], texts, column.first_row)
    if _is_iso(column):
        return column.respelt(column.values.str.slice(0, 10))
    days_only = _spelt_out(column).str.replace(rf"(t|,? +(at |- )?){_TIME}{_ZONE}", "", regex=True)
    column = column.respelt(days_only.where(days_only != "", column.values))
    bare = column.folded.str.replace(_WEEKDAY, "", regex=True)
    return column.respelt(bare.where(bare != "", column.values))  # a bare "Monday" is no gap


def time_of_day(column: Column) -> Array:
    """Each row's seconds from midnight; 0 where none are written."""
    counted = _counted_seconds(column)
    if _is_iso(column):  # with the dates cut off, few values are left to parse
        column = column.respelt(column.values.str.slice(11, 22))
    elif counted is not None and not np.isnan(counted[column.values != ""]).any():
        return np.asarray((np.nan_to_num(counted) % DAY_SECONDS).astype(np.int32)[column.codes])
    texts = _spelt_out(column)
    texts = texts.where(texts.str.contains(r"\d:\d\d"), "").str.replace(
        _HOURS, r"\1 \2", regex=True
    )
    codes, clocks = texts.factorize()
    found = np.array([_seconds(str(clock)) for clock in clocks.tolist()])[codes]
    if counted is not None:
        found = np.where(np.isnan(counted), found, counted % DAY_SECONDS)
    return np.asarray(found.astype(np.int32)[column.codes])


def _is_iso(column: Column) -> bool:
    return bool(np.all(column.values.str.fullmatch(_ISO)))


def _spelt_out(column: Column) -> "pd.Index[str]":
    texts = column.values.str.lower().str.replace("\u202f", " ").str.replace("\u00a0", " ")
    if mostly(column, COMPACT):
        return texts.str.replace(f"^{COMPACT}$", r"\1 \2:\3", regex=True)
    return texts


def _seconds(clock: str) -> int:
    if not (parts := [int(part) for part in re.findall(r"\d+", clock)]):
        return 0
    hours, minutes, seconds = [*parts, 0][:3]
    if clock[-1] in "ap":
        hours = hours % 12 + 12 * (clock[-1] == "p")
    return min(3600 * hours + 60 * minutes + seconds, DAY_SECONDS - 1)


def _counted_seconds(column: Column, dated: bool = False) -> Array | None:
    """Seconds from 1970 for each value that counts them, or that is an Excel day number."""
    seconds = np.full(len(column.values), np.nan)
    if mostly(column, EPOCH):
        which = np.asarray(column.values.str.fullmatch(EPOCH))
        seconds[which] = column.values[which].str.slice(0, 10).astype("int64[pyarrow]").to_numpy()
    elif dated or may_hold_serials(column):
        which = np.asarray(column.values.str.fullmatch(SERIAL))
        days = column.values[which].str.replace(",", ".").astype("float64[pyarrow]").to_numpy(float)
        seconds[which] = np.round((days - _EXCEL_DAYS_TO_1970) * DAY_SECONDS)
    return None if np.isnan(seconds).all() else seconds
