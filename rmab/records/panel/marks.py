"""What a column says of each row's person: in the priority group, or gone."""

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message, Question
from rmab.common.phrases import quoted
from rmab.records import vocabulary
from rmab.records.layout import Layout
from rmab.records.panel import codes
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table

_ASK_FOR = {"priority": "priority_values", "left": "exit"}
_MEANING = {"priority": "priority", "left": "that the person has left", "lottery": "yes"}
_DATE = r".*(\d[-/. ]\w+[-/., ]+\d|\d{4}).*"


def yes_or_no(column: Column, layout: Layout, role: str, notes: list[Message]) -> Array:
    """For each row: 1 for yes, 0 for no, -1 if empty."""
    column = values.emptied(column, np.asarray(column.values == column.name))
    column = codes.cleared_answers(column, layout, notes)
    filled = ~values.among(column, values.MISSING)
    yes, no = values.among(column, values.YES), values.among(column, values.NO)
    field = _ASK_FOR.get(role)
    given = getattr(layout, field) if field else None
    named = values.matching(column, given or ())
    if (named & (yes | no | values.are_numbers(column))).any():  # codes, where 1 need not be yes
        return _by_row(column, named, filled)
    if (
        role == "left"
        and vocabulary.means(column.name, vocabulary.STAYING)
        and (yes | no)[filled].all()
    ):
        notes.append(Message(f"A no in {quoted(column.name)} was read as having left."))
        return _by_row(column, no, filled)
    two = values.matching(column, ("2",))
    if (
        two.any()
        and (yes | two)[filled].all()
        and not vocabulary.suggests(column.name, "status|code")
    ):
        text = f"In {quoted(column.name)}, 1 was read as yes and 2 as no."
        notes.append(Message(text, field, warning=True))
        return _by_row(column, yes, filled)

    odd = filled & ~(yes | no | named)
    taken, ordinary = (odd & found for found in _by_wording(column, role))
    unknown = odd & ~taken & ~ordinary
    # Values given for another column, such as an exit state, settle nothing in a yes/no one.
    settled = given == () or named.any() or (bool(given) and not (yes | no).any())
    if unknown.any() and not settled:
        first = column.place(int(column.holds(unknown).argmax()))
        text = f"{first}: the column holds {codes.shown(column, unknown)}, which is not yes or no."
        blank = "Name any that means no answer."
        if not field:
            raise Question(f"{text} {blank}", "missing")
        raise Question(
            f"{text} Name those that mean {_MEANING[role]}.", field, Message(blank, "missing")
        )
    if taken.any():
        how = "not read" if settled else "read"
        text = f"In {quoted(column.name)}, {codes.shown(column, taken)} was {how} as meaning "
        notes.append(Message(f"{text}{_MEANING[role]}.", field, warning=True))
    return _by_row(column, yes | named | (taken & (not settled)), filled)


def _by_row(column: Column, yes: Array, filled: Array) -> Array:
    return np.select([yes, filled], [1, 0], -1).astype(np.int8)[column.codes]


def _by_wording(column: Column, role: str) -> tuple[Array, Array]:
    """The values whose words mean yes, and those whose words mean no."""
    if role == "left":
        staying = values.each(column, lambda label: vocabulary.means(label, vocabulary.STAYING))
        return values.each(column, vocabulary.means_gone), staying
    return (
        values.each(
            column, lambda label: role == "priority" and vocabulary.means(label, vocabulary.HIGH)
        ),
        values.each(
            column,
            lambda label: role == "priority" and vocabulary.means(label, vocabulary.ORDINARY),
        ),
    )


def holds_times(column: Column) -> bool:
    """Dates, or under a title such as exit_week, periods' numbers."""
    filled = column.values[~values.among(column, values.MISSING + values.NO)]
    numbered = vocabulary.suggests(column.name, "week|month|period|round|day|wave")
    pattern = r"\D*\d+" if numbered and not values.is_flag(column) else _DATE
    return bool(len(filled) and np.mean(filled.str.fullmatch(pattern)) >= 0.5)


def unused_columns(table: Table, layout: Layout) -> list[Message]:
    """Warnings of those that seem to bear on who is listed, by their titles and values alone."""
    notes, used = [], layout.interpreted
    for name, column in table.columns.items():
        if name in used:
            continue
        if layout.left != () and _may_mark_leaving(column):
            text = (
                f"The column {quoted(name)} may say who has left, but is not used, so they could "
                "be listed. If it does, choose it."
            )
            notes.append(Message(text, "left", warning=True))
        elif layout.priority != "" and name not in layout.used and _may_mark_priority(column):
            text = (
                f"The column {quoted(name)} may mark people who must always be visited, but is "
                "not used. If it does, choose it."
            )
            notes.append(Message(text, "priority", warning=True))
    return notes


def _may_mark_leaving(column: Column) -> bool:
    gone = values.each(column, vocabulary.means_gone)
    if of_calls := values.each(
        column, lambda label: vocabulary.means(label, vocabulary.CALL_LABEL)
    ).any():
        gone &= ~values.among(column, ("dropped", "transferred"))
    sides = any(
        vocabulary.means(label, "right") for label in column.values[: len(gone) * gone.any()]
    )
    if gone.any() and not sides:
        return True
    if vocabulary.means_gone(column.name) or vocabulary.suggests(column.name, vocabulary.ENDING):
        said = ~values.among(column, values.MISSING + values.NO)
        return bool(said.any()) and (holds_times(column) or not _is_measure(column))
    if vocabulary.suggests(column.name, vocabulary.STAYING):
        return bool(values.among(column, values.NO).any()) and values.is_flag(column)
    titled = vocabulary.suggests(
        column.name, "status|outcome|statut|estado|situacion|situacao|durum"
    )
    about_calls = of_calls or vocabulary.suggests(
        column.name, vocabulary.REPEAT.replace("status|", ""), "marital|hiv|civil"
    )
    staying = values.each(column, lambda label: vocabulary.means(label, vocabulary.STAYING))
    several = (~values.among(column, values.MISSING)).sum() > 1 if titled else False
    return bool(titled and several and not about_calls and (staying.any() or _is_bare(column)))


def _is_bare(column: Column) -> bool:
    """A status whose title does not say of what, or says that it is the person's."""
    of_person = r"enrol\w*|patient|participant|client|case|beneficiary|mother|program\w*|study"
    return len(vocabulary.words(column.name)) == 1 or vocabulary.suggests(column.name, of_person)


def _is_measure(column: Column) -> bool:
    return bool(values.are_numbers(column).sum() > 5)


def _may_mark_priority(column: Column) -> bool:
    if not vocabulary.suggests(column.name, vocabulary.PRIORITY):
        return bool(values.each(column, lambda label: vocabulary.means(label, "high risk")).any())
    said = ~values.among(column, values.MISSING + values.NO)
    return bool(said.any()) and not _is_measure(column)
