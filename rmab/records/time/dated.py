"""Periods on the calendar: from dates, and from codes that name a month, quarter or ISO week."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Question
from rmab.common.phrases import quoted
from rmab.model.domain import Period
from rmab.records.options import TimeOptions
from rmab.records.tables.table import Column
from rmab.records.time import clocks
from rmab.records.time.calendars import GREGORIAN, Calendar, calendar_of
from rmab.records.time.dates import Dates, looks_dated, parse_dates
from rmab.records.time.rhythm import MONTHS_IN, Grid, Rhythm, choose_grid, some_people
from rmab.records.time.scale import Timeline, other_kind
from rmab.records.time.swapped import mend_swapped, swapped_back, written_in_two_ways
from rmab.records.time.time_codes import Codes, looks_coded, read_codes, unit_of, with_lost_zeros
from rmab.records.time.time_columns import YEAR

_SHORTEST_FIRST = ("day", "week", "fortnight", "month", "quarter", "year")
_ANOTHER_ERA = 40 * 365  # days


@dataclass(frozen=True)
class DateScale:
    grid: Grid
    first_day: int
    last_day: int
    day_first: bool | None = None
    swapped: bool = False

    @property
    def unit(self) -> Period:
        return self.grid.unit

    def number(self, days: Array) -> Array:
        return np.asarray(self.grid.of(days) - self.grid.of(np.array(self.first_day)))

    def name(self, number: int) -> str:
        return self.grid.name(int(self.grid.of(np.array(self.first_day))) + number)

    def locate(self, column: Column, options: TimeOptions) -> Array:
        days = self._days(column, options)
        if np.abs(days[column.values != ""] - self.first_day).min() > _ANOTHER_ERA:
            raise InputError(
                f"The dates in {quoted(column.name)} are far from the records' own, such as "
                f"{self.name(0)}. They may be in another calendar. Choose columns that use one.",
                "time",
            )
        return self.number(days)

    def _days(self, column: Column, options: TimeOptions) -> Array:
        if self.unit == "year" and clocks.mostly(column, YEAR):
            column = column.respelt(column.values.str.replace(r"^(\d{4})$", r"\1-01", regex=True))
        if looks_coded(column):
            codes = with_lost_zeros(column, read_codes(column))
            unit = unit_of(column, codes, self.unit)
            days = days_of_codes(column, codes, unit)
            if days is None or _is_longer(unit, self.unit):
                raise other_kind(column, self)
            return days + 3 * (unit == "week" and self.unit == "week")  # whichever day starts it
        if not looks_dated(column):
            raise other_kind(column, self)
        bare, by_month = clocks.without_clock(column), self.unit in MONTHS_IN
        try:
            dates = parse_dates(bare, options.day_first, by_month)
        except Question:
            if self.day_first is None:
                raise
            dates = parse_dates(bare, self.day_first, by_month)
        if dates.monthly and not by_month:
            raise other_kind(column, self)
        days = np.zeros(len(column.values), dtype=np.int64)
        days[column.codes] = self._unswapped(bare, _counted(dates))[bare.codes]
        return days

    def _unswapped(self, column: Column, days: Array) -> Array:
        plain = written_in_two_ways(column, days)
        if not (plain or self.swapped):
            return days
        other = swapped_back(days)
        inside = [(self.first_day <= each) & (each <= self.last_day) for each in (days, other)]
        if self.swapped:
            return other if inside[1].sum() + plain > inside[0].sum() else days
        if inside[1].all():
            problem = "seems to have its day and month swapped by a spreadsheet. Check the dates."
            column.reject(~inside[0] & np.asarray(column.values != ""), problem)
        return days


def read_dates(column: Column, options: TimeOptions, ids: Column) -> Timeline:
    notes = []
    if clocks.mostly(column, clocks.EPOCH):
        notes.append(Message(f"{quoted(column.name)} counts from 1970. Its days are those of UTC."))
    column = clocks.without_clock(column)
    dates = parse_dates(column, options.day_first, options.period in MONTHS_IN)
    if dates.monthly and dates.calendar.own_months:
        dates = parse_dates(column, options.day_first, by_month=True)
    days, unit = _counted(dates), options.period
    swaps: list[Message] = []
    if dates.calendar is not GREGORIAN:
        notes.append(_calendar_note(column, dates.calendar, "month" if dates.monthly else unit))
    elif not dates.monthly:
        days, swaps = mend_swapped(column, days, ids, options.day_first is not None)
    rhythm = _rhythm(column, days, ids)
    if dates.monthly and unit is None and (not len(rhythm.gaps) or rhythm.gaps.min() < 80):
        unit = "month"
    grid, said = choose_grid(rhythm, unit, options.week_starts, int(days.min()))
    scale = DateScale(grid, int(days.min()), int(days.max()), dates.day_first, bool(swaps))
    return Timeline(scale, column, scale.number(days), notes + swaps + said, days)


def days_of_codes(column: Column, codes: Codes, unit: Period) -> Array | None:
    """The first day of each; None if the calendar has no such periods."""
    if unit == "week":
        try:
            pairs = zip(codes.year.tolist(), codes.number.tolist(), strict=True)
            mondays = [date.fromisocalendar(year, week, 1) for year, week in pairs]
        except ValueError:
            return None
        return np.array(mondays, "datetime64[D]").astype(np.int64)
    if unit not in ("day", "month", "quarter") or (unit, codes.number.max()) == ("month", 13):
        return None
    months = MONTHS_IN.get(unit, 0)
    wrong = (codes.number < 1) | (codes.number > (12 // months if months else 366))
    column.reject(wrong & np.asarray(column.values != ""), f"is not a {unit} of a year. Fix it.")
    starts = (12 * (codes.year - 1970) + months * (codes.number - 1)).astype("datetime64[M]")
    return np.asarray(
        starts.astype("datetime64[D]").astype(np.int64) + (codes.number - 1) * (not months)
    )


def read_coded_days(
    column: Column, codes: Codes, days: Array, unit: Period, options: TimeOptions, ids: Column
) -> Timeline:
    """For codes of this unit, which may be grouped into longer periods."""
    rhythm = _rhythm(column, days, ids)
    chosen = options.period if options.period and _is_longer(options.period, unit) else None
    shortest = rhythm.gaps.min() if len(rhythm.gaps) else 0
    spaced = unit == "day" or shortest >= {"week": 14, "month": 80}.get(unit, np.inf)
    if unit == "day":
        chosen = options.period
    grid, notes = choose_grid(rhythm, chosen or (None if spaced else unit), None, int(days.min()))
    if _is_longer(unit, grid.unit):
        grid, notes = Grid(unit), []
    calendar = calendar_of(codes.year, np.ones(len(days)))
    if calendar is not GREGORIAN:
        notes.append(_calendar_note(column, calendar, "month"))
    if not (codes.word or codes.padded or options.period):
        example = quoted(max(column.values))
        notes.append(Message(f"Times such as {example} are read as {unit}s.", "period"))
    scale = DateScale(grid, int(days.min()), int(days.max()))
    return Timeline(scale, column, scale.number(days), notes, days)


def _is_longer(unit: Period, than: Period) -> bool:
    return _SHORTEST_FIRST.index(unit) > _SHORTEST_FIRST.index(than)


def _counted(dates: Dates) -> Array:
    """From 1970. An empty value repeats the earliest day, so that it needs no care."""
    days, empty = dates.days.astype(np.int64), np.isnat(dates.days)
    return np.where(empty, days[~empty].min(), days)


def _rhythm(column: Column, days: Array, ids: Column) -> Rhythm:
    person, codes = some_people(ids, column)
    return Rhythm.of(person, days[codes])


def _calendar_note(column: Column, calendar: Calendar, unit: Period | None) -> Message:
    seen = (
        f"Dates such as {quoted(max(column.values))} in the column {quoted(column.name)} seem to "
        f"be in the {calendar.name} calendar."
    )
    doubt = "" if calendar.exact else " A converted date may be a day or two out."
    if unit is None and calendar.own_months:
        raise Question(
            f"{seen} Choose the period: by month, that calendar's own months are used. By week or "
            f"fortnight, the dates are converted.{doubt} Or choose a column of Gregorian dates.",
            "period",
        )
    if unit in MONTHS_IN:
        return Message(f"{seen} Its own months are used.")
    return Message(f"{seen} They were converted to Gregorian dates.{doubt}", warning=bool(doubt))
