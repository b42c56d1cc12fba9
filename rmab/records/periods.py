"""Which period each row belongs to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rmab.errors import InputError, Message
from rmab.files.sheet import Column, Sheet
from rmab.model.arrays import Array
from rmab.model.domain import Period
from rmab.phrases import quoted
from rmab.records import values
from rmab.records.dates import parse_dates, without_clock
from rmab.records.layout import Grouping, Layout

NO_TIME = -(2**30)
_COUNTER = r"^(week|wk|w|month|day|period|step|t)[ _.]*(\d+)$"
_COMPACT_DATE = r"(19|20)\d\d[01]\d[0-3]\d"
_EXCEL_SERIAL = r"^([2-6][0-9]{4})(?:[.,][0-9]+)?$"
_EXCEL_EPOCH = np.datetime64("1899-12-30")
_UNITS: tuple[Period, ...] = ("week", "month", "day")
_LAST_OF_A_YEAR = (12, 52, 53)
_DAYS_FROM_MONDAY = 3  # of 1 January 1970


@dataclass(frozen=True, eq=False)
class Periods:
    of_row: Array  # consecutive periods have consecutive numbers, from 0; -1 for an empty cell
    unit: Period
    first: str
    last: str
    following: str
    column: Column  # with dates in place of Excel's day numbers, and no clock
    day_first: bool | None = None
    times: Array | None = None  # the number that each period has in the records, unless dated
    notes: list[Message] = field(default_factory=list)
    day_of_row: Array | None = None  # orders the rows within a period

    def name(self, number: int) -> str:
        return f"{self.unit} {number + 1}"

    def locate(self, columns: Sequence[Column], layout: Layout) -> Array:
        """The period of each row of other columns, or NO_TIME."""
        numbers = [self.number_of(text) if text else NO_TIME for text in columns[0].values]
        return np.asarray(np.array(numbers)[columns[0].codes])

    def number_of(self, text: str) -> int:
        """The period that holds this time, written as the records or our messages write it."""
        typed = re.sub(r"(?i)^\s*the week of", "", text)
        cell = Column.of(self.column.name, np.zeros(1, dtype=int), [typed], 1)
        try:
            number = self._of_date(cell) if self.times is None else _of_count(cell, self.times)
        except InputError:
            number = -1
        if not 0 <= number <= self.of_row.max():
            raise InputError(
                f"{quoted(text)} is not a {self.unit} of these records. Give one from "
                f"{self.first} to {self.last}, written in that way.",
                "since",
            )
        return number

    def _of_date(self, cell: Column) -> int:
        # Read among the records' own dates, which settle whether the day comes first.
        dates = [*without_clock(_from_serials(cell)).values, *self.column.values]
        together = Column.of(cell.name, np.arange(len(dates)), dates, 1)
        days = parse_dates(together, self.day_first)[0][together.codes]
        if np.isnat(days[0]):
            return -1
        starts = _starts(days[~np.isnat(days)], self.unit)
        return int(starts[0] - starts[1:].min()) // (7 if self.unit == "week" else 1)


def _of_count(cell: Column, times: Array) -> int:
    same = times == values.numbers(_counters(cell), decimal_comma=True)[0]
    return int(same.argmax()) if same.any() else -1


def _starts(days: Array, unit: Period) -> Array:
    """The first day of each one's period, or its month, counted from 1970."""
    starts = days.astype("datetime64[M]" if unit == "month" else "datetime64[D]").astype(int)
    return np.asarray(starts - (starts + _DAYS_FROM_MONDAY) % 7 if unit == "week" else starts)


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


def read_periods(columns: Sequence[Column], layout: Layout, sheet: Sheet, ids: Column) -> Periods:
    column, decimal_comma = columns[0], sheet.decimal_comma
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
    of_row, following = numbered[counters.codes], f"the {unit} after {last}"
    notes = [Message(note, warning=True)] if note else []
    return Periods(of_row, unit, first, last, following, counters, times=distinct, notes=notes)


def _dated(column: Column, layout: Layout) -> Periods:
    column = without_clock(_from_serials(column))
    days, monthly = parse_dates(column, layout.day_first)
    unit: Grouping = layout.period or ("month" if monthly else "week")
    filled = ~np.isnat(days)
    kind = "datetime64[M]" if unit == "month" else "datetime64[D]"
    starts = _starts(days[filled], unit)
    numbered = np.full(len(days), -1, dtype=np.int32)
    length, prefix = (7, "the week of ") if unit == "week" else (1, "")
    numbered[filled] = (starts - starts.min()) // length
    ends = np.array([starts.min(), starts.max(), starts.max() + length]).astype(kind)
    first, last, following = (f"{prefix}{start}" for start in ends)
    return Periods(numbered[column.codes], unit, first, last, following, column, layout.day_first)
