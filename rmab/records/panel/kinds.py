"""An intervention column that holds several kinds, such as calls and visits.

While the records are read, a kind is its rank by cost, from 1. So the highest is the dearest.
"""

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message, Question
from rmab.common.phrases import counted, listed, quoted
from rmab.records import vocabulary
from rmab.records.costs import NOTHING
from rmab.records.layout import Layout
from rmab.records.panel import codes
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table, fold

GIVE_COSTS = "If these are kinds of intervention, give each with its cost, as in call=1,visit=4."
_KIND = r"(\w+ )?(call|visit|sms|text|message|reminder|voucher|llamada|visita|appel|visite)s?|phone"
_UNTREATED = r"no \w+|not \w+|control|comparison|placebo|usual care|untreated|unvisited|inactive"
_FEW_LABELS = 12


def action_numbers(layout: Layout) -> Array:
    """By rank: the action's number, which follows the order given. An unknown, -1, stays so."""
    costs = [0, *(cost for _, cost in layout.costs or [("", 1)])]
    return np.append(np.argsort(costs, kind="stable"), -1).astype(np.int8)


def read_kinds(column: Column, layout: Layout, notes: list[Message]) -> Array:
    """For each row: the kind's rank, 0 for no intervention, or -1 for a code for no answer."""
    kinds = _by_rank(layout)
    lost = values.matching(column, layout.missing or ()) & ~values.among(column, NOTHING)
    lost = column.holds(lost & ~values.matching(column, kinds))
    column = codes.cleared(column, layout, notes, values.matching(column, kinds))
    rank = np.where(_means_nothing(column), 0, -1).astype(np.int8)
    if len(kinds) == 1:
        rank[values.among(column, values.YES)] = 1
    for at, kind in enumerate(kinds, 1):
        rank[values.matching(column, (kind,))] = at
    if (other := rank < 0).any():
        raise Question(
            f"{column.place(int(column.holds(other).argmax()))}: the column holds "
            f"{codes.shown(column, other)}, but only {listed(list(map(quoted, kinds)))} "
            f"{'has' if len(kinds) == 1 else 'have'} a cost. Give each kind a cost, or mend the "
            "spelling. Write none for no intervention.",
            "costs",
            Message("Name any that means no answer.", "missing"),
        )
    if layout.active is not None:
        text = "is not used, as the costs say which values are interventions."
        notes.append(Message(text, "active", warning=True))
    return np.where(lost, np.int8(-1), rank[column.codes])


def untried(ranks: Array, layout: Layout, notes: list[Message]) -> tuple[str, ...]:
    """Not an error, as a programme needs a list before anyone can have had a new kind."""
    new = tuple(kind for at, kind in enumerate(_by_rank(layout), 1) if not (ranks == at).any())
    if new:
        text = (
            f"{never_given(new)} If that is wrong, check the spelling and the intervention "
            "column. If it is new, have the list pick a share by lot, to learn what it does."
        )
        notes.append(Message(text, "costs", warning=True))
    return new


def never_given(kinds: tuple[str, ...]) -> str:
    names = " or ".join(map(quoted, kinds))
    return f"Nobody in the records ever got {names} as their only or dearest kind."


def dearer_note(periods: int, unit: str) -> Message:
    return Message(
        f"Someone got two kinds of intervention in one {unit} {counted(periods, 'time')}. Each "
        "time counts as the dearer kind alone."
    )


def passed_over(column: Column, chosen: Array) -> list[Message]:
    """A warning if, beside the value that means an intervention, others look like one too."""
    nothing = _means_nothing(column)
    others = ~chosen & ~nothing
    if not others.any() or (_only_one(column, others) and not nothing.any()):
        others &= _sounds_like_a_kind(column)  # one of two labels may just be the other's opposite
    if not others.any():
        return []
    text = f"In {quoted(column.name)}, {codes.shown(column, others)} was read as no intervention."
    return [Message(f"{text} {GIVE_COSTS}", "costs", warning=True)]


def unread_kinds(table: Table, layout: Layout) -> list[Message]:
    """Warnings of columns that seem to tell calls from visits, where all are read as one kind."""
    return [
        Message(
            f"Every intervention was read as the same kind, though {quoted(name)} holds "
            f"{listed(values.labels(column))}. {GIVE_COSTS}",
            "costs",
            warning=True,
        )
        for name, column in table.columns.items()
        if layout.costs is None and name not in layout.used and len(column.values) <= _FEW_LABELS
        if not _only_one(column, _sounds_like_a_kind(column) & ~_means_nothing(column))
    ]


def _by_rank(layout: Layout) -> tuple[str, ...]:
    return tuple(name for name, _ in sorted(layout.costs or (), key=lambda pair: pair[1]))


def _means_nothing(column: Column) -> Array:
    worded = values.each(column, lambda label: vocabulary.means(label, _UNTREATED))
    return np.asarray(values.among(column, NOTHING) | worded | (column.values == column.name))


def _sounds_like_a_kind(column: Column) -> Array:
    return values.each(column, lambda label: vocabulary.means(label, _KIND))


def _only_one(column: Column, which: Array) -> bool:
    return len(set(map(fold, column.values[which]))) <= 1
