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
    calendar_of,
    could_be_ethiopian,
)

_MONTHS = (  # without accents
    "january february march april may june july august september october november december",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "januari februari maret april mei juni juli agustus september oktober november desember",
)
_MONTH_OF_START = {
    name[:length]: number
    for language in _MONTHS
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
_PIVOT_YEAR = 70
_NO_DATE = (0, 0, 0)


@dataclass(frozen=True)
class Dates:
    days: Array  # for each distinct value; NaT if empty
    monthly: bool  # none names a day
    day_first: bool | None  # None if no date depends on it
    calendar: Calendar


def looks_dated(column: Column) -> bool:
    """By the majority of rows, so that one wrong cell is reported as such."""
    counts = [clocks.EPOCH, clocks.COMPACT] + [clocks.SERIAL] * clocks.may_hold_serials(column)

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


def parse_dates(column: Column, day_first: bool | None, by_month: bool = False) -> Dates:
    """With `by_month`, dates of another calendar keep their own years and months."""
    parts = [_parts(text) for text in column.values[:_MAX_SPELLINGS].tolist()]
    written = [[_numbers(each, first) for each in parts] for first in (True, False)]
    rows = np.bincount(column.codes, minlength=len(parts))[: len(parts)]
    calendar = calendar_of(np.array([each[0] for each in written[0]]), rows)
    filled = np.asarray(column.values != "")

    def readings(calendar: Calendar) -> list[Array]:
        unread = [None] * (len(filled) - len(parts))
        days = ([calendar.day(*date, by_month) for date in dates] for dates in written)
        return [np.array(each + unread, "datetime64[D]") for each in days]

    both = readings(calendar)
    if calendar is GREGORIAN and all(np.isnat(days[filled]).any() for days in both):
        given = (
            [date for date, has in zip(dates, filled, strict=False) if has] for dates in written
        )
        if any(map(could_be_ethiopian, given)):
            calendar, both = ETHIOPIAN, readings(ETHIOPIAN)
    day_first = _order(column, both[0], both[1], day_first)
    monthly = all(len(each) == 2 for each in parts if each)
    return Dates(both[day_first is False], monthly, day_first, calendar)


def _order(
    column: Column, as_day_first: Array, as_month_first: Array, day_first: bool | None
) -> bool | None:
    filled = np.asarray(column.values != "")
    no_day, no_month = np.isnat(as_day_first) & filled, np.isnat(as_month_first) & filled
    column.reject(no_day & no_month, "is not a date or a number. Write it like 2026-03-31.")
    if day_first is None and no_day.any() == no_month.any():
        column.reject(no_day, "has the month first, but other rows have the day first. Fix it.")
        problem = "could have the day or the month first. Say which."
        column.reject(filled & (as_day_first != as_month_first), problem, "day_first", Question)
        return None
    if day_first is None:
        day_first = not no_day.any()
    order = "day" if day_first else "month"
    column.reject(no_day if day_first else no_month, f"cannot have the {order} first. Check it.")
    return day_first


def _parts(text: str) -> list[str]:
    if re.fullmatch(r"\d{8}", text):
        return [text[:4], text[4:6], text[6:]]
    if span := _RANGE.search(text):
        text = span[1]
    text = _MONTH_RANGE.sub(r"\1", _LEAD_IN.sub("", text))
    return re.findall(
        r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b| (of|de)\b|[年月日]", " ", text)
    )


def _numbers(parts: list[str], day_first: bool) -> tuple[int, int, int]:
    try:
        year, month, day = _year_month_day(parts, day_first)
        return (full_year(year), month_number(month), int(day)) if len(year) <= 4 else _NO_DATE
    except ValueError:
        return _NO_DATE


def full_year(text: str) -> int:
    return int(text) + (0 if len(text) != 2 else 2000 if int(text) < _PIVOT_YEAR else 1900)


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
    """0 for a word that is no month."""
    if text.isdecimal():
        return int(text[:9])
    return _MONTH_OF_START.get(" ".join(vocabulary.words(text)), 0)
