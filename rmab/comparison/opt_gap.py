"""Whether OPT falls well short of the ceiling, as ranking by an index sometimes does."""

from dataclasses import dataclass

import numpy as np

from rmab.common.intervals import Estimate, estimate
from rmab.comparison.comparison import Comparison, has_a_choice
from rmab.model.scenario import Scenario
from rmab.solvers.ceiling import Ceiling, why_no_ceiling
from rmab.solvers.flows import Flow
from rmab.solvers.q_values import relaxation_price

NEAR_CEILING = 0.9  # of its gain over a lottery


@dataclass(frozen=True)
class OptGap:
    """Shares of the ceiling's gain over a lottery."""

    opt: Estimate
    lp: Estimate | None  # if it was run

    @classmethod
    def of(cls, comparison: Comparison, bound: Ceiling) -> "OptGap | None":
        """Return None unless OPT is clearly under `NEAR_CEILING`."""
        if bound.mean is None:
            return None
        opt, lp = (_share(comparison, name, bound.mean) for name in ("opt", "lp"))
        return cls(opt, lp) if opt and opt.high < NEAR_CEILING else None


def may_fall_short(comparison: Comparison) -> bool:
    """Whether the ceiling is worth solving to find out. Mostly, a quick bound on it says no."""
    scenario, model = comparison.scenario, comparison.scenario.model
    if not (comparison.label_of("opt") and has_a_choice(scenario)):
        return False
    if scenario.refits or why_no_ceiling(scenario):
        return False
    if scenario.has_clock or scenario.change or model.payoff.priced:
        return True
    acting = scenario.budget / scenario.arms
    price = relaxation_price(model.transitions, model.rewards, scenario.shares, acting)
    total, _ = Flow.of(scenario).best_value(np.full(scenario.steps, max(price, 0)))
    share = _share(comparison, "opt", total * scenario.arms / scenario.steps)
    return bool(share and share.high < NEAR_CEILING)


def _share(comparison: Comparison, name: str, ceiling: float) -> Estimate | None:
    label, random = comparison.label_of(name), comparison.label_of("random")
    if not label or (comparison.scenario.change and not random):
        return None
    lottery = (
        comparison.samples(random, "reward").mean() if random else _lottery(comparison.scenario)
    )
    if ceiling - lottery <= 1e-6 * abs(ceiling):
        return None
    found = estimate(comparison.samples(label, "reward"))
    return Estimate(
        (found.mean - lottery) / (ceiling - lottery), found.margin / (ceiling - lottery)
    )


def _lottery(scenario: Scenario) -> float:
    """The mean reward that a lottery is expected to get, where none was run."""
    flow, costs = Flow.of(scenario), scenario.model.payoff.costs[1:]
    picked = min(1, flow.budget / float(np.mean(costs)))
    rule = np.array([1 - picked, *[picked / len(costs)] * len(costs)])[:, None]
    return float(flow.followed([rule] * scenario.steps)[0].mean() * scenario.arms)
