"""A rule of thumb: everyone in turn."""

import numpy as np

from rmab.common.arrays import Array
from rmab.policies.base import Policy, Transitions


class Rota(Policy):
    """Picks those who have gone longest since they were picked."""

    title = "Rota"
    handles_unseen = True

    def start(self) -> None:
        self._step, self._picked_in = 1, np.zeros(self.setting.size)

    def score(self, states: Array) -> Array:
        return np.asarray(self._step - self._picked_in[self.setting.every_arm])

    def learn(self, seen: Transitions) -> None:
        self._picked_in[seen.arm[seen.action > 0]] = seen.step
        self._step = seen.step + 1
