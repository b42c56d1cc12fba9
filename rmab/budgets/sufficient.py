"""The smallest budget that gets most of what is possible, found by refining a sweep."""

from dataclasses import dataclass
from itertools import pairwise

from rmab.budgets.sweep import Sweep
from rmab.common.intervals import Estimate, Samples, difference
from rmab.comparison.comparison import Source
from rmab.model.parts import Measure, PolicyChoice

MOST = 0.98  # of the largest gain
_HARM = 0.1  # a larger budget is worse if it clearly loses this much of the largest gain
_RESOLUTION = 0.05


@dataclass(frozen=True)
class SufficientBudget:
    sweep: Sweep  # with points at this budget and the peak
    budget: int  # 0 if no budget brings a clear gain
    gain: Estimate  # there, over no intervention
    beyond: Estimate  # what the best larger budget adds
    falls: bool  # a larger budget does clearly worse


def sufficient_budget(
    sweep: Sweep, choice: PolicyChoice, measure: Measure, source: Source
) -> SufficientBudget | None:
    """Refine a sweep, which must hold a budget of 0. Return None while runs are still needed."""
    grid = set(sweep.points)
    while sweep.complete:
        curve = _Curve(sweep.samples(choice.shown_as, measure), sweep.scenario.least_budget)
        if (budget := curve.next_to_try()) is None:
            kept = {m: sweep.points[m] for m in sorted({*grid, curve.enough, curve.best})}
            refined, gain = Sweep(sweep.scenario, kept), curve.gain(curve.enough)
            return SufficientBudget(refined, curve.enough, gain, curve.beyond, curve.falls)
        sweep = sweep.refined(choice, budget, source)
    return None


class _Curve:
    def __init__(self, outcomes: dict[int, Samples], least: int) -> None:
        self._outcomes, self._least = outcomes, least
        self.best = max(outcomes, key=lambda budget: outcomes[budget].mean())
        self._largest_gain = self.gain(self.best).mean
        any_gain = any(
            self.gain(budget).mean > 0 and not self.gain(budget).low <= 0 for budget in outcomes
        )
        self.enough = next(filter(self._is_enough, outcomes)) if any_gain else 0

    def gain(self, budget: int, over: int = 0) -> Estimate:
        return difference(self._outcomes[budget], self._outcomes[over])

    def _further_gains(self, budget: int) -> list[Estimate]:
        return [self.gain(larger, budget) for larger in self._outcomes if larger >= budget]

    def _is_enough(self, budget: int) -> bool:
        """Whether no larger budget adds much. On a fitted model, a further gain must be clear."""
        in_doubt = self._outcomes[0].refits is not None
        most = max(gain.low if in_doubt else gain.mean for gain in self._further_gains(budget))
        return most <= (1 - MOST) * self._largest_gain

    @property
    def beyond(self) -> Estimate:
        return max(self._further_gains(self.enough), key=lambda gain: (gain.high, gain.mean))

    @property
    def falls(self) -> bool:
        return any(g.high < -_HARM * self._largest_gain for g in self._further_gains(self.best))

    def next_to_try(self) -> int | None:
        """Halve the gap below the sufficient budget, and those beside the peak."""
        if not self.enough:
            return None
        budgets = list(self._outcomes)
        for low, high in pairwise(budgets):
            wanted = high == self.enough or (self.falls and self.best in (low, high))
            low = max(low, self._least - 1)
            if wanted and high - low > max(1, _RESOLUTION * high):
                return (low + high) // 2
        return None
