"""Dates in their common spellings, with the time of day already taken off."""

import re
from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Question
from rmab.records import vocabulary
from rmab.records.tables.table import Column
from rmab.records.time import clocks
from rmab.records.time.calendars import (
    ETHIOPIAN,
    GREGORIAN,
    Calendar,
    Written,
    calendar_of_years,
    surely_ethiopian,
)
from rmab.records.time.swapped import written_in_two_ways

_MONTH_OF_START = {
    name[:length]: number
    for language in vocabulary.MONTHS
    for number, name in enumerate(language.split(), 1)
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # juin or juillet
}
_NUMERIC_DATE = (
    r"\d+ ?[-/.年] ?\d+ ?[-/.月] ?\d+|^\d+ \d+ \d+|^\d{4}年|^(19|20|25)\d\d[01]\d[0-3]\d$"
)
_RANGE = re.compile(r"(\d{4}-\d\d-\d\d) ?(?:-|–|to|/) ?\d{4}-\d\d-\d\d")
_MONTH_RANGE = re.compile(r"^([a-z]{3,9}) ?(?:-|–|to) ?[a-z]{3,9}(?= \d{4}$)")
_LEAD_IN = re.compile(r"^(the )?(week|fortnight|w/[ce]) ?(of|starting|beginning|ending)? (?=\S{6})")
_MAX_SPELLINGS = 100_000
_SHORT_YEARS_FROM = 1970
_NO_DATE = (0, 0, 0)
_NOT_A_DATE = "is not a date or a number. Write it like 2026-03-31."


@dataclass(frozen=True)
class Dates:
    days: Array  # for each distinct value; NaT if empty
    monthly: bool  # none names a day
    day_first: bool | None  # None if no date depends on it
    calendar: Calendar
    years: Array  # as written; 0 if empty


def looks_dated(column: Column) -> bool:
    """Whether most rows hold dates, so that one wrong cell is reported as such."""
    serials = [clocks.SERIAL] if clocks.may_hold_serials(column) else []
    counts = [clocks.EPOCH, clocks.COMPACT, *serials]

    def dated(text: str) -> bool:
        if re.search(_NUMERIC_DATE, text) or re.fullmatch("|".join(counts), text):
            return True
        parts = _parts(text)
        numbers = [part for part in parts if part.isdigit()]
        has_year = len(numbers) > 1 and any(len(number) == 4 for number in numbers)
        named = any(part.isalpha() and month_number(part) for part in parts)
        return bool(numbers) and (named or (has_year and parts[0].isdigit() and len(parts) == 3))

    cells = clocks.sample(column)
    return 2 * sum(map(dated, cells)) > len(cells)


def parse_dates(
    column: Column, day_first: bool | None, calendar: Calendar | None, by_month: bool = False
) -> Dates:
    """Read dates, detecting what is None. `by_month` keeps another calendar's years and months."""
    column.reject(np.arange(len(column.values)) >= _MAX_SPELLINGS, _NOT_A_DATE)
    parts = [_parts(text) for text in column.values.tolist()]
    earliest = calendar.years.start if calendar and calendar is not GREGORIAN else _SHORT_YEARS_FROM
    written = [[_numbers(each, first, earliest) for each in parts] for first in (True, False)]
    years = np.array([each[0] for each in written[0]])
    calendar = calendar or _detect_calendar(column, written, years)
    both = [
        np.array([calendar.day(*each, by_month) for each in dates], "datetime64[D]")
        for dates in written
    ]
    unread = np.isnat(both[0]) & np.isnat(both[1]) & np.asarray(column.values != "")
    column.reject(unread & (years == 0), _NOT_A_DATE)
    problem, known = f"is not a date in the {calendar.name} calendar", calendar.years
    fix = "Fix it, or say which calendar the dates are in."
    far = unread & ~np.isin(years, known)
    column.reject(far, f"{problem} from {known[0]} to {known[-1]}. {fix}", "calendar")
    column.reject(unread, f"{problem}. {fix}", "calendar")
    day_first = _order(column, both[0], both[1], day_first)
    monthly = all(len(each) == 2 for each in parts if each)
    return Dates(both[day_first is False], monthly, day_first, calendar, years)


def _detect_calendar(column: Column, written: list[list[Written]], years: Array) -> Calendar:
    """Propose a calendar, from the dates as read with the day first and with the month first."""
    rows, filled = np.bincount(column.codes), np.flatnonzero(column.values != "")
    if (calendar := calendar_of_years(years, rows)) is not GREGORIAN:
        return calendar
    readings = [[dates[at] for at in filled] for dates in written]
    if any(all(GREGORIAN.day(*each) for each in dates) for dates in readings):
        return GREGORIAN
    return ETHIOPIAN if any(surely_ethiopian(d, rows[filled]) for d in readings) else GREGORIAN


def _order(
    column: Column, as_day_first: Array, as_month_first: Array, given: bool | None
) -> bool | None:
    """Whether the day comes first. None if no date depends on it."""
    filled = np.asarray(column.values != "")
    if not (differ := filled & (as_day_first != as_month_first)).any():
        return None
    no_day, no_month = np.isnat(as_day_first) & filled, np.isnat(as_month_first) & filled
    if no_day.any() != no_month.any():
        proved = not no_day.any()
        days = (as_day_first if proved else as_month_first).astype(np.int64)
        # The other order may be given for the dates that a spreadsheet has already read.
        if given is None or written_in_two_ways(column, np.where(filled, days, 0)):
            return proved
    if given is None:
        column.reject(no_day, "has the month first, but other rows have the day first. Fix it.")
        problem = "could have the day or the month first. Say which."
        column.reject(differ, problem, "day_first", Question)
    order = "day" if given else "month"
    column.reject(no_day if given else no_month, f"cannot have the {order} first. Check it.")
    return given


def _parts(text: str) -> list[str]:
    if re.fullmatch(r"\d{8}", text):
        return [text[:4], text[4:6], text[6:]]
    if span := _RANGE.search(text):
        text = span[1]
    text = _MONTH_RANGE.sub(r"\1", _LEAD_IN.sub("", text))
    return re.findall(
        r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b| (of|de)\b|[年月日]", " ", text)
    )


def _numbers(parts: list[str], day_first: bool, earliest: int) -> Written:
    try:
        year, month, day = _year_month_day(parts, day_first)
        found = full_year(year, earliest), month_number(month), int(day)
    except ValueError:
        return _NO_DATE
    return found if len(year) <= 4 and found[1] else _NO_DATE


def full_year(text: str, earliest: int = _SHORT_YEARS_FROM) -> int:
    """Read a year. One of two digits is in the hundred that start with `earliest`."""
    return earliest + (int(text) - earliest) % 100 if len(text) == 2 else int(text)


def _year_month_day(parts: list[str], day_first: bool) -> tuple[str, str, str]:
    if len(parts) == 2:
        year, month = parts if len(parts[0]) == 4 and parts[0].isdigit() else parts[::-1]
        if len(year) != 4:
            raise ValueError("Mar-24 could be a day or a month")
        return year, month, "1"
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return first, second, third
    swapped = first.isalpha() or not (day_first or second.isalpha())
    return (third, first, second) if swapped else (third, second, first)


def month_number(text: str) -> int:
    """Read a month's number or name. Any other word gives 0."""
    if text.isdecimal():
        return int(text[:9])
    return _MONTH_OF_START.get(" ".join(vocabulary.words(text)), 0)
