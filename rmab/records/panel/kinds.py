"""An intervention column that holds several kinds, such as calls and visits.

While the records are read, a kind is its rank by cost, from 1. So the highest is the dearest.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message, Notes, Question
from rmab.common.phrases import counted, listed, quoted
from rmab.records import vocabulary
from rmab.records.costs import NOTHING
from rmab.records.panel import codes
from rmab.records.tables import values
from rmab.records.tables.table import Column, fold

GIVE_COSTS = "If these are kinds of intervention, give each with its cost, as in call=1,visit=4."
_FEW_LABELS = 12


def action_numbers(costs: Mapping[str, int]) -> Array:
    """Map each rank to its action's number, which follows the order given. -1 stays -1."""
    return np.append(np.argsort([0, *(costs.values() or [1])], kind="stable"), -1).astype(np.int8)


def read_kinds(
    column: Column, costs: Mapping[str, int], missing: codes.Missing
) -> tuple[Array, Notes]:
    """For each row: the kind's rank, 0 for no intervention, or -1 for a code for no answer."""
    kinds = _by_rank(costs)
    lost = values.matching(column, missing) & ~values.among(column, NOTHING)
    lost = column.holds(lost & ~values.matching(column, kinds))
    column = codes.cleared(column, missing, values.matching(column, kinds))
    rank = np.where(_means_nothing(column), 0, -1).astype(np.int8)
    if len(kinds) == 1:
        rank[values.among(column, values.YES)] = 1
    for at, kind in enumerate(kinds, 1):
        rank[values.matching(column, (kind,))] = at
    if (other := rank < 0).any():
        raise Question(
            f"{column.place(int(column.holds(other).argmax()))}: the column holds "
            f"{values.shown(column, other)}, but only {listed(list(map(quoted, kinds)))} "
            f"{'has' if len(kinds) == 1 else 'have'} a cost. Give each kind a cost, or mend the "
            "spelling. Where it means no intervention, write none in the cell.",
            "costs",
            codes.IF_BLANK,
        )
    return np.where(lost, np.int8(-1), rank[column.codes]), list(column.notes)


def untried(actions: Array, costs: Mapping[str, int]) -> tuple[tuple[str, ...], Notes]:
    """The kinds that nobody has had. That is no error: a new kind needs a list first."""
    new = tuple(kind for at, kind in enumerate(costs, 1) if not (actions == at).any())
    text = (
        f"{never_given(new)} If that is wrong, check the spelling and the intervention column. If "
        "it is new, have the list pick a share by lot, to learn what it does."
    )
    return new, [Message(text, "costs", warning=True)] if new else []


def never_given(kinds: tuple[str, ...]) -> str:
    names = " or ".join(map(quoted, kinds))
    return f"Nobody in the records ever got {names} as their only or dearest kind."


def dearer_note(periods: int, unit: str) -> Message:
    return Message(
        f"Someone got two kinds of intervention in one {unit} {counted(periods, 'time')}. Each "
        "time counts as the dearer kind alone."
    )


def passed_over(column: Column, chosen: Array) -> Notes:
    """Warn if, beside the value that means an intervention, others look like one too."""
    nothing = _means_nothing(column)
    others = ~chosen & ~nothing
    if not others.any() or (_only_one(column, others) and not nothing.any()):
        # One of two labels may just be the other's opposite.
        others &= values.worded(column, vocabulary.KIND)
    if not others.any():
        return []
    text = f"In {quoted(column.name)}, {values.shown(column, others)} was read as no intervention."
    return [Message(f"{text} {GIVE_COSTS}", "costs", warning=True)]


def unread_kinds(unused: Iterable[Column]) -> Notes:
    """Warn of columns that seem to tell calls from visits, where all are read as one kind."""
    return [
        Message(
            f"Every intervention was read as the same kind, though {quoted(column.name)} holds "
            f"{listed(values.labels(column))}. {GIVE_COSTS}",
            "costs",
            warning=True,
        )
        for column in unused
        if len(column.values) <= _FEW_LABELS
        if not _only_one(column, values.worded(column, vocabulary.KIND) & ~_means_nothing(column))
    ]


def _by_rank(costs: Mapping[str, int]) -> list[str]:
    return sorted(costs, key=costs.__getitem__)


def _means_nothing(column: Column) -> Array:
    worded = values.worded(column, vocabulary.UNTREATED)
    return np.asarray(values.among(column, NOTHING) | worded | (column.values == column.name))


def _only_one(column: Column, which: Array) -> bool:
    return len(set(map(fold, column.values[which]))) <= 1
