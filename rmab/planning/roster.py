"""Who is whose: each person's worker and group, and the columns that the list carries."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.records.history import History, People
from rmab.records.options import RecordOptions
from rmab.records.panel.spellings import commonest_spellings, means_nobody


@dataclass(frozen=True)
class Division:
    """The people, split by their latest value in a column. Those with none are one part, ""."""

    column: str
    names: Array  # [part], sorted
    part: Array  # [person]
    respelt: dict[str, str]  # the name under which each other spelling was counted

    @classmethod
    def of(cls, column: str, texts: Array) -> "Division":
        spelt = commonest_spellings(texts)
        spelt[pd.Index(spelt).isin([text for text in set(spelt) if means_nobody(text)])] = ""
        part, names = pd.factorize(spelt, sort=True)
        respelt = dict(zip(texts[texts != spelt], spelt[texts != spelt], strict=True))
        return cls(column, np.asarray(names), part, respelt)

    def sums(self, amounts: Array) -> Array:
        return np.bincount(self.part, amounts, len(self.names)).astype(int)

    def staffed(self, present: Array) -> Array:
        """Mask the parts that have a name, and someone who is present."""
        return np.asarray((self.sums(present) > 0) & (self.names != ""))


@dataclass(frozen=True)
class Roster:
    workers: Division | None = None
    groups: Division | None = None
    carried: tuple[str, ...] = ()

    @classmethod
    def of(cls, history: History, options: RecordOptions) -> "Roster":
        def division(column: str | None) -> Division | None:
            return Division.of(column, history.details[column].latest) if column else None

        carried = (name for field in ("worker", "group", "keep") for name in options.named(field))
        return cls(division(options.worker), division(options.group), tuple(dict.fromkeys(carried)))

    def team_budget(self, per_worker: int, people: People) -> int:
        return per_worker * int(self.workers.staffed(people.listable).sum()) if self.workers else 0
