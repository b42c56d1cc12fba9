"""The outcomes that a run can be judged by. Each gives one number for each trial."""

from collections.abc import Callable
from dataclasses import replace
from typing import get_args

from rmab.analysis.intervals import Samples
from rmab.model.arrays import Array
from rmab.model.parts import Measure
from rmab.model.scenario import Scenario
from rmab.simulation.outcome import Outcome

MEASURES: tuple[Measure, ...] = get_args(Measure)


def sampled(outcome: Outcome, read: Callable[[Outcome], Array]) -> Samples:
    return Samples(read(outcome), read(outcome.refits) if outcome.refits else None)


def mean_reward(outcome: Outcome) -> Samples:
    return sampled(outcome, lambda run: run.rewards.mean(axis=1))


def final_reward(outcome: Outcome) -> Samples:
    """The mean over the last tenth of the steps."""
    last = max(1, outcome.rewards.shape[1] // 10)
    return sampled(outcome, lambda run: run.rewards[:, -last:].mean(axis=1))


def measured(measure: Measure, scenario: Scenario, outcome: Outcome) -> Samples:
    """In an average step: the reward, or the people out of the worst state, or in the best."""
    payoff = scenario.model.payoff
    if measure == "reward":
        samples, each = mean_reward(outcome), payoff.rewards
    else:
        each = payoff.best if measure == "best" else ~payoff.worst
        samples = sampled(outcome, lambda run: run.time_in_state @ each / scenario.steps)
    least, most = (
        scenario.capacity * float(end) for end in (each.min(initial=0), each.max(initial=0))
    )
    return replace(samples, limits=(least, most))
