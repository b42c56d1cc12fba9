"""Times that count from each person's own start, such as days since enrolment."""

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message, Question
from rmab.common.numbers import percent
from rmab.common.phrases import quoted
from rmab.model.domain import Period
from rmab.records.tables.table import Column
from rmab.records.time.rhythm import Rhythm

LENGTHS = {"day": 1, "week": 7, "fortnight": 14, "month": 30, "quarter": 91, "year": 365}  # in days
_FAR_APART = 4  # days
_MAX_DAYS = 100_000


def are_days(
    column: Column, distinct: Array, rhythm: Rhythm, period: Period | None, titled: bool
) -> bool:
    """Whether the numbers count days. Ask for a period if few people share the same days."""
    if not len(rhythm.gaps):
        return titled
    usual = np.median(rhythm.gaps)
    skips = distinct.searchsorted(rhythm.later) - distinct.searchsorted(rhythm.earlier) > 1
    scattered = usual >= _FAR_APART and skips.mean() > 0.5
    if period:
        one_apart = period != "day" and abs(usual / LENGTHS[period] - 1) <= 0.1
        return bool(titled or scattered or one_apart)
    if scattered:
        raise Question(
            f"The numbers in {quoted(column.name)} differ from person to person, and a person's "
            f"rows are usually {usual:g} apart. If they count days, choose the period nearest to "
            "that. Choose a day to keep each number as its own period.",
            "period",
        )
    return titled


def first_day(column: Column, days: Array, rhythm: Rhythm, period: Period) -> tuple[int, Message]:
    """Find the day on which the first period starts, and say how the days are grouped.

    Periods run from day 0, or from day 1 if that is the earliest. They start on another day
    only where people come both early and late, so that those periods would split their rounds.
    """
    column.reject(np.abs(days) > _MAX_DAYS, "is too large for a number of days. Fix it.")
    length, earliest = LENGTHS[period], int(np.floor(np.nanmin(days)))
    rounds = np.abs(rhythm.gaps / length - 1) < 0.4
    earlier, later = rhythm.earlier[rounds], rhythm.later[rounds]
    starts = [int(earliest == 1) - shift for shift in range(length)]
    split = [((later - day) // length - (earlier - day) // length != 1).sum() for day in starts]
    start = starts[int(np.argmin(split)) if min(split) < split[0] / 3 else 0]
    start = earliest - (earliest - start) % length
    text = (
        f"The days in {quoted(column.name)} are grouped by {period}. Each {period} is {length} "
        f"days long, and the first runs from day {start} to day {start + length - 1}."
    )
    return start, Message(text, "period")


def own_clock_doubt(column: Column, person: Array, period: Array, unit: Period) -> list[Message]:
    """Warn if most people start together but stop apart, as when each has their own count."""
    firsts = np.flatnonzero(np.diff(person, prepend=-1))
    starts, ends = (extreme.reduceat(period, firsts) for extreme in (np.minimum, np.maximum))
    if 2 * np.bincount(ends).max() >= len(ends) or (starts <= period.min() + 1).mean() <= 0.5:
        return []
    text = (
        f"{quoted(column.name)} may count from each person's own start. Its latest {unit} is then "
        f"not today, and the {percent((ends < period.max()).mean())} of people with no row in it "
        "may not have left. To keep them, say that a period with no row is unknown."
    )
    return [Message(text, "no_row", warning=True)]
