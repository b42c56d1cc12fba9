"""Which period each row belongs to."""

from dataclasses import dataclass

import numpy as np

from rmab.files.sheet import Column
from rmab.model.arrays import Array
from rmab.model.domain import Period
from rmab.records import values
from rmab.records.dates import parse_dates, without_clock
from rmab.records.layout import Grouping, Layout

_COUNTER = r"^(week|wk|w|month|day|period|step|t)[ _.]*(\d+)$"
_COMPACT_DATE = r"(19|20)\d\d[01]\d[0-3]\d"
_EXCEL_SERIAL = r"^([2-6][0-9]{4})(?:[.,][0-9]+)?$"
_EXCEL_EPOCH = np.datetime64("1899-12-30")
_UNITS: tuple[Period, ...] = ("week", "month", "day")
_LAST_OF_A_YEAR = (12, 52, 53)
_DAYS_FROM_MONDAY = 3  # of 1 January 1970


@dataclass(frozen=True)
class Periods:
    of_row: Array  # consecutive periods have consecutive numbers, from 0; -1 for an empty cell
    unit: Period
    first: str
    last: str
    following: str
    note: str | None = None


def _counters(column: Column) -> Column:
    """With "Week 3" as "3"."""
    counted = column.folded.str.replace(_COUNTER, r"\2", regex=True)
    return column.respelt(counted)


def _from_serials(column: Column) -> Column:
    """A column called "date" that holds Excel's day numbers, with those written as dates."""
    if "date" not in column.name.lower():
        return column
    days = column.values.str.extract(_EXCEL_SERIAL, expand=False).astype(float).to_numpy()
    if np.isnan(days).all():
        return column
    dates = (_EXCEL_EPOCH + np.nan_to_num(days).astype("timedelta64[D]")).astype(str)
    spelt = column.values.where(np.isnan(days), dates)
    return column.respelt(spelt)


def holds_dates(column: Column) -> bool:
    """By the majority of rows, so that one wrong cell is reported as such."""
    counters = _counters(_from_serials(column))
    rows, filled = np.bincount(counters.codes), ~values.among(counters, values.MISSING)
    numeric = np.asarray(counters.values.str.fullmatch(r"[-+]?\d*[.,]?\d+"))
    numeric = numeric & ~np.asarray(counters.values.str.fullmatch(_COMPACT_DATE))
    return bool(rows[numeric].sum() <= rows[filled].sum() / 2)


def read_periods(column: Column, layout: Layout, decimal_comma: bool) -> Periods:
    if holds_dates(column):
        return _dated(column, layout)
    counters = _counters(column)
    filled = np.asarray(counters.values != "")
    times = values.numbers(counters, decimal_comma)
    counters.reject(filled & np.isnan(times), "is not a number, as the other times are. Fix it.")
    distinct = np.unique(times[filled])
    steps, note = np.diff(distinct), None
    if len(steps) and not np.allclose(steps, steps[0]):
        at = int(steps.argmax())
        note = (
            f"The times are unevenly spaced: {distinct[at]:.15g} is followed by "
            f"{distinct[at + 1]:.15g}. Each distinct time still counts as one period."
        )
        if distinct[0] == 1 and distinct[-1] in _LAST_OF_A_YEAR:
            note += " If the numbers start again at New Year, the order is wrong: use dates."
    named = [unit for unit in _UNITS if unit in column.name.lower()]
    unit: Period = named[0] if named else "period"
    numbered = np.where(filled, distinct.searchsorted(times), -1).astype(np.int32)
    first, last = (f"{unit} {time:.15g}" for time in distinct[[0, -1]])
    return Periods(numbered[counters.codes], unit, first, last, f"the {unit} after {last}", note)


def _dated(column: Column, layout: Layout) -> Periods:
    column = without_clock(_from_serials(column))
    days, monthly = parse_dates(column, layout.day_first)
    unit: Grouping = layout.period or ("month" if monthly else "week")
    filled = ~np.isnat(days)
    kind = "datetime64[M]" if unit == "month" else "datetime64[D]"
    starts = days[filled].astype(kind).astype(int)
    if unit == "week":
        starts -= (starts + _DAYS_FROM_MONDAY) % 7
    numbered = np.full(len(days), -1, dtype=np.int32)
    length, prefix = (7, "the week of ") if unit == "week" else (1, "")
    numbered[filled] = (starts - starts.min()) // length
    ends = np.array([starts.min(), starts.max(), starts.max() + length]).astype(kind)
    first, last, following = (f"{prefix}{start}" for start in ends)
    return Periods(numbered[column.codes], unit, first, last, following)
