"""Whether a column's cells suit the role that its title suggests."""

from collections.abc import Sequence

import numpy as np

from rmab.records import vocabulary
from rmab.records.tables import values
from rmab.records.tables.table import Column
from rmab.records.time import clocks
from rmab.records.time.dates import month_number

_SAMPLE_ROWS = 20_000
_MAX_ANSWERS = 12
_RARE = 0.1
_DATE = r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d|\d+(st|nd|rd|th) \w"


def suits(role: str, column: Column, beside: Column | None, order: Sequence[str]) -> bool:
    """Whether a column could play a role. `beside` is the time for an id, and else the id."""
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
    return kinds > 1 and (beside is None or not fixed_for_each(beside, column))


def _pairs(one: Column, other: Column) -> int:
    first, second = (column.codes[:_SAMPLE_ROWS].astype(np.int64) for column in (one, other))
    return len(np.unique(first * len(other.values) + second))


def likeliest_id(columns: Sequence[Column], time: Column) -> Column:
    """Take the first column, unless it repeats within a time and one with fewer values does not."""
    first, rows = columns[0], len(time.codes[:_SAMPLE_ROWS])
    key = next((column for column in columns if _pairs(column, time) == rows), first)
    return key if len(key.values) < len(first.values) else first


def fixed_for_each(ids: Column, column: Column) -> bool:
    """Whether each person has one value in all their rows, as with the state in an address."""
    people = _pairs(ids, ids)
    return 2 * people <= len(ids.codes[:_SAMPLE_ROWS]) and _pairs(ids, column) == people


def moves_on(column: Column, ids: Column) -> bool:
    """Whether a title such as end_date stands over each row's time, and not the person's."""
    name = column.name
    titled = vocabulary.suggests(name, vocabulary.CALENDAR_TIME) and not vocabulary.means_gone(name)
    return bool(titled and column.equals("").mean() < 0.5 and not fixed_for_each(ids, column))


def holds_time(column: Column) -> bool:
    """Whether the cells are times, whatever the title says."""
    filled = column.values[~values.among(column, values.MISSING)]
    if column.parts and column.name == "sheet":
        return all(
            vocabulary.suggests(tab, vocabulary.TAB_UNIT)
            or any(map(month_number, vocabulary.words(tab)))
            for tab in filled
        )
    moment = vocabulary.suggests(column.name, vocabulary.MOMENT)
    return (moment and clocks.mostly(column, clocks.EPOCH)) or bool(filled.str.match(_DATE).all())


def looks_like(role: str, column: Column) -> bool:
    """Whether the cells alone suit a role."""
    filled = ~values.among(column, values.MISSING)
    if not filled.any():
        return False
    if role == "action":
        return values.is_flag(column)
    if role == "time":
        return holds_time(column)
    return role == "state" or len(column.values) < len(column.codes)


def mostly_yes_or_no(column: Column) -> bool:
    """Whether most cells are yes or no. One odd cell must not hide such a column."""
    rows = np.bincount(column.codes)
    plain = rows[values.among(column, (*values.YES, *values.NO, "2"))].sum()
    return bool(plain and 2 * plain >= rows[~values.among(column, values.MISSING)].sum())


def grades(column: Column) -> bool:
    """Whether small numbers rank everyone. A survey's 1 for yes and 2 for no marks only a few."""
    ones = column.holds(values.among(column, values.YES)).mean()
    if values.matching(column, ("2",)).any():
        common = ones > _RARE and vocabulary.suggests(column.name, r"priori\w+")
        return bool(common or values.matching(column, ("0", "3")).any())
    return bool(values.matching(column, ("3", "4", "5")).any())


def has_label(column: Column, labels: Sequence[str]) -> bool:
    few = 4 * len(column.values) <= len(column.codes) + 16
    return few and bool(values.among(column, labels).any())


def decides(flags: Column, states: Column) -> bool:
    """Whether a no always comes with a state of 0 or none, as when a call goes unanswered."""
    unanswered = flags.holds(values.among(flags, values.NO))
    nothing = values.among(states, values.MISSING) | values.matching(states, ("0", "0%"))
    return bool(unanswered.any() and states.holds(nothing)[unanswered].all())
