"""Checks on which periods hold rows, where a slip would quietly spoil the whole list."""

import numpy as np

from rmab.errors import InputError
from rmab.files.sheet import Column
from rmab.model.arrays import Array
from rmab.phrases import counted, quoted
from rmab.records.periods import Periods

_SPARSE_SHARE = 0.25
_LOOK_BACK = 3


def require_neighbours(heads: Array, periods: Periods) -> None:
    """`heads` counts the people in each period."""
    recorded = np.flatnonzero(heads)
    if len(recorded) > 1 and np.diff(recorded).min() > 1:
        raise InputError(
            f"No two {periods.unit}s in a row have records, so there is no move to learn from. "
            "Group the dates by a longer period, or number the rounds 1, 2, 3 and so "
            "on in a column, and use that as the time.",
            "period",
        )


def unfinished_note(heads: Array, periods: Periods, times: Column) -> str | None:
    """If the latest period has hardly begun. Raises InputError for a few rows far past the rest."""
    recorded = np.flatnonzero(heads)
    full = len(recorded) - 1
    while full and heads[recorded[full]] < (
        _SPARSE_SHARE * heads[recorded[max(0, full - _LOOK_BACK) : full]].max()
    ):
        full -= 1
    ahead = recorded[full + 1 :] - recorded[full]
    if not len(ahead):
        return None
    row = int(np.argmax(periods.of_row == recorded[-1]))
    place = times.place(row)
    if ahead[-1] > len(ahead):
        raise InputError(
            f"{place}: {quoted(times.values[times.codes[row]])} is "
            f"{counted(int(ahead[-1]), periods.unit)} after nearly all the other rows end. "
            "Correct it, or remove the row."
        )
    if len(ahead) > 1:  # the programme has shrunk
        return None
    return (
        f"{place} is in {periods.last}, which has only "
        f"{counted(int(heads[-1]), 'person', 'people')} so far. That {periods.unit} is taken as "
        "unfinished, so missing it does not count as having left."
    )
