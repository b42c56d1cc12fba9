"""The rules of a visit list, and the arguments of `plan`."""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, Literal

from rmab.effects.options import DrawRules
from rmab.model.limits import MAX_ARMS, MAX_COST
from rmab.model.options import FilePath, option
from rmab.records.options import RecordsRequest

Learner = Literal["auto", "pooled", "memory", "wiql", "slipped", "rota"]
RULES_OF_THUMB = ("slipped", "rota")
_MOST = MAX_ARMS * MAX_COST
_SHARE = {"ge": 0, "le": 1}


@dataclass(frozen=True, kw_only=True)
class ListRules(DrawRules):
    heading: ClassVar[str] = "The list"

    policy: Learner = option(
        "auto",
        "Way of choosing",
        "auto blends the learners pooled and memory by how well each forecasts these records. "
        "wiql is the paper's learner, and slipped and rota are rules of thumb.",
        metavar="NAME",
    )
    random_share: float = option(
        0.0,
        "Picked by lot (%)",
        "The share picked by lot, from 0 to 1. A new programme has 0.1.",
        limits=_SHARE,
    )
    per_worker: int | None = option(
        None,
        "Limit for each worker",
        "The most that each worker can do, counted as the budget is. 0 lifts a limit.",
        limits={"ge": 0, "le": _MOST},
    )
    fair_share: float = option(
        0.0,
        "Fair share (%)",
        "Each group gets at least this share of what its size would give it.",
        limits=_SHARE,
    )
    spend_all: bool = option(
        True,
        "Spend the whole budget",
        "Whether to fill the budget with those who gain little or nothing.",
    )


@dataclass(frozen=True, kw_only=True)
class ListOptions(ListRules):
    """The rules with a settled budget, in units of cost."""

    budget: int


def _budget() -> int | None:
    text = "How many to visit (M), or the most to spend. By default, the workers' sum."
    return option(None, "Budget", text, limits={"ge": 0, "le": _MOST})


@dataclass(frozen=True, kw_only=True)
class StandingRules(ListRules):
    """The rules as a user gives them, with no budget if it follows the number of workers."""

    budget: int | None = _budget()

    def settled(self, workers: int) -> ListOptions:
        team = (self.per_worker or 0) * workers
        return self.part(ListOptions, budget=team if self.budget is None else self.budget)


@dataclass(frozen=True)
class PlanRequest(ListRules, RecordsRequest):
    budget: int | None = _budget()
    _: KW_ONLY
    out: FilePath | None = option(
        None,
        "Save as",
        "Save the list too: .xlsx for sheets to print, or CSV for Excel. In a folder, the sheets "
        "get a name with the date.",
    )
    name: str | None = option(
        None, "Programme's name", "The programme's name. By default, that of its file."
    )
    remake: bool = option(
        False,
        "Make the list again",
        "Replace a programme's list for this period, as after the records were corrected.",
        flag="--remake",
    )
