"""How often each person has a row, and which grouping of the days keeps their rounds apart."""

from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message
from rmab.model.domain import Period
from rmab.records.options import Weekday
from rmab.records.tables.table import Column

WEEKDAYS: tuple[str, ...] = get_args(Weekday)
MONTHS_IN: dict[Period, int] = {"month": 1, "quarter": 3, "year": 12}
_DAYS_IN: dict[Period, int] = {"day": 1, "week": 7, "fortnight": 14}
_FIRST_MONDAY = 4  # of 1970
_USUAL_GAPS: dict[Period, tuple[int, int]] = {
    "fortnight": (10, 18),
    "month": (23, 40),
    "quarter": (70, 112),
    "year": (300, 430),
}
_RETRY_DAYS = 3
_SAMPLE_ROWS = 100_000
_FEWEST_GAPS = 3


@dataclass(frozen=True)
class Grid:
    """Periods on the calendar. Days are counted from 1970."""

    unit: Period
    anchor: int = _FIRST_MONDAY  # a day on which a week or fortnight starts

    @property
    def weekday(self) -> str:
        return WEEKDAYS[(self.anchor - _FIRST_MONDAY) % 7]

    def of(self, days: Array) -> Array:
        if self.unit in MONTHS_IN:
            months = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
            return np.asarray(months // MONTHS_IN[self.unit])
        return np.asarray((days - self.anchor) // _DAYS_IN[self.unit])

    def name(self, ordinal: int) -> str:
        if self.unit in _DAYS_IN:
            day = np.datetime64(self.anchor + ordinal * _DAYS_IN[self.unit], "D")
            return str(day) if self.unit == "day" else f"the {self.unit} of {day}"
        years, month = divmod(ordinal * MONTHS_IN[self.unit], 12)
        part = {"month": f"-{month + 1:02}", "quarter": f"-Q{month // 3 + 1}"}.get(self.unit, "")
        return f"{1970 + years}{part}"


def some_people(ids: Column, column: Column) -> tuple[Array, Array]:
    """Sample people. Return each filled row's person and value, by person and in file order."""
    kept = ~column.equals("")
    if (every := len(kept) // _SAMPLE_ROWS) > 1 and len(ids.values) > every:
        chosen = np.random.default_rng(0).permutation(len(ids.values)) % every == 0
        kept &= ids.holds(chosen)
    person, codes = ids.codes[kept], column.codes[kept]
    order = person.argsort(kind="stable")
    return person[order], codes[order]


@dataclass(frozen=True)
class Rhythm:
    """Each day on which a person has a row, with their next such day."""

    earlier: Array
    later: Array

    @classmethod
    def of(cls, person: Array, days: Array) -> "Rhythm":
        order = np.lexsort((days, person))
        person, days = person[order], days[order]
        follows = (np.diff(person) == 0) & (np.diff(days) > 0)
        return cls(days[:-1][follows], days[1:][follows])

    @property
    def gaps(self) -> Array:
        return np.asarray(self.later - self.earlier)

    def unevenness(self) -> float:
        """How far the gaps stray from their median, on a log scale."""
        return (
            float(np.abs(np.log(self.gaps / np.median(self.gaps))).mean()) if len(self.gaps) else 0
        )

    def steps(self, grid: Grid) -> Array:
        return np.asarray(grid.of(self.later) - grid.of(self.earlier))

    def faults(self, grid: Grid, shortest: int, longest: int) -> tuple[int, int]:
        """Count the gaps in this range that stay in one period, and those that skip one."""
        steps = self.steps(grid)[(self.gaps >= shortest) & (self.gaps <= longest)]
        return int((steps == 0).sum()), int((steps > 1).sum())


def choose_grid(
    rhythm: Rhythm, unit: Period, week_starts: str | None, first_day: int
) -> tuple[Grid, list[Message]]:
    notes: list[Message] = []
    grid = Grid(unit, _FIRST_MONDAY + WEEKDAYS.index(week_starts or "monday"))
    if unit == "fortnight":
        grid = _whole_rounds(rhythm, grid, first_day, any_weekday=week_starts is None)
    elif unit == "week":
        notes += _straddled_weeks(rhythm, grid)
    elif unit in MONTHS_IN and _many(rhythm, rhythm.faults(grid, *_USUAL_GAPS[unit]), 0.1):
        text = (
            f"Rounds run over the end of a {unit}, so some people have two in one {unit} and none "
            "in the next. If a column numbers the rounds, choose it as the time."
        )
        notes.append(Message(text, "time", warning=True))
    return grid, notes


def usual_unit(rhythm: Rhythm) -> tuple[Period, list[Message]]:
    """Propose the period that suits the gaps between a person's rows."""
    gaps = rhythm.gaps[rhythm.gaps > _RETRY_DAYS]
    if len(gaps) < max(_FEWEST_GAPS, len(rhythm.gaps) / 5) or (gaps < 10).mean() > 0.25:
        return "week", []
    usual = f"A person's rows are usually {np.quantile(gaps, 0.5, method='lower')} days apart"
    for unit, (shortest, longest) in _USUAL_GAPS.items():
        if ((gaps >= shortest) & (gaps <= longest)).mean() >= 0.4:
            return unit, [Message(f"{usual}, so the dates are grouped by {unit}.", "period")]
    text = (
        f"{usual}, so few of them are in two weeks in a row. Choose a longer period, such as a "
        "fortnight, month or quarter, or a time column that numbers the rounds."
    )
    return "week", [Message(text, "period", warning=True)]


def _whole_rounds(rhythm: Rhythm, grid: Grid, first_day: int, any_weekday: bool) -> Grid:
    """The fortnights that split the fewest rounds; if it is close, on the usual weekday."""
    start = first_day - (first_day - grid.anchor) % 7
    anchors = [start, start - 7, *range(first_day, first_day - 14 * any_weekday, -1)]
    grids = [replace(grid, anchor=anchor) for anchor in anchors]
    # Two rows in one fortnight are right for a retry, and wrong for two rounds.
    expected = np.round(rhythm.gaps / 14)
    wrong = np.array([(rhythm.steps(each) != expected).sum() for each in grids])
    return grids[int(np.argmax(wrong <= wrong.min() + len(expected) // 100))]


def _many(rhythm: Rhythm, faults: tuple[int, int], share: float) -> bool:
    return min(faults) > 0 and sum(faults) >= share * len(rhythm.gaps)


def _straddled_weeks(rhythm: Rhythm, grid: Grid) -> list[Message]:
    now = rhythm.faults(grid, 5, 9)
    if not _many(rhythm, now, 0.02):
        return []
    faults = [sum(rhythm.faults(Grid("week", _FIRST_MONDAY + day), 5, 9)) for day in range(7)]
    calls = np.bincount((rhythm.earlier - _FIRST_MONDAY) % 7, minlength=7)
    best = min(range(7), key=lambda day: (faults[day], -calls[day]))
    if faults[best] > sum(now) / 3:
        return []
    starts = grid.weekday.title()
    text = (
        f"With weeks that start on {starts}, people often have two rows in one week and none in "
        f"the next, so moves are lost. Start the weeks on {WEEKDAYS[best].title()} to mend this."
    )
    return [Message(text, "week_starts", warning=True)]
