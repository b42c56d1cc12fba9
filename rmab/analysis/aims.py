"""One learner beside the quantity that it aims at: how near it is, and whether it ranks rightly."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rmab.analysis import learned
from rmab.analysis.comparison import Comparison
from rmab.analysis.exact import best_q_differences, one_step_gains
from rmab.model.arrays import Array
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import resolve

Aim = Literal["whittle", "q_difference", "one_step_gain"]
Place = tuple[int, int]  # cohort and state

_NEAR_TIE = 0.02  # of the largest exact value: a smaller gap is no order, and a smaller value is 0


@dataclass(frozen=True)
class Pursuit:
    """Arrays are [cohort, checkpoint, state], over the sampled arms of each cohort."""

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


def pursuit(comparison: Comparison, label: str) -> Pursuit:
    """The ranking is judged on the scores that pick people, which need not be what is drawn."""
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
    return Pursuit(
        label=label,
        aim=aim,
        cohorts=list(cohorts),
        steps=trace.steps[: trace.filled],
        learned=means(estimates),
        low=low,
        high=high,
        exact=means(exact[categories]),
        agreement=float(shares.mean()) if len(shares) else None,
        misordered=_worst_pair(means(opt[categories[last:]]), means(scores[last:]), people),
    )


def _worst_pair(exact: Array, scores: Array, people: Array) -> tuple[Place, Place] | None:
    """Of the pairs out of order, the one with the most at stake: the gap times the people in it."""
    gaps, leads = (np.subtract.outer(each.ravel(), each.ravel()) for each in (exact, scores))
    is_wrong = (gaps > _NEAR_TIE * np.abs(exact).max()) & (leads <= 0)
    if not (stakes := is_wrong * gaps * np.outer(people, people)).any():
        return None
    above, below = divmod(int(stakes.argmax()), people.size)
    return divmod(above, people.shape[1]), divmod(below, people.shape[1])
