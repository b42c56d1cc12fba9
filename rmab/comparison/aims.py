"""One learner beside the Whittle index and its own target: how near, and how well it ranks."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.intervals import margins
from rmab.comparison import learned
from rmab.comparison.comparison import Comparison
from rmab.comparison.exact import best_q_differences, one_step_gains
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import resolve

Aim = Literal["whittle", "q_difference", "one_step_gain"]
Place = tuple[int, int]  # cohort and state

_AT_THE_END = ["policy", "category", "state", "whittle", "target", "learned", "margin"]
_NEAR_TIE = 0.02  # of the largest exact value: a smaller gap is no order, and a smaller value is 0
_LUCKY_LEAD = 0.05  # of the largest score


@dataclass(frozen=True)
class LearningCurve:
    """A learner's estimates beside the exact values. Arrays are [cohort, checkpoint, state]."""

    label: str
    aim: Aim
    cohorts: list[str]  # categories, or paths from one to another
    steps: Array
    learned: Array
    low: Array  # the 10th percentile
    high: Array  # the 90th
    exact: Array  # the Whittle index
    target: Array  # the exact value of its aim
    agreement: float | None  # at the last checkpoint; None if OPT ranks everyone alike
    misordered: tuple[Place, Place] | None  # OPT puts the first above the second
    aim_misorders: bool  # the exact aim does not order that pair either

    def distance(self, states: list[int], to: Array) -> tuple[float, bool]:
        """The largest last gap to `exact` or `target`, and whether it is a share of that value.

        A gap from 0 has no share of its own, so it is set against the largest value shown.
        """
        sizes, gaps = np.abs(to[:, -1, states]), np.abs(self.learned - to)[:, -1, states]
        zero = sizes <= max(_NEAR_TIE * np.abs(to[:, -1]).max(), 1e-9)
        if zero.all():
            return float(gaps.max()), False
        return float((gaps / np.where(zero, sizes.max(), sizes)).max()), True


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
    aim, aimed_at = aim_of(scenario, next(c for c in scenario.policies if c.shown_as == label))
    scores, categories = trace.scores[: trace.filled], trace.categories[: trace.filled]
    estimates = trace.estimates()
    cohorts, opt = learned.cohorts(scenario, trace), learned.exact_scores(scenario)
    masks, last = list(cohorts.values()), trace.filled - 1
    means = partial(learned.cohort_means, members=masks)
    low, high = np.stack([np.quantile(estimates[:, m], [0.1, 0.9], axis=1) for m in masks], axis=1)
    shares = learned.agreement(opt, trace, last)
    people = np.array([np.bincount(trace.states[last, m], minlength=opt.shape[1]) for m in masks])
    exact, target = means(opt[categories]), means(aimed_at[categories])
    pair, aim_misorders = _worst_pair(exact[:, -1], target[:, -1], means(scores[last:]), people)
    return LearningCurve(
        label=label,
        aim=aim,
        cohorts=list(cohorts),
        steps=trace.steps[: trace.filled],
        learned=means(estimates),
        low=low,
        high=high,
        exact=exact,
        target=target,
        agreement=float(shares.mean()) if len(shares) else None,
        misordered=pair,
        aim_misorders=aim_misorders,
    )


def at_the_end(comparison: Comparison) -> pd.DataFrame:
    """Each learner's last index by category and state, with its margin over the trials."""
    scenario, traces, rows = comparison.scenario, learned.traces(comparison), []
    exact = learned.exact_scores(scenario)
    for choice in (each for each in scenario.policies if each.shown_as in traces):
        trace, (_, target) = traces[choice.shown_as], aim_of(scenario, choice)
        last, categories = trace.estimates()[-1].astype(float), trace.categories[trace.filled - 1]
        for name, members in learned.cohorts(scenario, trace).items():
            trials = np.flatnonzero(members.any(axis=1))
            margin = margins(np.array([last[at, members[at]].mean(axis=0) for at in trials]))
            means = (
                each[members].mean(axis=0) for each in (exact[categories], target[categories], last)
            )
            by_state = zip(scenario.model.states, *means, margin, strict=True)
            rows += [(choice.shown_as, name, *row) for row in by_state]
    return pd.DataFrame(rows, columns=_AT_THE_END)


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
