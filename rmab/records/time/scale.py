"""What every way of writing the time gives: numbered periods, and the means to number more."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol, cast

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message
from rmab.common.phrases import quoted
from rmab.model.domain import Period
from rmab.records import vocabulary
from rmab.records.options import TimeOptions
from rmab.records.tables.table import Column

YEAR = r"(1[349]|2[015])\d\d(\.0)?"


class Scale(Protocol):
    @property
    def unit(self) -> Period: ...

    def name(self, number: int) -> str: ...

    def locate(self, column: Column, options: TimeOptions) -> Array:
        """The period of each distinct value. That of an empty one has no meaning."""


@dataclass(frozen=True)
class Timeline:
    scale: Scale
    column: Column
    of_value: Array  # from 0; that of an empty value has no meaning
    notes: list[Message] = field(default_factory=list)
    days: Array | None = None  # of each value, from 1970
    calendar: str | None = None  # its name, if the times are dates
    used: Sequence[str] = ()  # of week_starts, day_first and calendar: those that apply


def unit_in(text: str) -> Period | None:
    """The period that a column's title or a label speaks of."""
    named = [unit for unit, words in vocabulary.UNITS.items() if vocabulary.suggests(text, words)]
    named = named or [unit for unit in vocabulary.UNITS if unit in text.lower()]
    return cast(Period, named[0]) if named else None


def other_kind(column: Column, scale: Scale) -> InputError:
    row = int((~column.equals("")).argmax())
    return InputError(
        f"{column.place(row)}: {quoted(column.values[column.codes[row]])} cannot be matched with "
        f"the records' times, such as {quoted(scale.name(0))}. Choose columns that give the time "
        "in the same way: dates in both, or numbers in both.",
        "time",
    )
