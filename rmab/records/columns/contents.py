"""Whether a column's cells suit the role that its title suggests."""

import numpy as np

from rmab.records import vocabulary
from rmab.records.tables import values
from rmab.records.tables.table import Column
from rmab.records.time import clocks
from rmab.records.time.dates import month_number

_SAMPLE_ROWS = 20_000
_MAX_ANSWERS = 12
_DATE = r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d|\d+(st|nd|rd|th) \w"


def suits(role: str, column: Column, beside: Column | None, order: tuple[str, ...]) -> bool:
    """`beside` is the likely time for an id, and the likely id for a state."""
    kinds = len(column.values) - ("" in column.values)
    if role == "action":
        return kinds <= _MAX_ANSWERS
    if role == "time":
        return kinds > 1 and not vocabulary.suggests(column.name, vocabulary.OWN_CLOCK)
    if role == "id":  # neither a form's own number, nor a worker or a place that people share
        rows = min(len(column.codes), _SAMPLE_ROWS)
        repeats = kinds < np.count_nonzero(~column.equals(""))
        return bool(repeats and (beside is None or 2 * _pairs(column, beside) > rows))
    if order:
        return bool(values.among(column, order).any())
    return kinds > 1 and (beside is None or not _fixed_for_each(beside, column))


def _pairs(one: Column, other: Column) -> int:
    first, second = (column.codes[:_SAMPLE_ROWS].astype(np.int64) for column in (one, other))
    return len(np.unique(first * len(other.values) + second))


def _fixed_for_each(ids: Column, column: Column) -> bool:
    """As the state in someone's address is."""
    people = _pairs(ids, ids)
    return 2 * people <= len(ids.codes[:_SAMPLE_ROWS]) and _pairs(ids, column) == people


def moves_on(column: Column, ids: Column) -> bool:
    """Under a title such as end_date: a time of each row, and not one of the person."""
    titled = vocabulary.suggests(column.name, "date|week|month") and not vocabulary.means_gone(
        column.name
    )
    return bool(titled and column.equals("").mean() < 0.5 and not _fixed_for_each(ids, column))


def holds_time(column: Column) -> bool:
    """For a column whose title does not say so."""
    filled = column.values[~values.among(column, values.MISSING)]
    if column.parts and column.name == "sheet":
        return all(
            vocabulary.suggests(tab, "week|month|round|wave|q|w")
            or any(map(month_number, vocabulary.words(tab)))
            for tab in filled
        )
    if vocabulary.suggests(column.name, "at|ts|epoch|unix") and clocks.mostly(column, clocks.EPOCH):
        return True
    return bool(np.all(filled.str.match(_DATE)))
