"""A rule of thumb: those who have just got worse."""

import numpy as np

from rmab.common.arrays import Array
from rmab.policies.base import Policy, Transitions


class Slipped(Policy):
    """Picks first those who have just slipped to a worse state, and among them the worst off."""

    title = "Slipped"

    def start(self) -> None:
        levels, ranks = np.unique(self.setting.payoff.rewards[0], return_inverse=True)
        self._standing = ranks / len(levels)  # by state, from 0 to under 1
        self._before = np.zeros(self.setting.size)

    def score(self, states: Array) -> Array:
        now = self._standing.take(states)
        return np.asarray((now < self._before[self.setting.every_arm]) - now)

    def learn(self, seen: Transitions) -> None:
        known = seen.state >= 0  # real records have gaps
        self._before[seen.arm[known]] = self._standing.take(seen.state[known])
