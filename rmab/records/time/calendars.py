"""The calendars that dates may be written in, and which one a file's dates prove.

The libraries are imported on first use, as most files need none of them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

import numpy as np

from rmab.common.arrays import Array

Written = tuple[int, int, int]  # year, month and day

_THAI_LEAD = 543  # years after the Gregorian
_COPTIC_LAG = 276  # years behind the Ethiopian, which has the same months
_ETHIOPIAN_LAG = 6  # years behind the Gregorian, at the least
_FEWEST_ROWS = 3


@dataclass(frozen=True)
class Calendar:
    name: str
    years: range  # that can be read
    convert: Callable[[int, int, int], date]  # raises ValueError if there is no such day
    longest_month: int = 31
    months: int = 12
    own_months: bool = True

    def day(self, year: int, month: int, day: int, by_month: bool = False) -> date | None:
        """Convert a date. `by_month` gives a stand-in that keeps the written year and month."""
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
    import nepali_datetime

    converted: date = nepali_datetime.date(year, month, day).to_datetime_date()
    return converted


def _ethiopian(year: int, month: int, day: int) -> date:
    from convertdate import coptic

    if day > coptic.month_length(year - _COPTIC_LAG, month):
        raise ValueError("past the end of the month")
    return date(*coptic.to_gregorian(year - _COPTIC_LAG, month, day))


def _lunar_hijri(year: int, month: int, day: int) -> date:
    """Convert by the tabular calendar. Any month may have 30 days, as the moon decides."""
    from convertdate import islamic

    return date(*islamic.to_gregorian(year, month, day))


def _solar_hijri(year: int, month: int, day: int) -> date:
    from convertdate import persian

    before = sum(persian.month_length(year, earlier) for earlier in range(1, month))
    found = _nowruz(year) + timedelta(before + day - 1)
    if found >= _nowruz(year + 1) or (month < 12 and day > persian.month_length(year, month)):
        raise ValueError("past the end of the month")
    return found


@cache
def _nowruz(year: int) -> date:
    """The first day of a Solar Hijri year. Finding an equinox is too slow to do for each date."""
    from convertdate import persian

    return date(*persian.to_gregorian(year, 1, 1))


GREGORIAN = Calendar("Gregorian", range(1900, 2201), date, own_months=False)
ETHIOPIAN = Calendar("Ethiopian", range(1960, 2060), _ethiopian, 30, months=13)
LUNAR_HIJRI = Calendar("lunar Hijri", range(1400, 1500), _lunar_hijri, 30)
CALENDARS: dict[str | None, Calendar] = {  # by the option's value
    "gregorian": GREGORIAN,
    "ethiopian": ETHIOPIAN,
    "bikram-sambat": Calendar("Bikram Sambat", range(2000, 2101), _bikram_sambat, 32),
    "solar-hijri": Calendar("Solar Hijri", range(1340, 1440), _solar_hijri),
    "lunar-hijri": LUNAR_HIJRI,
    "thai-buddhist": Calendar("Thai Buddhist", range(2500, 2650), _thai, own_months=False),
}
_TELLING_YEARS = {
    "bikram-sambat": range(2060, 2130),
    "solar-hijri": range(1370, 1425),
    "lunar-hijri": range(1425, 1500),
    "thai-buddhist": range(2500, 2650),
}


def calendar_of_years(years: Array, rows: Array) -> Calendar:
    """Propose a calendar by the majority of rows, so that one mistyped year is reported."""
    for name, telling in _TELLING_YEARS.items():
        if rows[np.isin(years, telling)].sum() > rows[years > 0].sum() / 2:
            return CALENDARS[name]
    return GREGORIAN


def too_many_for_a_slip(rows: Array, odd: Array) -> bool:
    """Whether the odd times have about as many rows as true ones would. Both are by time."""
    return bool(rows[odd].sum() >= max(_FEWEST_ROWS, np.median(rows) / 4))


def surely_ethiopian(dates: Sequence[Written], rows: Array) -> bool:
    """Whether all these dates are Ethiopian, and too many are not Gregorian for a slip."""
    gregorian = [GREGORIAN.day(*each) for each in dates]
    if not too_many_for_a_slip(rows, np.array([day is None for day in gregorian])):
        return False
    ethiopian = [ETHIOPIAN.day(*each) for each in dates]
    if None in ethiopian or max(dates)[0] > date.today().year - _ETHIOPIAN_LAG:
        return False
    # A whole round may be mistyped. The others then keep their weekday only if Gregorian.
    pairs = [
        (g.weekday(), e.weekday()) for g, e in zip(gregorian, ethiopian, strict=True) if g and e
    ]
    return not len({g for g, _ in pairs}) == 1 < len({e for _, e in pairs})
