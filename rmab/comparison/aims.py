"""One learner beside the quantity that it aims at: how near it is, and whether it ranks rightly."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rmab.common.arrays import Array
from rmab.comparison import learned
from rmab.comparison.comparison import Comparison
from rmab.comparison.exact import best_q_differences, one_step_gains
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import resolve

Aim = Literal["whittle", "q_difference", "one_step_gain"]
Place = tuple[int, int]  # cohort and state

_NEAR_TIE = 0.02  # of the largest exact value: a smaller gap is no order, and a smaller value is 0
_LUCKY_LEAD = 0.05  # of the largest score


@dataclass(frozen=True)
class LearningCurve:
    """A learner's estimates beside its aim. Arrays are [cohort, checkpoint, state]."""

    label: str
    aim: Aim
    cohorts: list[str]  # categories, or paths from one to another
    steps: Array
    learned: Array
    low: Array  # the 10th percentile
    high: Array  # the 90th
    exact: Array
    agreement: float | None  # at the last checkpoint; None if OPT ranks everyone alike
    misordered: tuple[Place, Place] | None  # OPT puts the first above the second
    aim_misorders: bool  # the exact aim does not order that pair either

    def distance(self, states: list[int]) -> tuple[float, bool]:
        """The largest gap at the last checkpoint, and whether it is a share of the exact value.

        A gap from 0 has no share of its own, so it is set against the largest value shown.
        """
        exact = np.abs(self.exact[:, -1, states])
        gaps = np.abs(self.learned - self.exact)[:, -1, states]
        zero = exact <= max(_NEAR_TIE * np.abs(self.exact[:, -1]).max(), 1e-9)
        if zero.all():
            return float(gaps.max()), False
        return float((gaps / np.where(zero, exact.max(), exact)).max()), True


def aim_of(scenario: Scenario, choice: PolicyChoice) -> tuple[Aim, Array]:
    """What a learner would reach with endless data, and its exact value by [category, state]."""
    match choice.name:
        case "wiql":
            return "q_difference", best_q_differences(scenario.model, resolve(choice)[1].discount)
        case "greedy":
            return "one_step_gain", one_step_gains(scenario.model)
    return "whittle", learned.exact_scores(scenario)


def learning_curve(comparison: Comparison, label: str) -> LearningCurve:
    """Trace one learner. Its ranking is judged on its picking scores, not on the lines drawn."""
    scenario, trace = comparison.scenario, learned.traces(comparison)[label]
    aim, exact = aim_of(scenario, next(c for c in scenario.policies if c.shown_as == label))
    scores, categories = trace.scores[: trace.filled], trace.categories[: trace.filled]
    estimates = scores if (whittle := trace.whittle()) is None else whittle
    cohorts, opt = learned.cohorts(scenario, trace), learned.exact_scores(scenario)
    masks, last = list(cohorts.values()), trace.filled - 1

    def means(values: Array) -> Array:
        return np.array([values[:, members].mean(axis=1, dtype=float) for members in masks])

    low, high = np.stack([np.quantile(estimates[:, m], [0.1, 0.9], axis=1) for m in masks], axis=1)
    shares = learned.agreement(opt, trace, last)
    people = np.array([np.bincount(trace.states[last, m], minlength=opt.shape[1]) for m in masks])
    aims = means(exact[categories])
    pair, aim_misorders = _worst_pair(
        means(opt[categories[last:]]), aims[:, -1], means(scores[last:]), people
    )
    return LearningCurve(
        label=label,
        aim=aim,
        cohorts=list(cohorts),
        steps=trace.steps[: trace.filled],
        learned=means(estimates),
        low=low,
        high=high,
        exact=aims,
        agreement=float(shares.mean()) if len(shares) else None,
        misordered=pair,
        aim_misorders=aim_misorders,
    )


def _worst_pair(
    opt: Array, aims: Array, scores: Array, people: Array
) -> tuple[tuple[Place, Place] | None, bool]:
    """Of the pairs out of order, the one with the most at stake: the gap times the people in it.

    Also whether the aim fails to order it. There, a slight lead is luck and does not count.
    """
    gaps, aim_gaps, leads = (_gaps(each) for each in (opt, aims, scores))
    unaimed = aim_gaps < 1e-6
    is_wrong = (gaps > _NEAR_TIE) & (leads <= _LUCKY_LEAD * unaimed)
    if not (stakes := is_wrong * gaps * np.outer(people, people)).any():
        return None, False
    above, below = divmod(int(stakes.argmax()), people.size)
    states = people.shape[1]
    return (divmod(above, states), divmod(below, states)), bool(unaimed[above, below])


def _gaps(values: Array) -> Array:
    """The difference between every two values, as a share of the largest value."""
    shares = values.ravel() / (np.abs(values).max() or 1)
    return np.asarray(shares[:, None] - shares)
