"""Who is whose: each person's worker and group, and the columns that the list carries."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.records.history import History
from rmab.records.options import RecordOptions


@dataclass(frozen=True)
class Division:
    """The people, split by their latest value in a column. Those with none are one part, ""."""

    column: str
    names: Array  # [part], sorted
    part: Array  # [person]

    def sums(self, amounts: Array) -> Array:
        return np.bincount(self.part, amounts, len(self.names)).astype(int)

    def staffed(self, present: Array) -> Array:
        """The parts that have a name, and someone in the programme."""
        return np.asarray((self.sums(present) > 0) & (self.names != ""))


@dataclass(frozen=True)
class Roster:
    workers: Division | None = None
    groups: Division | None = None
    carried: tuple[str, ...] = ()

    @classmethod
    def of(cls, history: History, options: RecordOptions) -> "Roster":
        def division(column: str | None) -> Division | None:
            if not column:
                return None
            part, names = pd.factorize(history.details[column].latest, sort=True)
            return Division(column, np.asarray(names), part)

        carried = (name for field in ("worker", "group", "keep") for name in options.named(field))
        return cls(division(options.worker), division(options.group), tuple(dict.fromkeys(carried)))

    def team_budget(self, per_worker: int, present: Array) -> int:
        return per_worker * int(self.workers.staffed(present).sum()) if self.workers else 0
