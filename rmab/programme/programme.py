"""A programme: its name, its rules, its tidy history and its lists. It holds no kept column."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa

from rmab.common.arrays import Array
from rmab.effects.options import Design
from rmab.model.fields import Checked, Name, Weight
from rmab.model.parts import Measure
from rmab.planning.options import ListOptions, StandingRules
from rmab.programme.renumbering import Renumbering
from rmab.records.answers import Answers
from rmab.records.ledger import Ledger
from rmab.records.options import RecordOptions
from rmab.records.time.periods import NamedPeriods

USUAL_LOT_SHARE = 0.1


class Accounting(Checked):
    """How a budget is priced and judged. These are keys of a scenario too."""

    cost_per_visit: Weight | None = None
    cost_per_worker: Weight | None = None
    currency: Name | None = None
    outcome: Measure | None = None


@dataclass(frozen=True, eq=False)
class IssuedList:
    period: int  # in which its visits are made
    title: str  # that period's name, as on the sheets
    made_on: date
    ahead: bool  # the records had not yet reached that period
    rules: dict[str, Any]  # every option that shaped it
    standing: int  # a checksum of where people stood when it was made
    picks: pa.Table  # as in a Handout; pandas would spend a second on two years of lists
    chance: Array  # [person]: of being drawn; 0 for those in no draw
    ticks: Array  # [person]: 1 if ticked on a sheet, 0 if not, -1 if on no sheet that came back

    @property
    def people(self) -> Array:
        return np.asarray(self.picks["person"])

    @property
    def actions(self) -> Array:
        return np.asarray(self.picks["action"])

    @property
    def by_lot(self) -> Array:
        return np.asarray(self.picks["by_lot"])

    def picks_with(self, column: str, values: Array) -> pa.Table:
        return self.picks.set_column(self.picks.column_names.index(column), column, [values])

    def renumbered(self, new: Renumbering) -> "IssuedList":
        people = new.person[self.people]
        return replace(
            self,
            period=int(new.periods(self.period)),
            picks=self.picks_with("person", people).filter(people >= 0),
            chance=new.by_person(self.chance, 0),
            ticks=new.by_person(self.ticks, -1),
        )


@dataclass(frozen=True, eq=False)
class Programme:
    name: str
    answers: Answers
    inferred: RecordOptions  # what the first export showed, and a short one might not
    ledger: Ledger
    periods: NamedPeriods
    rules: StandingRules = field(default_factory=StandingRules)
    past: Design = field(default_factory=Design)  # how visits were decided before the first list
    accounting: Accounting = field(default_factory=Accounting)
    workers: int = 0  # how many the latest export named
    lists: tuple[IssuedList, ...] = ()  # oldest first, and at most one for a period

    @property
    def kinds(self) -> tuple[str, ...]:
        """The names of the interventions, in the order of their numbers, if they have costs."""
        return tuple(self.answers.reading.costs or ())

    @property
    def list_options(self) -> ListOptions:
        return self.rules.settled(self.workers)

    def renumbered(self, new: Renumbering) -> "Programme":
        lists = tuple(each.renumbered(new) for each in self.lists)
        return replace(self, ledger=new.ledger(self.ledger), lists=lists)

    def with_list(self, issued: IssuedList) -> "Programme":
        """Add a list, in place of any for the same period."""
        return replace(self, lists=(*(e for e in self.lists if e.period < issued.period), issued))
