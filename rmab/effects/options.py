"""What a user knows of how past visits were decided, and the arguments of `effect`."""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

from rmab.model.limits import MAX_SEED, MAX_STEPS
from rmab.model.options import Options, option
from rmab.records.options import DETAILS, RecordsRequest

MOST_PERIODS_FOLLOWED = 52


@dataclass(frozen=True, kw_only=True)
class DrawRules(Options):
    """Who is in which draw. Past draws and the next list both have these."""

    heading: ClassVar[str] = "Rest and lots"

    rest: int = option(
        0, "Periods of rest", "Periods of rest after a visit.", limits={"ge": 0, "le": MAX_STEPS}
    )
    control_share: float = option(
        0.0,
        "Lot group (%)",
        "The share of people in the lot group, who get their visits by lot.",
        limits={"ge": 0, "lt": 1},
    )
    seed: int = option(
        0,
        "Seed",
        "The same seed gives the same result, and the same lot group.",
        limits={"ge": 0, "le": MAX_SEED},
    )


@dataclass(frozen=True, kw_only=True)
class Design(DrawRules):
    """How past visits were decided. The column that marks lots is one of the RecordOptions."""

    randomised: bool = option(
        False,
        "Visits drawn by lot",
        "All visits, or whole people, were drawn by lot.",
        flag="--randomised",
    )


@dataclass(frozen=True)
class EffectRequest(Design, RecordsRequest):
    idle: ClassVar[tuple[str, ...]] = (*DETAILS, "ends", "stay")

    _: KW_ONLY
    over: int | None = option(
        None,
        "Periods to follow a visit",
        "Add up what a visit does over this many periods. By default 4, or fewer in short records.",
        limits={"ge": 1, "le": MOST_PERIODS_FOLLOWED},
    )
    since: str | None = option(
        None, "Lot group since", "Compare the list with its lot group, from this period on."
    )
