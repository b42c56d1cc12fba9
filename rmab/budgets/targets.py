"""The reverse question: the smallest budget at which a policy reaches a target."""

from dataclasses import dataclass
from itertools import takewhile

from rmab.budgets.sweep import Sweep, at_budget
from rmab.common.intervals import Estimate, estimate
from rmab.comparison.comparison import Source
from rmab.comparison.measures import measured
from rmab.model.parts import Measure, PolicyChoice

RESOLUTION = 0.01


@dataclass(frozen=True)
class Reach:
    budget: int | None  # None if no budget that was tried reaches the target
    outcome: Estimate  # at that budget, or else the best seen
    lost_at: int | None = None  # a larger budget that falls short again


def reach(
    sweep: Sweep, choice: PolicyChoice, measure: Measure, target: float, source: Source
) -> Reach | None:
    """Find the smallest budget that reaches the target. Return None while runs are still needed.

    The curve may fall as well as rise, so the sweep is read from the left. Only the gap before the
    first point that reaches the target is halved, down to one visit or 1% of the budget.
    """
    tried = {budget: estimate(s) for budget, s in sweep.samples(choice.shown_as, measure).items()}
    enough = [budget for budget, found in tried.items() if found.mean >= target]
    if not enough:
        return Reach(None, max(tried.values(), key=lambda found: found.mean))
    high = enough[0]
    lost_at = next((budget for budget in tried if budget > high and budget not in enough), None)
    low = max([sweep.scenario.least_budget - 1, *(budget for budget in tried if budget < high)])
    while high - low > max(1, RESOLUTION * high):
        middle = (low + high) // 2
        scenario = at_budget(sweep.scenario, middle)
        if (outcome := source(scenario, choice)) is None:
            return None
        tried[middle] = estimate(measured(measure, scenario, outcome))
        low, high = (low, middle) if tried[middle].mean >= target else (middle, high)
    return Reach(high, tried[high], lost_at)


def plausible_budgets(
    sweep: Sweep, choice: PolicyChoice, measure: Measure, target: float
) -> tuple[int, int | None]:
    """The sweep's last point that surely falls short, and its first that surely does not."""
    tried = {budget: estimate(s) for budget, s in sweep.samples(choice.shown_as, measure).items()}
    short = takewhile(lambda budget: tried[budget].high < target, tried)
    return max(short, default=0), next((m for m in tried if tried[m].low >= target), None)
