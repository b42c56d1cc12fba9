"""Week or month numbers that start again at New Year, with no year to put them in order."""

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message, Question
from rmab.common.phrases import quoted
from rmab.model.domain import Period
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table
from rmab.records.time import clocks
from rmab.records.time.rhythm import some_people
from rmab.records.time.scale import unit_in
from rmab.records.time.time_columns import YEAR

_YEAR_ENDS = {"week": (52, 53), "fortnight": (26, 27), "month": (12,), "quarter": (4,)}
_MAX_YEARS = 60


def require_year(column: Column, times: Array, table: Table, ids: Column) -> None:
    """Ask for a year column by which some person's numbers go back."""
    for other in table.columns.values():
        if other.name in (column.name, ids.name) or not 1 < len(other.values) <= _MAX_YEARS:
            continue
        full_years = other.values.str.fullmatch(YEAR).sum() > len(other.values) / 2
        if not (unit_in(other.name) == "year" or (full_years and clocks.mostly(other, YEAR))):
            continue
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


def unused_part_of_year(years: Column, table: Table) -> list[Message]:
    return [
        Message(
            f"Each year in {quoted(years.name)} is one period. If the rounds are more frequent, "
            f"choose {quoted(name)} as a time column too.",
            "time",
            warning=True,
        )
        for name in table.columns
        if unit_in(name) in _YEAR_ENDS
    ][:1]


def find_restart(
    column: Column, times: Array, unit: Period, ids: Column
) -> tuple[tuple[float, float], list[Message]]:
    """The number below which times are in the next year, and the length of a year; or zeros."""
    distinct = np.unique(times[~np.isnan(times)])
    top, ends = distinct[-1], _YEAR_ENDS.get(unit, (12, 52, 53))
    length = next((end for end in ends if top <= end), 0)
    slack = length // 12  # a holiday at New Year
    if len(distinct) < 2 or not length or top < length - slack or not 1 <= distinct[0] <= 1 + slack:
        return (0, 0), []
    person, codes = some_people(ids, column)
    time, same = times[codes], np.diff(person) == 0
    steps = np.diff(time)
    drops = same & (time[:-1] >= top - slack) & (time[1:] <= distinct[0] + slack) & (steps < 0)
    in_order = (same & (steps < 0) & ~drops).sum() < 0.05 * (same & (steps > 0)).sum()
    gaps = np.diff(distinct)
    widest = int(gaps.argmax())
    hole = gaps[widest] > max(2, length / 8) and np.delete(gaps, widest).max(initial=0) <= 2
    wrapped = np.unique(person[:-1][drops])
    if hole and (len(wrapped) or (top in ends and (length > 13 or widest < len(gaps) - 1))):
        low, high = distinct[widest : widest + 2]
    elif in_order and len(wrapped) > len(np.unique(person)) / 4:
        low = time[person.searchsorted(wrapped, side="right") - 1].max()
        high = time[person.searchsorted(wrapped)].min()
        if low >= high:
            raise Question(
                f"The numbers in {quoted(column.name)} start again after {top:g}, so rows of two "
                "years would be mixed. Choose a column that holds the year as a time column too, "
                "or a column of dates in its place.",
                "time",
            )
    else:
        return (0, 0), []
    text = (
        f"The numbers in {quoted(column.name)} seem to start again at New Year, so they are read "
        f"from {high:g} to {top:g}, and then from {distinct[0]:g} to {low:g}. To be sure, choose a "
        "year column as a time column too, or a column of dates."
    )
    return ((low + high) / 2, length), [Message(text, "time", warning=True)]
