"""Cells that hold no answer: a survey's codes, and a spreadsheet's errors."""

import re
from collections.abc import Sequence

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message, Notes, Question
from rmab.common.phrases import counted, quoted
from rmab.records import vocabulary
from rmab.records.tables import values
from rmab.records.tables.table import Column

Missing = Sequence[str] | None  # the codes for no answer; () says that there are none

IF_GONE = Message("Name any that means that the person is gone.", "exit")
IF_BLANK = Message("Name any that means no answer.", "missing")
_CODE = r"-?(7{2,}|8{2,}|9{2,}|9+[678]|6{3,})|-[1-9]|-66|[89]"
_SMALL_SCALE = 12
_ENOUGH_ROWS = 30
_SPIKE = 6  # times as common as the numbers just below


def cleared(column: Column, missing: Missing, spare: Array | bool = False) -> Column:
    """Empty the declared codes, but for the values in `spare`, and ask about any error."""
    column = values.emptied(column, values.matching(column, missing) & ~np.array(spare))
    errors = np.asarray(column.values.str.fullmatch(vocabulary.ERROR))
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
    return values.emptied(column, not_found).noted(Message(text, "missing", warning=True))


def cleared_flags(column: Column, missing: Missing) -> Column:
    """Clear a yes/no column, where 0 is an answer even if it is a code among the states."""
    return cleared(column, missing, values.among(column, values.YES + values.NO))


def cleared_keys(column: Column, missing: Missing) -> Column:
    """Clear ids or times, where person 99 and week 99 are real."""
    real = bool(missing) and not np.mean(column.values.str.contains(r"\d[-/.]\w")) > 0.5
    return cleared(column, missing, real and np.asarray(column.values.str.isdigit()))


def check_numbers(column: Column, found: Array, missing: Missing) -> Notes:
    """Ask about numbers such as 99 and -9 that stand apart from the rest."""
    rows, known = np.bincount(column.codes, minlength=len(found)), ~np.isnan(found)
    coded = np.zeros(len(found), dtype=bool)
    for at in np.flatnonzero(known & (found % 1 == 0) & ((found < 13) | (found > 65))).tolist():
        coded[at] = bool(re.fullmatch(_CODE, f"{found[at]:.0f}"))
    if not coded.any() or len(rest := np.unique(found[known & ~coded])) < 2:
        return []
    low, high, enough = rest[0], rest[-1], rows[known & ~coded].sum() >= _ENOUGH_ROWS
    scale = high <= _SMALL_SCALE and (rest % 1 == 0).all()
    if scale and np.diff(rest).min() > 1:  # on a scale with gaps, such as 0, 5, 9, none is apart
        coded &= np.abs(found) > _SMALL_SCALE
    below = (low >= 0) & (found < 0) & ((found < -2) | (low > 0) | (not scale))
    above = np.where(
        found < 10,
        scale & enough & (high <= 5) & (found > high),
        (found > 2 * high) & (enough | (scale and high <= 5) | (found > 100)),
    )
    notes = _suspect(column, coded & (below | above), missing, IF_GONE)
    if missing is None and (next_to := coded & ~below & (found < 0) & (low == 0)).any():
        text = f"In {quoted(column.name)}, {values.shown(column, next_to)} was read as a number."
        notes.append(Message(f"{text} If it is a code for no answer, say so.", "missing", True))
    for at in np.flatnonzero(coded & ~above & (found > 10) & (rows >= _ENOUGH_ROWS / 3)).tolist():
        near = rows[(found >= found[at] - 10) & (found < found[at]) & ~coded]
        if missing is None and len(near) > 2 and rows[at] > _SPIKE * near.max():
            text = (
                f"{quoted(column.values[at])} is far commoner in {quoted(column.name)} than the "
                "numbers near it. It was read as a number. If it is a code for no answer, say so."
            )
            notes.append(Message(text, "missing", warning=True))
    return notes


def check_labels(column: Column, spare: Array, missing: Missing) -> Notes:
    """Ask about labels such as "refused" and 99, where any label would otherwise be accepted."""
    numbered = values.each(column, lambda text: bool(re.fullmatch(_CODE, text)))
    coded = numbered | values.worded(column, vocabulary.NO_ANSWER)
    return _suspect(column, coded & ~spare, missing)


def _suspect(column: Column, coded: Array, missing: Missing, *others: Message) -> Notes:
    """Ask about likely codes. Once some codes have been given, only warn of a further one."""
    if not coded.any():
        return []
    text = (
        f"{column.place(int(column.holds(coded).argmax()))}: the column holds "
        f"{values.shown(column, coded)}, which may mean no answer."
    )
    if missing is None:
        raise Question(
            f"{text} Name the codes for no answer, or say that there are none.", "missing", *others
        )
    note = Message(f"{text} It was read as a real answer.", "missing", warning=True)
    return [note] if missing else []
