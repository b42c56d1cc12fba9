"""Saying that OPT falls well short of the ceiling, and what to try."""

from rmab.common.intervals import Estimate
from rmab.common.numbers import number
from rmab.comparison.opt_gap import OptGap
from rmab.model.scenario import Scenario
from rmab.simulation.loading import why_unable

_FEW_ARMS = 200


def offers_lp(scenario: Scenario) -> bool:
    return not (any(c.name == "lp" for c in scenario.policies) or why_unable(scenario, "lp"))


def gap_note(scenario: Scenario, gap: OptGap) -> str:
    said = [f"OPT gets only {_percent(gap.opt)} of the ceiling's gain in reward over Random."]
    if (
        scenario.rest_steps
        or scenario.priority_size
        or scenario.fair_share
        or scenario.random_share
    ):
        said.append(
            "The ceiling ignores the programme's rules, so it may be out of any policy's reach."
        )
    elif scenario.arms < _FEW_ARMS:
        said.append(
            f"With so few {scenario.model.words.arms}, it may be out of any policy's reach."
        )
    if gap.lp:
        said.append(f"LP, which follows the ceiling's plan, gets {_percent(gap.lp)}.")
    elif offers_lp(scenario):
        said.append("The policy LP follows the ceiling's plan, and may do better.")
    return " ".join(said)


def _percent(share: Estimate) -> str:
    return f"{number(100 * share.mean, 0)}% ± {number(max(1, 100 * share.margin), 0)}%"
