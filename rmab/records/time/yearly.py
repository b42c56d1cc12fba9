"""Periods that are numbered within each year. The records say how long each year is."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message
from rmab.model.domain import Period
from rmab.records.options import TimeOptions
from rmab.records.tables.table import Column
from rmab.records.time import calendars
from rmab.records.time.dated import days_of_codes, read_coded_days
from rmab.records.time.rhythm import MONTHS_IN, some_people
from rmab.records.time.scale import Timeline, other_kind, unit_in
from rmab.records.time.time_codes import Codes, looks_coded, read_codes, unit_of, with_lost_zeros

_YEARS = 2700
_IN_A_YEAR = {"week": 52, "fortnight": 26, "month": 13, "b": 6, "s": 2, "h": 2}


@dataclass(frozen=True)
class YearScale:
    unit: Period
    starts: Array  # [year]: the period that has the number 1
    step: int = 1

    def number(self, codes: Codes) -> Array:
        return np.asarray((self.starts[codes.year] + codes.number - 1) // self.step)

    def name(self, number: int) -> str:
        year = int(self.starts.searchsorted(number * self.step, side="right")) - 1
        word = "week" if self.step > 1 else self.unit
        return f"{word} {number * self.step - self.starts[year] + 1} of {year}"

    def locate(self, column: Column, options: TimeOptions) -> Array:
        if not looks_coded(column):
            raise other_kind(column, self)
        codes = with_lost_zeros(column, read_codes(column))
        if unit_in(codes.word) not in (None, "week" if self.step > 1 else self.unit):
            raise other_kind(column, self)
        return self.number(codes)


def read_coded(column: Column, options: TimeOptions, ids: Column) -> Timeline:
    codes = with_lost_zeros(column, read_codes(column))
    unit = unit_of(column, codes, options.period)
    calendar = _calendar(column, codes, unit, options)
    notes: list[Message] = []
    if unit == "week":
        wrong = (codes.number > 54) & np.asarray(column.values != "")
        column.reject(wrong, "is not a week of a year. Fix it.")
        sample = some_people(ids, column)
        codes, notes = _around_new_year(codes, *sample)
    days = days_of_codes(column, codes, unit)
    # Only "2026-W05" promises ISO weeks. Other week numbers follow many rules.
    on_calendar = unit != "week" or codes.word == "w" or options.period in MONTHS_IN
    if days is not None and on_calendar and not (calendar.own_months and unit in ("day", "week")):
        found = read_coded_days(column, codes, days, unit, calendar, options, ids)
        return replace(found, notes=notes + found.notes)
    usual = _IN_A_YEAR.get(unit) or _IN_A_YEAR.get(
        codes.word[-1:] if codes.word != "rounds" else ""
    )
    lengths = np.full(_YEARS, usual or max(1, codes.number.max()))
    np.maximum.at(lengths, codes.year, codes.number)
    if unit == "week":
        notes += _fit_last_weeks(lengths, codes, *sample)
    elif unit == "month":
        notes.append(
            Message("A year has 13 months here, as in the Ethiopian calendar.", "calendar")
        )
    starts = lengths.cumsum() - lengths
    ordinals = starts[codes.year] + codes.number - 1
    gaps = np.diff(np.unique(ordinals))
    every_other = options.period is None and len(gaps) > 1 and (gaps == 2).all()
    step = 2 if unit == "week" and (every_other or options.period == "fortnight") else 1
    if step > 1 and every_other:
        notes.append(Message("Rows come every second week, so a period is a fortnight.", "period"))
    scale = YearScale("fortnight" if step > 1 else unit, starts - ordinals.min(), step)
    return Timeline(scale, column, scale.number(codes), notes, None, calendar.name, ["calendar"])


def _calendar(
    column: Column, codes: Codes, unit: Period, options: TimeOptions
) -> calendars.Calendar:
    """The given calendar, or the one that the years or a 13th month prove."""
    rows, given = np.bincount(column.codes), calendars.CALENDARS.get(options.calendar)
    found = given or calendars.calendar_of_years(codes.year, rows)
    extra = (codes.number == 13) & np.asarray(column.values != "")
    if unit != "month" or found is calendars.ETHIOPIAN or not extra.any():
        return found
    if given or not calendars.too_many_for_a_slip(rows, extra):
        problem = f"is not a month in the {found.name} calendar. Fix it, or say which calendar"
        column.reject(extra, f"{problem} the months are in.", "calendar")
    return calendars.ETHIOPIAN


def _around_new_year(codes: Codes, person: Array, at: Array) -> tuple[Codes, list[Message]]:
    """Mend a week that spans New Year, and was written with the year of the row's own day."""
    year, keys = codes.year.copy(), codes.keys[at]
    first, last = int(year.min()), int(year.max())
    for each, week, shift in ((first, 1, 1), (last, 52, -1), (last, 53, -1)):
        weeks, key = codes.number[codes.year == each], 1000 * each + week
        others = weeks[(weeks > 1) & (weeks < 52)]
        if shift > 0:
            after_52 = (np.diff(person) == 0) & (keys[1:] == key) & (keys[:-1] >= key + 51)
            fits = weeks.max() >= 52 and (last > first or after_52.any())
        else:
            fits = weeks.min() <= 1 and last > first
        twice = np.isin(person[keys == key], person[keys == key + 1000 * shift]).sum()
        apart = len(others) and np.abs(others - week).min() > 7
        if fits and apart and twice <= (keys == key).sum() / 2:
            year[codes.keys == key] += shift
    if not len(moved := np.flatnonzero(year != codes.year)):
        return codes, []
    at = moved[0]
    text = (
        f"Week {codes.number[at]} of {codes.year[at]} is far from the other weeks of that year. "
        f"It spans New Year, so it is read as week {codes.number[at]} of {year[at]}."
    )
    return replace(codes, year=year), [Message(text, warning=True)]


def _fit_last_weeks(lengths: Array, codes: Codes, person: Array, at: Array) -> list[Message]:
    """Shorten a year whose last week is also week 1 of the next, as in Excel's numbering."""
    notes, keys = [], codes.keys[at]
    for year in np.unique(codes.year)[:-1].tolist():
        last = int(lengths[year])
        ending, starting = person[keys == 1000 * year + last], person[keys == 1000 * year + 1001]
        if not (len(ending) and len(starting)):
            continue
        if last > 52 and not np.isin(ending, starting).any():
            lengths[year] -= 1
            text = f"Week {last} of {year} and week 1 of {year + 1} are read as parts of one week."
            notes.append(Message(f"{text} Nobody has a row in both."))
        elif last < date(year, 12, 28).isocalendar().week:
            text = f"No row is in week 53 of {year}, so week 1 is read as the next after week 52."
            notes.append(Message(text))
    return notes
