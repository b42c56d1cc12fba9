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
        0.0, "Picked by lot (%)", "The share picked by lot, from 0 to 1.", limits=_SHARE
    )
    per_worker: int | None = option(
        None,
        "Limit for each worker",
        "The most that each worker can do, counted as the budget is.",
        limits={"ge": 1, "le": _MOST},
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


@dataclass(frozen=True)
class PlanRequest(ListRules, RecordsRequest):
    budget: int | None = option(
        None,
        "Budget",
        "How many to visit (M), or the most to spend. By default, the workers' sum.",
        limits={"ge": 0, "le": _MOST},
    )
    _: KW_ONLY
    out: FilePath | None = option(
        None, "Save as", "Save the list too: .xlsx for sheets to print, or CSV for Excel."
    )
