"""Moving tidy records onto other numbers for people and periods, to merge them or erase someone."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.records.ledger import Ledger
from rmab.records.panel.entries import Slots
from rmab.records.panel.membership import UNDATED, Mark
from rmab.records.panel.visits import Visits
from rmab.records.time.periods import NO_TIME


@dataclass(frozen=True)
class Renumbering:
    """Both maps keep their order, so what was sorted stays sorted."""

    ids: Array  # the new ones
    person: Array  # [old person]: the new number, or -1 to drop them
    period: Array  # [old period]: the new number
    span: int

    @classmethod
    def to(cls, old_ids: Array, ids: Array, period: Array, span: int = 0) -> "Renumbering":
        person = pd.Index(ids).get_indexer(pd.Index(old_ids)).astype(np.int32)
        return cls(ids, person, period.astype(np.int32), span or len(period))

    def periods(self, old: Array | int) -> Array:
        """Map periods, even those outside the records."""
        nearest = np.clip(old, 0, len(self.period) - 1)
        return np.asarray(self.period[nearest] + (old - nearest))

    def by_person(self, values: Array, otherwise: object) -> Array:
        moved, kept = np.full(len(self.ids), otherwise, values.dtype), self.person >= 0
        moved[self.person[kept]] = values[kept]
        return moved

    def visits(self, old: Visits) -> Visits:
        old = old.only(self.person[old.person] >= 0)
        return old.moved_to(self.person[old.person], self.periods(old.period))

    def ledger(self, old: Ledger) -> Ledger:
        """Renumber a ledger. People who are new to it have no slot, until it is merged."""
        person = self.person[old.slots.person]
        kept = slice(None) if (self.person >= 0).all() else person >= 0
        old = old.only(kept, Slots(person[kept], self.period[old.slots.period[kept]], self.span))

        def dated(periods: Array, never: int) -> Array:
            return self.by_person(np.where(periods == never, never, self.periods(periods)), never)

        def mark(each: Mark) -> Mark:
            since, stated = dated(each.since, UNDATED), dated(each.stated, -1)
            return Mark(self.by_person(each.now, False), each.then, since, stated)

        return replace(
            old,
            ids=self.ids,
            priority=mark(old.priority),
            gone=mark(old.gone),
            due=dated(old.due, NO_TIME),
            ends=dated(old.ends, NO_TIME),
            booked=self.by_person(old.booked, False),
            visits=self.visits(old.visits),
            lots=old.lots and self.visits(old.lots),
            listings=self.visits(old.listings),
        )
