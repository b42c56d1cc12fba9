"""The outcomes that a run can be judged by. Each gives one number for each trial."""

from typing import Literal, get_args

import numpy as np

from rmab.model.arrays import Array
from rmab.model.scenario import Scenario
from rmab.simulation.outcome import Outcome

Measure = Literal["reward", "engaged", "best"]
MEASURES: tuple[Measure, ...] = get_args(Measure)


def mean_reward(outcome: Outcome) -> Array:
    return np.asarray(outcome.rewards.mean(axis=1))


def final_reward(outcome: Outcome) -> Array:
    """The mean over the last tenth of the steps."""
    last = max(1, outcome.rewards.shape[1] // 10)
    return np.asarray(outcome.rewards[:, -last:].mean(axis=1))


def measured(measure: Measure, scenario: Scenario, outcome: Outcome) -> Array:
    """In an average step: the reward, or the people out of the worst state, or in the best."""
    if measure == "reward":
        return mean_reward(outcome)
    payoff = scenario.model.payoff
    states = payoff.best if measure == "best" else ~payoff.worst
    return np.asarray(outcome.time_in_state @ states / scenario.steps)
