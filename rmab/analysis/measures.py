"""The outcomes that a run can be judged by. Each gives one number for each trial."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from rmab.model.arrays import Array
from rmab.model.domain import Words
from rmab.model.scenario import Scenario
from rmab.simulation.outcome import Outcome


def mean_reward(outcome: Outcome) -> Array:
    return np.asarray(outcome.rewards.mean(axis=1))


def final_reward(outcome: Outcome) -> Array:
    """The mean over the last tenth of the steps."""
    last = max(1, outcome.rewards.shape[1] // 10)
    return np.asarray(outcome.rewards[:, -last:].mean(axis=1))


@dataclass(frozen=True)
class Measure:
    """An average over the steps."""

    template: str
    of: Callable[[Scenario, Outcome], Array]

    def title(self, words: Words) -> str:
        return self.template.format(arms=words.arms, step=words.step)

    def amount(self, value: str, words: Words) -> str:
        """'a reward of 5 a week', or '5 mothers engaged'."""
        if self is REWARD:
            return f"a reward of {value} a {words.step}"
        return f"{value} {self.title(words)}"


def _heads(scenario: Scenario, outcome: Outcome, states: Array) -> Array:
    return np.asarray(outcome.time_in_state @ states / scenario.steps)


REWARD = Measure("reward per {step}", lambda _, outcome: mean_reward(outcome))
ENGAGED = Measure("{arms} engaged", lambda s, outcome: _heads(s, outcome, ~s.model.payoff.worst))
THRIVING = Measure(
    "{arms} in the best state", lambda s, outcome: _heads(s, outcome, s.model.payoff.best)
)
MEASURES = {"reward": REWARD, "engaged": ENGAGED, "best": THRIVING}
