"""What a change of behaviour cost each learner against OPT, and how long that lasted.

The cost is a difference in differences: the learner's gap to OPT, less the same gap in the same
trials without the change. The steps after the change are judged in windows that grow in length.
"""

from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy.special import stdtrit

from rmab.common.arrays import Array
from rmab.common.intervals import Estimate, Samples, estimate
from rmab.comparison.comparison import Source, learners_and_opt
from rmab.comparison.measures import sampled
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.simulation.outcome import Outcome

Result = Literal["recovered", "not recovered", "closer", "no difference"]

_LASTING: dict[int, Result] = {1: "not recovered", -1: "closer", 0: "no difference"}  # by sign
RECOVERED = 0.25  # of the worst cost
_WINDOW_GROWTH = 1.25


@dataclass(frozen=True)
class ChangeCost:
    result: Result
    cost: Estimate  # in an average one of `steps`
    steps: int  # from the change to the recovery, or else to the end
    is_opts_gain: bool = False  # most of the cost is that OPT gained, and not that the learner fell

    @property
    def is_a_cost(self) -> bool:
        return self.result in ("recovered", "not recovered")


def can_be_judged(scenario: Scenario) -> bool:
    """Whether a learner meets a change, with steps left after it."""
    learners, _ = learners_and_opt(scenario)
    return bool(learners and scenario.change and scenario.change.after_step < scenario.steps)


def change_costs(scenario: Scenario, source: Source) -> dict[str, ChangeCost] | None:
    """Judge each learner, by label. Return None while runs are still needed."""
    assert scenario.change
    after, static = scenario.change.after_step, scenario.with_changes(change=None)

    def since_the_change(run: Outcome) -> Array:
        return run.by_step(scenario.measure)[:, after:].astype(float)

    def gain(choice: PolicyChoice) -> Samples | None:
        changed, unchanged = source(scenario, choice), source(static, choice)
        if not (changed and unchanged):
            return None
        return sampled(changed, since_the_change) - sampled(unchanged, since_the_change)

    learners, opt = learners_and_opt(scenario)
    opts_gain = gain(opt)
    gains = {choice.shown_as: found for choice in learners if (found := gain(choice))}
    if opts_gain is None or len(gains) < len(learners):
        return None
    return {label: _against(opts_gain, own) for label, own in gains.items()}


def _against(opts_gain: Samples, own_gain: Samples) -> ChangeCost:
    found = judged(opts_gain - own_gain)
    gained = _mean(opts_gain, 0, found.steps).mean
    return replace(found, is_opts_gain=found.is_a_cost and gained > found.cost.mean / 2)


def _mean(values: Samples, start: int, end: int) -> Estimate:
    return estimate(values.map(lambda each: each[:, start:end].mean(axis=1)))


def judged(costs: Samples) -> ChangeCost:
    """Judge the costs [trial, step since the change]."""
    length, mean = costs.trials.shape[1], partial(_mean, costs)
    windows = list(pairwise(_edges(length)))
    stricter = _bonferroni(len(windows), costs)
    found = [mean(*window) for window in windows]
    found = [replace(each, margin=stricter * each.margin) for each in found]
    overall, worst = mean(0, length), int(np.argmax([each.low for each in found]))
    if found[worst].sign <= 0:
        clear = replace(overall, margin=stricter * overall.margin).sign
        return ChangeCost(_LASTING[clear], overall, length)
    enough = RECOVERED * found[worst].mean
    for (start, _), then in zip(windows[worst + 1 :], found[worst + 1 :], strict=True):
        until, rest = mean(0, start), mean(start, length)
        if until.sign > 0 and max(then.mean, rest.mean) <= enough and rest.high < 2 * enough:
            return ChangeCost("recovered", until, start)
    return ChangeCost(_LASTING[overall.sign], overall, length)


def _edges(length: int) -> list[int]:
    """Cut steps into windows, so that a recovery is timed to about a quarter of its length."""
    edges = [0]
    while (edge := max(edges[-1] + 2, round(_WINDOW_GROWTH * edges[-1]))) < length - 1:
        edges.append(edge)
    return [*edges, length]


def _bonferroni(windows: int, costs: Samples) -> float:
    """How much wider an interval must be, as each window gives luck a chance to show a cost."""
    degrees = max(1, len(costs.trials if costs.refits is None else costs.refits) - 1)
    return float(stdtrit(degrees, 1 - 0.025 / (windows + 1)) / stdtrit(degrees, 0.975))
