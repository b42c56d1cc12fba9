"""What every way of writing the time gives: numbered periods, and the means to number more."""

import re
from dataclasses import dataclass, field
from typing import Protocol

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message
from rmab.common.phrases import quoted
from rmab.model.domain import Period
from rmab.records.options import TimeOptions
from rmab.records.tables.table import Column

_UNIT_WORDS: dict[Period, str] = {
    "fortnight": "fortnight fortnights fortnightly biw biweek",
    "week": "week weeks weekly wk wks w epiweek isoweek weeknum weekno cw kw semana semaine woche "
    "minggu sunw wedw thuw satw",
    "month": "month months monthly mo mon mth m mes mês mois monat bulan",
    "quarter": "quarter quarters quarterly qtr q trimestre quartal",
    "day": "day days d dia día jour tag",
    "year": "year years yr yrs y yyyy fy isoyear epiyear año ano anio année annee jahr tahun",
}
_UNIT_OF = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}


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


def words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub("([a-z])([A-Z])", r"\1 \2", text).lower())


def unit_in(text: str) -> Period | None:
    """The shortest period that a column's name or a label speaks of."""
    named = {_UNIT_OF.get(word) for word in words(text)}
    in_words = (unit for unit in _UNIT_WORDS if unit in named)
    return next(in_words, next((unit for unit in _UNIT_WORDS if unit in text.lower()), None))


def other_kind(column: Column, scale: Scale) -> InputError:
    row = int((~column.equals("")).argmax())
    return InputError(
        f"{column.place(row)}: {quoted(column.values[column.codes[row]])} cannot be matched with "
        f"the records' times, such as {quoted(scale.name(0))}. Choose columns that give the time "
        "in the same way: dates in both, or numbers in both.",
        "time",
    )
