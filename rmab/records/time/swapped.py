"""Dates whose day and month a spreadsheet swapped. It can do so only up to day 12."""

import re

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message
from rmab.common.phrases import counted
from rmab.records.tables.table import Column
from rmab.records.time.rhythm import Rhythm, some_people

_FEWEST_GAPS = 8


def swapped_back(days: Array) -> Array:
    """Swap the day and month of each date that allows it. Days are counted from 1970."""
    month, day = _month_and_day(days)
    other = (month - month % 12 + day).astype("datetime64[M]").astype("datetime64[D]")
    return np.where(day < 12, other.astype(np.int64) + month % 12, days)


def written_in_two_ways(column: Column, days: Array) -> bool:
    """Whether the dates that could be swapped are spelt in one way, and all the rest as d/m/y."""
    filled, early = np.asarray(column.values != ""), _month_and_day(days)[1] < 12
    typed = np.array([bool(re.match(r"\d\d?\W+\d\d?\W", text)) for text in column.values.tolist()])
    both = (filled & early).any() and (filled & ~early).any()
    return bool(both and (typed != early)[filled].all())


def mend_swapped(
    column: Column, days: Array, ids: Column, day_first: bool | None, given: bool | None
) -> tuple[Array, list[Message]]:
    """Swap back the days that look swapped, with a warning, unless the given order forbids it.

    `day_first` is the order of the dates that are still text.
    """
    filled, other = np.asarray(column.values != ""), swapped_back(days)
    if not (changed := filled & (other != days)).any():
        return days, []
    person, codes = some_people(ids, column)
    before, after = Rhythm.of(person, days[codes]), Rhythm.of(person, other[codes])
    uneven, mended = before.unevenness(), after.unevenness()
    span, mended_span = np.ptp(days[filled]), np.ptp(other[filled])
    if plain := written_in_two_ways(column, days):
        likely = mended_span < 0.6 * span or (mended <= uneven and mended_span < 1.5 * span + 1)
    else:
        untouched = (_month_and_day(days[codes])[1] >= 12).sum() >= 0.3 * len(codes)
        enough = untouched and changed.sum() >= 2 and len(before.gaps) >= _FEWEST_GAPS
        tighter = mended_span < 0.6 * span and mended < uneven
        neater = mended < uneven / 2 and mended_span <= span + 31
        likely = bool(enough and uneven > 0.25 and (tighter or neater))
    if not likely:
        return days, []
    rows = np.flatnonzero(column.holds(changed))
    written, meant = (
        np.datetime64(int(each[column.codes[rows[0]]]), "D") for each in (days, other)
    )
    found = (
        f"{column.place(int(rows[0]))}: a spreadsheet seems to have swapped the day and the month "
        f"in {counted(len(rows), 'row')}, so that {meant} became {written}."
    )
    if given is not None and not (plain and given == day_first):
        text = f"{found} They are read as written. To have them swapped back, leave this unset."
        return days, [Message(text, "day_first", warning=True)]
    first = "whether the day or the month"
    if plain:
        first = f"that the {'month' if day_first else 'day'}"
    text = f"{found} They were swapped back. To read them as written, say {first} comes first."
    return other, [Message(text, "day_first", warning=True)]


def _month_and_day(days: Array) -> tuple[Array, Array]:
    """Months from 1970, and days from the first of the month."""
    months = days.astype("datetime64[D]").astype("datetime64[M]")
    return months.astype(np.int64), days - months.astype("datetime64[D]").astype(np.int64)
