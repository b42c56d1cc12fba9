"""Who is whose: each person's worker and group, and the columns that the list carries."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.records import vocabulary
from rmab.records.history import History, People
from rmab.records.options import RecordOptions
from rmab.records.panel.spellings import commonest_spellings, means_nobody
from rmab.records.tables import values
from rmab.records.tables.table import Column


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

    def staff(self, people: People) -> int:
        """Count the workers who have someone to visit."""
        return int(self.workers.staffed(people.listable).sum()) if self.workers else 0


def sheet_columns(spare: Sequence[Column]) -> dict[str, Any]:
    """Propose the options `keep` and `worker`: what a worker needs to find someone."""

    def titled(pattern: str, among: Iterable[Column]) -> list[Column]:
        return [column for column in among if vocabulary.suggests(column.name, pattern)]

    texts = [column for column in spare if not values.is_flag(column)]
    of_worker = titled(vocabulary.WORKER, texts)
    others = [column for column in texts if column.name not in {c.name for c in of_worker}]
    keep = [column for column in others if vocabulary.means(column.name, vocabulary.NAME)]
    keep += titled(vocabulary.PHONE, others) + titled(vocabulary.VILLAGE, others)
    workers = [c.name for c in of_worker if not vocabulary.suggests(c.name, vocabulary.PHONE)]
    workers.sort(key=lambda title: vocabulary.suggests(title, "id|code"))
    proposed = {
        "keep": tuple(dict.fromkeys(column.name for column in keep)),
        "worker": workers[0] if workers else "",
    }
    return {field: found for field, found in proposed.items() if found}
