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
from rmab.records.time.calendars import CALENDARS, GREGORIAN, LUNAR_HIJRI, Calendar
from rmab.records.time.dates import Dates, looks_dated, parse_dates
from rmab.records.time.rhythm import MONTHS_IN, Grid, Rhythm, choose_grid, some_people, usual_unit
from rmab.records.time.scale import YEAR, Timeline, other_kind
from rmab.records.time.swapped import mend_swapped, swapped_back, written_in_two_ways
from rmab.records.time.time_codes import Codes, looks_coded, read_codes, unit_of, with_lost_zeros

_SHORTEST_FIRST = ("day", "week", "fortnight", "month", "quarter", "year")
_WEEKLY = ("week", "fortnight")
_ANOTHER_ERA = 40 * 365  # days
_NEAR_YEARS = 3  # Ethiopian years are 7 or 8 behind


@dataclass(frozen=True)
class DateScale:
    grid: Grid
    first_day: int
    last_day: int
    calendar: Calendar
    years: Array  # as the records write them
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
            raise self._other_calendar(column)
        return self.number(days)

    def _other_calendar(self, column: Column) -> InputError:
        return InputError(
            f"The dates in {quoted(column.name)} are far from the records' own, such as "
            f"{self.name(0)}. They may be in another calendar. Choose columns that use one.",
            "time",
        )

    def _days(self, column: Column, options: TimeOptions) -> Array:
        if clocks.mostly(column, clocks.SERIAL) and not looks_coded(column):
            column = clocks.without_clock(column, dated=True)
        if self.unit == "year" and clocks.mostly(column, YEAR):
            column = column.respelt(column.values.str.replace(r"^(\d{4})$", r"\1-01", regex=True))
        if looks_coded(column):
            codes = with_lost_zeros(column, read_codes(column))
            unit = unit_of(column, codes, self.unit)
            days = days_of_codes(column, codes, unit)
            if days is None or _is_longer(unit, self.unit):
                raise other_kind(column, self)
            return days + 3 if unit == self.unit == "week" else days  # whichever day starts it
        if not looks_dated(column):
            raise other_kind(column, self)
        bare, by_month = clocks.without_clock(column), self.unit in MONTHS_IN
        near = range(self.years.min() - _NEAR_YEARS, self.years.max() + _NEAR_YEARS + 1)
        calendar = _known_calendar(column, options)
        if not calendar and clocks.mostly(bare, rf"(.*\D)?({'|'.join(map(str, near))}).*"):
            calendar = self.calendar
        try:
            dates = parse_dates(bare, options.day_first, calendar, by_month)
        except Question:
            if self.day_first is None:
                raise
            dates = parse_dates(bare, self.day_first, calendar, by_month)
        calendars = {dates.calendar, self.calendar}
        if by_month and len(calendars) > 1 and any(each.own_months for each in calendars):
            raise self._other_calendar(column)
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
    notes, used = [], []
    if clocks.mostly(column, clocks.EPOCH):
        notes.append(Message(f"{quoted(column.name)} counts from 1970. Its days are those of UTC."))
    else:
        used.append("calendar")
    calendar, column = _known_calendar(column, options), clocks.without_clock(column)
    dates = parse_dates(column, options.day_first, calendar, options.period in MONTHS_IN)
    days, calendar = _counted(dates), dates.calendar
    swaps: list[Message] = []
    if calendar is GREGORIAN and not dates.monthly:
        days, swaps = mend_swapped(column, days, ids, dates.day_first, options.day_first)
    rhythm = _rhythm(column, days, ids, options)
    period, chosen = _period(rhythm, options.period, "month" if dates.monthly else "day")
    if calendar.own_months and period in MONTHS_IN and not options.period:
        days = _counted(parse_dates(column, options.day_first, calendar, by_month=True))
        rhythm = _rhythm(column, days, ids, options)
    grid, said = choose_grid(rhythm, period, options.week_starts, int(days.min()))
    used += ["day_first"] if swaps or dates.day_first is not None else []
    used += ["week_starts"] if period in _WEEKLY else []
    notes += _calendar_notes(column, calendar, options, period not in MONTHS_IN)
    span, years = (int(days.min()), int(days.max())), dates.years[dates.years > 0]
    scale = DateScale(grid, *span, calendar, years, dates.day_first, bool(swaps))
    notes += swaps + chosen + said
    return Timeline(scale, column, scale.number(days), notes, days, calendar.name, used)


def _known_calendar(column: Column, options: TimeOptions) -> Calendar | None:
    """The given calendar, unless the column counts seconds and so has none of its own."""
    return GREGORIAN if clocks.mostly(column, clocks.EPOCH) else CALENDARS.get(options.calendar)


def days_of_codes(column: Column, codes: Codes, unit: Period) -> Array | None:
    """The first day of each code's period. None if the calendar has no such periods."""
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
        starts.astype("datetime64[D]").astype(np.int64) + (0 if months else codes.number - 1)
    )


def read_coded_days(
    column: Column,
    codes: Codes,
    days: Array,
    unit: Period,
    calendar: Calendar,
    options: TimeOptions,
    ids: Column,
) -> Timeline:
    """Read codes that each name one `unit`, which may be grouped into longer periods."""
    rhythm = _rhythm(column, days, ids, options)
    period, notes = _period(rhythm, options.period, unit)
    if _is_longer(unit, period):
        period, notes = unit, []
    weekday = options.week_starts if unit == "day" and period in _WEEKLY else None
    grid, said = choose_grid(rhythm, period, weekday, int(days.min()))
    notes += said + _calendar_notes(column, calendar, options, converted=False)
    if not (codes.word or codes.padded or options.period):
        example = quoted(max(column.values))
        notes.append(Message(f"Times such as {example} are read as {unit}s.", "period"))
    scale = DateScale(grid, int(days.min()), int(days.max()), calendar, codes.year)
    used = ["calendar", "week_starts"] if weekday else ["calendar"]
    return Timeline(scale, column, scale.number(days), notes, days, calendar.name, used)


def _period(rhythm: Rhythm, given: Period | None, named: Period) -> tuple[Period, list[Message]]:
    """The given period, or else the one that each time names, unless the rows are further apart."""
    shortest = rhythm.gaps.min() if len(rhythm.gaps) else 0
    if not given and shortest >= {"day": 0, "week": 14, "month": 80}.get(named, np.inf):
        return usual_unit(rhythm)
    return given or named, []


def _is_longer(unit: Period, than: Period) -> bool:
    return _SHORTEST_FIRST.index(unit) > _SHORTEST_FIRST.index(than)


def _counted(dates: Dates) -> Array:
    """Count days from 1970. An empty value repeats the earliest, so that it needs no care."""
    days, empty = dates.days.astype(np.int64), np.isnat(dates.days)
    return np.where(empty, days[~empty].min(), days)


def _rhythm(column: Column, days: Array, ids: Column, options: TimeOptions) -> Rhythm:
    """The rhythm of each person's rows or, in a log of contacts, that of the whole programme."""
    person, codes = some_people(ids, column)
    return Rhythm.of(0 * person if options.observed == "on_contact" else person, days[codes])


def _calendar_notes(
    column: Column, calendar: Calendar, options: TimeOptions, converted: bool
) -> list[Message]:
    if calendar is GREGORIAN:
        return []
    text = (
        f"Dates such as {quoted(max(column.values))} in the column {quoted(column.name)} "
        f"{'are' if options.calendar else 'seem to be'} in the {calendar.name} calendar. "
    )
    text += "They were converted to Gregorian dates." if converted else "Its own months are used."
    if inexact := converted and calendar is LUNAR_HIJRI:
        text += " A converted date may be a day or two out."
    return [Message(text, "calendar", warning=inexact)]
