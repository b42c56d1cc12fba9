"""Who was visited when: from a column of the records, or from a log of its own."""

from dataclasses import dataclass

import numpy as np

from rmab.errors import InputError, Message, Question
from rmab.files.sheet import Column, fold
from rmab.model.arrays import Array
from rmab.phrases import listed, quoted
from rmab.records import codes, values
from rmab.records.entries import Entries
from rmab.records.layout import Layout

NEVER = -(10**9)
_STRIDE = 2**32
_OFFSET = 2**31


@dataclass(frozen=True)
class Visits:
    """A set of pairs of a person and a period, which need have no row in the records."""

    keys: Array  # sorted

    @classmethod
    def of(cls, person: Array, period: Array) -> "Visits":
        keys = np.sort(_keys(person, period), kind="stable")  # quick, as they are mostly in order
        return cls(keys[np.diff(keys, prepend=-1) > 0])

    @classmethod
    def marked(cls, entries: Entries, marks: Array) -> "Visits":
        return cls.of(entries.person[marks == 1], entries.period[marks == 1])

    @property
    def person(self) -> Array:
        return self.keys // _STRIDE

    @property
    def period(self) -> Array:
        return np.asarray(self.keys % _STRIDE - _OFFSET)

    def earlier(self, periods: int) -> "Visits":
        return Visits(self.keys - periods)

    def joined(self, other: "Visits") -> "Visits":
        return Visits(np.union1d(self.keys, other.keys))

    def since(self, person: Array, period: Array | int) -> Array:
        """The periods since each one's last visit up to this period: 0 for one within it."""
        asked = _keys(person, period)
        keys = np.append(-_STRIDE, self.keys)
        gap = asked - keys[keys.searchsorted(asked, side="right") - 1]
        return np.where(gap < -NEVER, gap, -NEVER)


def _keys(person: Array, period: Array | int) -> Array:
    return np.asarray(person.astype(np.int64) * _STRIDE + _OFFSET + period)


def read_actions(column: Column, layout: Layout, notes: list[Message]) -> Array:
    """For each row: 1 for an intervention, 0 for none, -1 if empty."""
    column, active = codes.cleared_answers(column, layout, notes), layout.active
    yes, no = values.among(column, values.YES), values.among(column, values.NO)
    filled = ~values.among(column, values.MISSING)
    if active is None:
        column.reject(
            filled & ~yes & ~no,
            f"is neither yes nor no. Say which of {listed(values.labels(column))} means an "
            "intervention.",
            "active",
            Question,
        )
    else:
        chosen = values.matching(column, (active,))
        if fold(active) in values.YES + values.NO:
            chosen = yes if fold(active) in values.YES else no
        if not chosen.any() and (fold(active) not in values.YES or (filled & ~no).sum() > 1):
            raise InputError(
                f"The column {quoted(column.name)} never holds {quoted(active)}. Its values are "
                f"{listed(values.labels(column))}. Choose the one that means an intervention.",
                "active",
            )
        codes.check_labels(column, chosen, layout, notes)
        yes, no = chosen, filled & ~chosen
    no = no | values.among(column, ("none", "-", "–", "—"))
    # Many logs mark only the interventions. Where some rows say no, an empty cell is unknown.
    otherwise = -1 if (no & ~yes).any() else 0
    return np.select([yes, no], [1, 0], otherwise).astype(np.int8)[column.codes]


def timing_note(layout: Layout, latest: str, unit: str) -> Message:
    """For records whose latest period has visits, where the two readings give different lists."""
    if layout.visit_first:
        text = (
            f"Each visit was read as coming before the state on its row, so the states of {latest} "
            "are fresh."
        )
    else:
        text = (
            f"There are visits in {latest} already. Each was read as coming after the state on its "
            f"row, so a list is for the next {unit}, from states that are a {unit} old."
        )
    if layout.visit_first is None:
        text += " If the visits came first, say so: the results will change."
    return Message(text, "visit_first", warning=layout.visit_first is None)
