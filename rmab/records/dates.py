"""Dates in their common spellings. The time of day and its zone are ignored."""

import re
from datetime import date

import numpy as np

from rmab.errors import Question
from rmab.files.sheet import Column
from rmab.model.arrays import Array

_CLOCK = r"(t|,? +(at )?)\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)?"
_ZONE = r" ?(z|[a-z]{3,4})? ?([+-]\d\d(:?\d\d)?)?$"
_WEEKDAY = r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* *"
_MONTHS = "january february march april may june july august september october november december"
_ISO_WEEK = re.compile(r"(\d{4})-?w(\d\d?)")
_MAX_SPELLINGS = 100_000
_PIVOT_YEAR = 70


def without_clock(column: Column) -> Column:
    days = column.folded.str.replace(_CLOCK + _ZONE, "", regex=True).str.replace(
        _WEEKDAY, "", regex=True
    )
    days = days.where(
        (days != "") | (column.values == ""), column.values
    )  # a bare "Monday" is no gap
    return column.respelt(days)


def parse_dates(column: Column, day_first: bool | None) -> tuple[Array, bool]:
    """For each distinct value, the day (NaT if empty); and whether all name only a month."""
    texts = column.values[:_MAX_SPELLINGS].tolist()
    readings = [[_date(text, first) for text in texts] for first in (True, False)]
    as_day_first, as_month_first = (
        np.array(each + [None] * (len(column.values) - len(texts)), "datetime64[D]")
        for each in readings
    )
    filled = np.asarray(column.values != "")
    no_day, no_month = np.isnat(as_day_first) & filled, np.isnat(as_month_first) & filled
    column.reject(no_day & no_month, "is not a date or a number. Write it like 2026-03-31.")
    if day_first is None and no_day.any() == no_month.any():
        if no_day.any():
            column.reject(no_day, "has the month first, but other rows have the day first. Fix it.")
        problem = "could have the day or the month first. Say which."
        column.reject(filled & (as_day_first != as_month_first), problem, "day_first", Question)
    if day_first is None:
        day_first = not no_day.any()
    order = "day" if day_first else "month"
    column.reject(no_day if day_first else no_month, f"cannot have the {order} first. Check it.")
    monthly = all(
        len(_parts(text)) == 2 and not _ISO_WEEK.fullmatch(text) for text in texts if text
    )
    return as_day_first if day_first else as_month_first, monthly


def _parts(text: str) -> list[str]:
    if re.fullmatch(r"\d{8}", text):
        return [text[:4], text[4:6], text[6:]]
    return re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b| of\b|[年月日]", " ", text))


def _date(text: str, day_first: bool) -> date | None:
    try:
        if week := _ISO_WEEK.fullmatch(text):
            return date.fromisocalendar(int(week[1]), int(week[2]), 1)
        year, month, day = _year_month_day(_parts(text), day_first)
        century = 0 if len(year) != 2 else 2000 if int(year) < _PIVOT_YEAR else 1900
        found = date(int(year) + century, _month(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if 1900 <= found.year <= 2200 else None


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


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    names = enumerate(_MONTHS.split(), 1)
    return next((at for at, name in names if len(text) > 2 and name.startswith(text)), 0)
