"""Week or month numbers that start again at New Year, with no year to put them in order."""

from collections.abc import Sequence

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message, Question
from rmab.common.phrases import quoted
from rmab.model.domain import Period
from rmab.records import vocabulary
from rmab.records.tables import values
from rmab.records.tables.table import Column
from rmab.records.time import clocks
from rmab.records.time.scale import YEAR, unit_in

_YEAR_ENDS = {"week": (52, 53), "fortnight": (26, 27), "month": (12,), "quarter": (4,)}
_MAX_YEARS = 60
_NO_RESTART = (0, 0)


def _holds_years(column: Column) -> bool:
    """Whether the cells are years: in full, or short under a title that can mean nothing else."""
    if not 1 < len(column.values) <= _MAX_YEARS:
        return False
    if column.values.str.fullmatch(YEAR).sum() > len(column.values) / 2:
        return clocks.mostly(column, YEAR)
    unclear = vocabulary.suggests(column.name, vocabulary.YEARS_OF_AGE)
    return unit_in(column.name) == "year" and not unclear and clocks.mostly(column, r"\d\d?(\.0)?")


def require_year(column: Column, times: Array, spare: Sequence[Column], ids: Column) -> None:
    """Ask for a spare column of years by which some person's numbers go back."""
    for other in filter(_holds_years, spare):
        years, time = values.numbers(other, decimal_comma=True)[other.codes], times[column.codes]
        kept = np.flatnonzero(~np.isnan(years) & ~np.isnan(time))
        kept = kept[np.lexsort((time[kept], years[kept], ids.codes[kept]))]
        next_year = (np.diff(ids.codes[kept]) == 0) & (np.diff(years[kept]) == 1)
        if (next_year & (np.diff(time[kept]) < 0)).sum() > next_year.sum() / 2:
            raise Question(
                f"The numbers in {quoted(column.name)} start again each year. Choose the column "
                f"{quoted(other.name)} as a time column too.",
                "time",
            )


def unused_part_of_year(years: Column, spare: Sequence[Column]) -> list[Message]:
    return [
        Message(
            f"Each year in {quoted(years.name)} is one period. If the rounds are more frequent, "
            f"choose {quoted(other.name)} as a time column too.",
            "time",
            warning=True,
        )
        for other in spare
        if unit_in(other.name) in _YEAR_ENDS
    ][:1]


def find_restart(
    column: Column, distinct: Array, unit: Period, person: Array, time: Array
) -> tuple[tuple[float, float], list[Message]]:
    """Find the number below which times are in the next year, and a year's length; or zeros.

    Only the order of each person's rows can show this. A gap in the numbers never does.
    """
    top, ends = distinct[-1], (12, 52, 53) if unit == "period" else _YEAR_ENDS.get(unit, ())
    length = next((end for end in ends if top <= end), 0)
    slack = length // 12  # a holiday at New Year
    if not length or top < length - slack or not 1 <= distinct[0] <= 1 + slack:
        return _NO_RESTART, []
    if np.sign(np.diff(time))[np.diff(person) == 0].sum() < 0:  # the newest rows are first
        person, time = -person[::-1], time[::-1]
    same, steps, start = np.diff(person) == 0, np.diff(time), time[person.searchsorted(person)]
    drops = same & (steps < 0) & (time[:-1] >= top - slack)
    drops &= time[1:] <= np.minimum(distinct[0] + slack, start[1:])
    wrapped = np.unique(person[:-1][drops])
    if not len(wrapped) or (same & (steps < 0) & ~drops).sum() > 0.05 * (same & (steps > 0)).sum():
        return _NO_RESTART, []
    gaps = np.diff(distinct)
    low, high = distinct[gaps.argmax() :][:2]
    crossed = (same & (time[:-1] <= low) & (time[1:] >= high)).any()
    if crossed or high - low <= max(2, length / 8):
        if len(wrapped) <= len(np.unique(person)) / 4:
            return _NO_RESTART, []
        low = time[person.searchsorted(wrapped, side="right") - 1].max()
        high = time[person.searchsorted(wrapped)].min()
    if low >= high:
        raise Question(
            f"The numbers in {quoted(column.name)} start again after {top:g}, so rows of two "
            "years would be mixed. Choose a column that holds the year as a time column too, "
            "or a column of dates in its place.",
            "time",
        )
    text = (
        f"The numbers in {quoted(column.name)} seem to start again at New Year, so they are read "
        f"from {high:g} to {top:g}, and then from {distinct[0]:g} to {low:g}. To be sure, choose a "
        "year column as a time column too, or a column of dates."
    )
    return ((low + high) / 2, length), [Message(text, "time", warning=True)]
