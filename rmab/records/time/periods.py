"""Which period each row belongs to."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message
from rmab.common.phrases import quoted
from rmab.model.domain import Period
from rmab.records.options import RecordOptions, TimeOptions
from rmab.records.tables.table import Column, Table
from rmab.records.time import clocks
from rmab.records.time.dated import DateScale, read_dates
from rmab.records.time.dates import looks_dated
from rmab.records.time.rounds import read_rounds
from rmab.records.time.scale import Timeline
from rmab.records.time.time_codes import looks_coded
from rmab.records.time.time_columns import join_times
from rmab.records.time.yearly import read_coded

NO_TIME = -(2**30)


@dataclass(frozen=True, eq=False)
class Periods:
    of_row: Array  # consecutive periods have consecutive numbers, from 0; -1 for an empty cell
    timeline: Timeline
    columns: Sequence[Column]  # as they were given

    @property
    def unit(self) -> Period:
        return self.timeline.scale.unit

    @property
    def calendar(self) -> str | None:
        """The name of the calendar that the times were read in. None if they are not dates."""
        return self.timeline.calendar

    @property
    def notes(self) -> list[Message]:
        return self.timeline.notes

    @property
    def column(self) -> Column:
        """The times as one column, with no clock."""
        return self.timeline.column

    @property
    def first(self) -> str:
        return self.name(0)

    @property
    def last(self) -> str:
        return self.name(self._latest)

    @property
    def following(self) -> str:
        if isinstance(self.timeline.scale, DateScale):
            return self.name(self._latest + 1)
        return f"the {self.unit} after {self.last}"

    @property
    def latest_row(self) -> str:
        return self.columns[0].place(int(self.of_row.argmax()))

    @cached_property
    def _latest(self) -> int:
        return int(self.of_row.max())

    @cached_property
    def day_of_row(self) -> Array | None:
        """Days from 1970, with the time of day as a fraction. None if the times are not dates."""
        if self.timeline.days is None:
            return None
        seconds = np.maximum.reduce([clocks.time_of_day(column) for column in self.columns])
        return np.asarray(self.timeline.days[self.column.codes] + seconds / clocks.DAY_SECONDS)

    def name(self, number: int) -> str:
        return self.timeline.scale.name(int(number))

    def locate(self, columns: Sequence[Column], options: TimeOptions) -> Array:
        """The period of each row of other columns, which may be outside the records; or NO_TIME."""
        column = join_times(columns)
        if (empty := np.asarray(column.values == "")).all():
            return np.full(len(column.codes), NO_TIME, dtype=np.int32)
        numbers = self.timeline.scale.locate(column, options)
        return np.where(empty, NO_TIME, numbers).astype(np.int32)[column.codes]

    def number_of(self, text: str) -> int:
        """The period that holds this time, written as the records or our messages write it."""
        cell = Column.of(self.column.name, np.zeros(1, dtype=int), [text], 1)
        same = self.column.equals(cell.values[0])
        try:
            number = (
                self.of_row[same.argmax()] if same.any() else self.locate([cell], TimeOptions())[0]
            )
        except InputError:
            number = -1
        if not 0 <= number <= self._latest:
            raise _no_such_period(text, self)
        return int(number)


@dataclass(frozen=True, eq=False)
class NamedPeriods:
    """Periods that are known only by their names, as a programme remembers them."""

    unit: Period
    names: tuple[str, ...]
    following: str
    calendar: str | None
    latest_row: ClassVar[str] = "The latest row"

    @property
    def first(self) -> str:
        return self.names[0]

    @property
    def last(self) -> str:
        return self.names[-1]

    def name(self, number: int) -> str:
        return self.names[number] if number < len(self.names) else self.following

    def number_of(self, text: str) -> int:
        """The latest period with this name, or whose name ends in this date or number."""
        wanted = f" {text.strip().casefold()}"
        found = [at for at, name in enumerate(self.names) if f" {name.casefold()}".endswith(wanted)]
        if not found:
            raise _no_such_period(text, self)
        return found[-1]


def short_name(name: str) -> str:
    """Shorten a period's name for an axis: "the week of 2026-01-05" becomes its date."""
    return re.sub(r"^the \w+ of ", "", name)


def _no_such_period(text: str, periods: Periods | NamedPeriods) -> InputError:
    return InputError(
        f"{quoted(text)} is not a {periods.unit} of these records. Give one from "
        f"{periods.first} to {periods.last}, written in that way.",
        "since",
    )


def read_periods(
    columns: Sequence[Column], options: RecordOptions, table: Table, ids: Column
) -> Periods:
    """Number each row's period. The rows that are not used must be empty in `columns`."""
    column = join_times(columns)
    if np.all(column.values == ""):
        raise InputError("No row has a whole time. Check the choice of columns.", "time")
    if looks_coded(column):
        timeline = read_coded(column, options, ids)
    elif looks_dated(column):
        timeline = read_dates(column, options, ids)
    else:
        timeline = read_rounds(column, options, table, ids)
    timeline = replace(timeline, notes=[*timeline.notes, *_without_effect(timeline, options)])
    numbers = np.where(timeline.column.values == "", -1, timeline.of_value).astype(np.int32)
    return Periods(numbers[timeline.column.codes], timeline, columns)


def _without_effect(timeline: Timeline, options: TimeOptions) -> Iterator[Message]:
    """Name the given options that cannot apply to these times."""
    name, unit = quoted(timeline.column.name), timeline.scale.unit
    if options.period not in (None, unit):
        text = f"has no effect, as the times in {name} cannot be grouped by {options.period}."
        yield Message(text, "period")
    # Beside dates, these may still apply to another column, such as a log's.
    reasons = {
        "week_starts": ", as no dates are grouped by week or fortnight.",
        "day_first": f" on {name}, as its times can be read in only one way.",
        "calendar": f" on {name}, as it counts from 1970.",
    }
    for field, reason in reasons.items():
        if getattr(options, field) is not None and field not in timeline.used:
            why = reason if timeline.calendar else f", as {name} holds no dates."
            yield Message(f"has no effect{why}", field)
