"""What a column says of each row's person: in the priority group, gone, eligible or drawn."""

from collections.abc import Sequence

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message, Notes, Question
from rmab.common.phrases import quoted
from rmab.records import vocabulary
from rmab.records.panel import codes
from rmab.records.tables import values
from rmab.records.tables.table import Column, fold

_ASK_FOR = {"priority": "priority_values", "left": "exit"}
_MEANING = {"priority": "priority", "left": "that the person has left"}
_DATE = r".*(\d[-/. ]\w+[-/., ]+\d|\d{4}).*"


def yes_or_no(
    column: Column, role: str, missing: codes.Missing, given: Sequence[str] | None = None
) -> tuple[Array, Notes]:
    """For each row: 1 for yes, 0 for no, -1 if empty. `given` are values said to mean yes."""
    column = values.emptied(column, np.asarray(column.values == column.name))
    column, field = codes.cleared_flags(column, missing), _ASK_FOR.get(role)
    notes, filled = list(column.notes), ~values.among(column, values.MISSING)
    yes, no = values.among(column, values.YES), values.among(column, values.NO)
    named = values.matching(column, given)
    if (yes | no)[filled].all():
        for spellings, cells in ((values.YES, yes), (values.NO, no)):
            if any(fold(text) in spellings for text in given or ()):
                return _by_row(column, cells | named, filled), notes
    if (named & (yes | no | values.are_numbers(column))).any():  # codes, where 1 need not be yes
        return _by_row(column, named, filled), notes
    two = values.matching(column, ("2",))
    coded = vocabulary.suggests(column.name, vocabulary.CODED)
    if two.any() and (yes | two)[filled].all() and not coded:
        text = f"In {quoted(column.name)}, 1 was read as yes and 2 as no."
        notes.append(Message(text, field, warning=True))
        no = two
    if role == "left" and vocabulary.means_staying(column.name) and (yes | no)[filled].all():
        notes.append(Message(f"A no in {quoted(column.name)} was read as having left.", field))
        return _by_row(column, no, filled), notes

    odd = filled & ~(yes | no | named)
    taken, ordinary = (odd & found for found in _by_wording(column, role))
    unknown = odd & ~taken & ~ordinary
    # Values given for another column, such as an exit state, settle nothing in a yes/no one.
    settled = given == () or named.any() or (bool(given) and not (yes | no).any())
    if unknown.any() and not settled:
        first = column.place(int(column.holds(unknown).argmax()))
        text = f"{first}: the column holds {values.shown(column, unknown)}, which is not yes or no."
        if not field:
            raise Question(f"{text} {codes.IF_BLANK.text}", "missing")
        raise Question(f"{text} Name those that mean {_MEANING[role]}.", field, codes.IF_BLANK)
    if taken.any():
        how = "not read" if settled else "read"
        text = f"In {quoted(column.name)}, {values.shown(column, taken)} was {how} as meaning "
        notes.append(Message(f"{text}{_MEANING[role]}.", field, warning=True))
    return _by_row(column, yes | named | (taken & (not settled)), filled), notes


def _by_row(column: Column, yes: Array, filled: Array) -> Array:
    return np.select([yes, filled], [1, 0], -1).astype(np.int8)[column.codes]


def _by_wording(column: Column, role: str) -> tuple[Array, Array]:
    """Mask the values whose words mean yes in this role, and those whose words mean no."""
    if role == "left":
        return values.each(column, vocabulary.means_gone), values.worded(column, vocabulary.STAYING)
    if role == "priority":
        return values.worded(column, vocabulary.HIGH), values.worded(column, vocabulary.ORDINARY)
    return np.zeros(len(column.values), bool), np.zeros(len(column.values), bool)


def holds_times(column: Column) -> bool:
    """Whether the cells are dates, or periods' numbers under a title such as exit_week."""
    filled = column.values[~values.among(column, values.MISSING + values.NO)]
    numbered = vocabulary.suggests(column.name, vocabulary.NUMBERED)
    pattern = r"\D*\d+" if numbered and not values.is_flag(column) else _DATE
    return bool(len(filled) and np.mean(filled.str.fullmatch(pattern)) >= 0.5)
