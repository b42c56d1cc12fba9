"""Calendars other than the Gregorian, known by the years and months that they write."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from rmab.common.arrays import Array

_THAI_LEAD = 543
_ETHIOPIAN_LAG = 7
# The days that the sun spends in each sign. A Bikram Sambat month starts as it enters one.
_SOLAR_MONTHS = (
    30.935,
    31.42,
    31.645,
    31.475,
    31.019,
    30.441,
    29.893,
    29.49,
    29.318,
    29.448,
    29.82,
)
_SOLAR_YEAR = 365.25876


@dataclass(frozen=True)
class Calendar:
    name: str
    years: range
    longest_month: int
    convert: Callable[[int, int, int], date]
    months: int = 12
    exact: bool = True  # or else a converted date may be a day or two out
    own_months: bool = True

    def day(self, year: int, month: int, day: int, by_month: bool) -> date | None:
        """With `by_month`, a stand-in that keeps the year and month as they are written."""
        longest = self.longest_month if month <= 12 else 6
        if not (year in self.years and 1 <= month <= self.months and 1 <= day <= longest):
            return None
        try:
            if by_month and self.own_months:
                return date(year, min(month, 12), min(day, 28) if month <= 12 else 29)
            return self.convert(year, month, day)
        except ValueError:
            return None


def _thai(year: int, month: int, day: int) -> date:
    return date(year - _THAI_LEAD, month, day)


def _bikram_sambat(year: int, month: int, day: int) -> date:
    start = 0.23 + (year - 2082) * _SOLAR_YEAR + sum(_SOLAR_MONTHS[: month - 1])
    return date(2025, 4, 14) + timedelta(math.floor(start) + day - 1)


def _solar_hijri(year: int, month: int, day: int) -> date:
    leap_days = (8 * year + 21) // 33 - (8 * 1404 + 21) // 33
    before = 30 * (month - 1) + min(month - 1, 6)
    return date(2025, 3, 21) + timedelta(365 * (year - 1404) + leap_days + before + day - 1)


def _lunar_hijri(year: int, month: int, day: int) -> date:
    before = 354 * (year - 1) + (3 + 11 * year) // 30 + math.ceil(29.5 * (month - 1))
    return date(622, 7, 19) + timedelta(before + day - 1)


def _ethiopian(year: int, month: int, day: int) -> date:
    return date(8, 8, 27) + timedelta(365 * (year - 1) + year // 4 + 30 * (month - 1) + day - 1)


GREGORIAN = Calendar("Gregorian", range(1900, 2201), 31, date, own_months=False)
ETHIOPIAN = Calendar("Ethiopian", range(1980, 2060), 30, _ethiopian, months=13)
_KNOWN_BY_YEAR = (
    Calendar("Bikram Sambat", range(2060, 2130), 32, _bikram_sambat, exact=False),
    Calendar("Solar Hijri", range(1370, 1425), 31, _solar_hijri),
    Calendar("lunar Hijri", range(1425, 1500), 30, _lunar_hijri, exact=False),
    Calendar("Thai Buddhist", range(2500, 2650), 31, _thai, own_months=False),
)


def calendar_of(years: Array, rows: Array) -> Calendar:
    """By the majority of rows, so that one mistyped year is reported as such."""
    for calendar in _KNOWN_BY_YEAR:
        if rows[np.isin(years, calendar.years)].sum() > rows[years > 0].sum() / 2:
            return calendar
    return GREGORIAN


def could_be_ethiopian(dates: list[tuple[int, int, int]]) -> bool:
    """For dates that are not all Gregorian."""
    latest = date.today().year - _ETHIOPIAN_LAG + 1
    return all(each[0] <= latest and ETHIOPIAN.day(*each, by_month=False) for each in dates)
