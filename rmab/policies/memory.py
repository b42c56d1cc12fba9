"""This project's second learner: a regression on each person's past, for one trial at a time."""

import numpy as np

from rmab.common.arrays import Array
from rmab.policies.base import Policy, Transitions
from rmab.policies.memory_model import MemoryModel

_STEPS_BY_LOT = 2
_REFIT_GROWTH = 1.25  # of the steps seen


class Memory(Policy):
    """This project's own learner, not the paper's. It forecasts from each person's recent states
    and visits, so it can learn that visits work late, or less each time.
    """

    title = "Memory"
    learns = True
    weighs_costs = True

    def start(self) -> None:
        setting = self.setting
        traits = [None] * setting.trials if setting.answers is None else list(setting.answers)
        self._models = [MemoryModel(setting.arms, setting.payoff, t, setting.rng) for t in traits]
        self._refit_at, self._steps_done = 1.0, 0

    def exploration(self, step: int) -> float:
        return float(step <= _STEPS_BY_LOT)

    def score(self, states: Array) -> Array:
        arms, left = self.setting.staying(self._steps_done)
        gains = np.zeros((len(self.setting.payoff.actions) - 1, *states.shape), np.float32)
        for trial, model in enumerate(self._models):
            now, unseen = model.certain(states[trial, arms]), np.zeros(len(arms), dtype=bool)
            gains[:, trial, arms] = model.gains(arms, now, unseen, left)
        return gains if self.setting.payoff.several else np.asarray(gains[0])

    def indices(self, arms: Array) -> Array:
        setting = self.setting
        shape = (setting.trials, setting.arms)
        scores = [self.score(np.full(shape, state)) for state in range(setting.states)]
        worths = np.reshape(scores, (setting.states, -1, setting.size)).T[arms]
        return setting.payoff.indices(worths)

    def learn(self, seen: Transitions) -> None:
        arms, refits = self.setting.arms, seen.step >= self._refit_at
        ends = seen.arm.searchsorted(arms * np.arange(self.setting.trials + 1))
        for model, own in zip(self._models, map(slice, ends, ends[1:]), strict=False):
            model.remember(
                seen.arm[own] % arms, seen.state[own], seen.action[own], seen.next_state[own]
            )
            if refits:
                model.refit()
        self._steps_done = seen.step
        if refits:
            self._refit_at = _REFIT_GROWTH * seen.step
