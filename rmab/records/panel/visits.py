"""Who was visited when: from a column of the records, or from a log of its own."""

from dataclasses import dataclass, replace

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes, Question
from rmab.common.phrases import listed, quoted
from rmab.records import vocabulary
from rmab.records.options import VisitOptions
from rmab.records.panel import codes, kinds
from rmab.records.panel.entries import Entries
from rmab.records.tables import values
from rmab.records.tables.table import Column, fold

NEVER = -(10**9)
_BITS = 32
_STRIDE = 2**_BITS
_OFFSET = 2**31


@dataclass(frozen=True)
class Visits:
    """A set of pairs of a person and a period, which need have no row in the records."""

    keys: Array  # sorted
    kinds: Array  # the highest rank that each pair was given
    mixed: Array  # whether it was given another too

    @classmethod
    def of(cls, person: Array, period: Array, kinds: Array) -> "Visits":
        keys = _keys(person, period)
        order = keys.argsort(kind="stable")  # quick, as they are mostly in order
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1) > 0)
        if len(starts) == len(keys):
            return cls(keys[order], kinds[order], np.zeros(len(keys), dtype=bool))
        low, high = (how.reduceat(kinds[order], starts) for how in (np.minimum, np.maximum))
        return cls(keys[order[starts]], high, low < high)

    @classmethod
    def marked(cls, entries: Entries, marks: Array) -> "Visits":
        """Gather the visits from a rank for each of the table's rows."""
        places = np.flatnonzero(marks[entries.order] > 0)
        at = entries.starts.searchsorted(places, side="right") - 1 if entries.merged else places
        return cls.of(entries.person[at], entries.period[at], marks[entries.order[places]])

    @property
    def person(self) -> Array:
        return self.keys >> _BITS

    @property
    def period(self) -> Array:
        return np.asarray((self.keys & (_STRIDE - 1)) - _OFFSET)

    def only(self, kept: Array) -> "Visits":
        return Visits(self.keys[kept], self.kinds[kept], self.mixed[kept])

    def earlier(self, periods: int) -> "Visits":
        return replace(self, keys=self.keys - periods)

    def moved_to(self, person: Array, period: Array) -> "Visits":
        """Give the visits other numbers, which must keep them in order."""
        return replace(self, keys=_keys(person, period))

    def joined(self, other: "Visits") -> "Visits":
        if not (len(self.keys) and len(other.keys)):
            return self if len(self.keys) else other
        both = Visits.of(
            np.append(self.person, other.person),
            np.append(self.period, other.period),
            np.append(self.kinds, other.kinds),
        )
        mixed = np.isin(both.keys, np.append(self.keys[self.mixed], other.keys[other.mixed]))
        return replace(both, mixed=both.mixed | mixed)

    def kind_in(self, person: Array, period: Array) -> Array:
        """The kind of visit that each person had in each period, or 0."""
        asked = _keys(person, period)
        if not len(self.keys):
            return np.zeros(asked.shape, np.int8)
        at = self.keys.searchsorted(asked)
        return np.asarray(
            self.kinds.take(at, mode="clip") * (self.keys.take(at, mode="clip") == asked)
        )

    def count_before(self, person: Array, period: Array) -> Array:
        """Count each person's visits before each period."""
        ends = self.keys.searchsorted(_keys(person, period))
        return np.asarray(ends - self.keys.searchsorted(_keys(person, -_OFFSET)))

    def since(self, person: Array, period: Array | int) -> Array:
        """Count the periods since the last visit, for sorted pairs: 0 for a visit within it."""
        asked = _keys(person, period)
        keys = np.append(-_STRIDE, self.keys)
        latest = keys.repeat(np.diff(asked.searchsorted(keys), append=len(asked)))
        return np.asarray(np.minimum(asked - latest, -NEVER))


def _keys(person: Array, period: Array | int) -> Array:
    return np.asarray(person.astype(np.int64) * _STRIDE + _OFFSET + period)


NO_VISITS = Visits.of(*np.zeros((3, 0), np.int8))


def read_actions(column: Column, options: VisitOptions) -> tuple[Array, Notes]:
    """For each row: 1 for an intervention, or its kind's rank; 0 for none; -1 if unknown."""
    if options.costs:
        return kinds.read_kinds(column, options.costs, options.missing)
    column, active = codes.cleared_flags(column, options.missing), options.active
    notes = list(column.notes)
    yes, no = values.among(column, values.YES), values.among(column, values.NO)
    filled = ~values.among(column, values.MISSING)
    if active is None:
        _require_yes_or_no(column, filled & ~yes & ~no)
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
        notes += codes.check_labels(column, chosen, options.missing)
        notes += kinds.passed_over(column, chosen) if options.costs is None else []
        yes, no = chosen, filled & ~chosen
    no = no | values.among(column, vocabulary.NO_VISIT.split())
    # Many logs mark only the interventions. Where some rows say no, an empty cell is unknown.
    otherwise = -1 if (no & ~yes).any() else 0
    return np.select([yes, no], [1, 0], otherwise).astype(np.int8)[column.codes], notes


def _require_yes_or_no(column: Column, others: Array) -> None:
    problem = "is neither yes nor no. Say which of {} means an intervention."
    try:
        column.reject(others, problem.format(listed(values.labels(column))), "active", Question)
    except Question as error:
        raise Question(
            error.messages[0].text, "active", Message(kinds.GIVE_COSTS, "costs")
        ) from None


def timing_note(visit_first: bool | None, latest: str, unit: str) -> Message:
    """Say what the timing means for a list, where the latest period already has visits."""
    if visit_first:
        text = (
            f"Each visit was read as coming before the state on its row, so the states of {latest} "
            "are fresh."
        )
    else:
        text = (
            f"There are visits in {latest} already. Each was read as coming after the state on its "
            f"row, so a list is for the next {unit}, from states that are a {unit} old."
        )
    if visit_first is None:
        text += " If the visits came first, say so: the results will change."
    return Message(text, "visit_first", warning=visit_first is None)
