"""Cells that hold no answer: a survey's codes, and a spreadsheet's errors."""

import re

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message, Question
from rmab.common.phrases import counted, listed, quoted
from rmab.records import vocabulary
from rmab.records.layout import Layout
from rmab.records.tables import values
from rmab.records.tables.table import Column

IF_GONE = Message("Name any that means that the person is gone.", "exit")
_CODE = r"-?(7{2,}|8{2,}|9{2,}|9+[678]|6{3,})|-[1-9]|-66|[89]"
_SMALL_SCALE = 12
_ENOUGH_ROWS = 30
_SPIKE = 6  # times as common as the numbers just below


def cleared(column: Column, layout: Layout, notes: list[Message], spare: Array | bool) -> Column:
    """With the declared codes emptied, but for the values in `spare`. Errors are asked about."""
    column = values.emptied(
        column, values.matching(column, layout.missing or ()) & ~np.array(spare)
    )
    errors = np.asarray(column.values.str.fullmatch(values.ERROR))
    if not errors.any():
        return column
    not_found = errors & values.among(column, values.MISSING)  # #N/A, which exports also write
    column.reject(
        errors & ~not_found,
        "is a spreadsheet's error, so the value is lost. Mend the formula, or name it as a code "
        "for no answer.",
        "missing",
        Question,
    )
    rows = np.flatnonzero(column.holds(not_found))
    text = (
        f"{column.place(rows[0])}: '#N/A' is a spreadsheet's error. {counted(len(rows), 'cell')} "
        "with it had to be taken as having no answer. If that is right, name it as such a code."
    )
    notes.append(Message(text, "missing", warning=True))
    return values.emptied(column, not_found)


def cleared_answers(column: Column, layout: Layout, notes: list[Message]) -> Column:
    """Of a yes/no column, where 0 is an answer even if it is a code among the states."""
    return cleared(column, layout, notes, values.among(column, values.YES + values.NO))


def cleared_keys(column: Column, layout: Layout, notes: list[Message]) -> Column:
    """Of ids or times, where person 99 and week 99 are real."""
    real = bool(layout.missing) and not np.mean(column.values.str.contains(r"\d[-/.]\w")) > 0.5
    return cleared(column, layout, notes, real and np.asarray(column.values.str.isdigit()))


def check_numbers(column: Column, found: Array, layout: Layout, notes: list[Message]) -> None:
    """Ask about numbers such as 99 and -9 that stand apart from the rest."""
    rows, known = np.bincount(column.codes, minlength=len(found)), ~np.isnan(found)
    coded = np.zeros(len(found), dtype=bool)
    for at in np.flatnonzero(known & (found % 1 == 0) & ((found < 13) | (found > 65))).tolist():
        coded[at] = bool(re.fullmatch(_CODE, f"{found[at]:.0f}"))
    if not coded.any() or len(rest := found[known & ~coded]) < 2:
        return
    low, high, enough = rest.min(), rest.max(), rows[known & ~coded].sum() >= _ENOUGH_ROWS
    scale = high <= _SMALL_SCALE and (rest % 1 == 0).all()
    below = (low >= 0) & (found < 0) & ((found < -2) | (low > 0) | (not scale))
    above = np.where(
        found < 10,
        scale & enough & (high <= 5),
        (found > 2 * high) & (enough | (scale and high <= 5) | (found > 100)),
    )
    suspect(column, coded & (below | above), layout, notes, IF_GONE)
    for at in np.flatnonzero(coded & ~above & (found > 10) & (rows >= _ENOUGH_ROWS / 3)).tolist():
        near = rows[(found >= found[at] - 10) & (found < found[at]) & ~coded]
        if layout.missing is None and len(near) > 2 and rows[at] > _SPIKE * near.max():
            text = (
                f"{quoted(column.values[at])} is far commoner in {quoted(column.name)} than the "
                "numbers near it. It was read as a number. If it is a code for no answer, say so."
            )
            notes.append(Message(text, "missing", warning=True))


def check_labels(column: Column, spare: Array, layout: Layout, notes: list[Message]) -> None:
    """Ask about labels such as "refused" and 99, where any label would otherwise be accepted."""
    coded = values.each(
        column,
        lambda text: (
            vocabulary.means(text, vocabulary.NO_ANSWER) or bool(re.fullmatch(_CODE, text))
        ),
    )
    suspect(column, coded & ~spare, layout, notes)


def suspect(
    column: Column, coded: Array, layout: Layout, notes: list[Message], *others: Message
) -> None:
    """A question at first. Once the codes have been given, a further one is only warned of."""
    if not coded.any():
        return
    text = (
        f"{column.place(int(column.holds(coded).argmax()))}: the column holds "
        f"{shown(column, coded)}, which may mean no answer."
    )
    if layout.missing is None:
        raise Question(
            f"{text} Name the codes for no answer, or say that there are none.", "missing", *others
        )
    if layout.missing:
        notes.append(Message(f"{text} It was read as a real answer.", "missing", warning=True))


def shown(column: Column, which: Array) -> str:
    return listed([quoted(value) for value in column.values[which][:20]])
