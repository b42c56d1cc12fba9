"""Rank by the difference in mean observed reward between the two actions."""

import numpy as np

from rmab.model.arrays import Array
from rmab.policies.base import Footprint, Policy, Setting, Transitions


class Greedy(Policy):
    title = "Greedy"
    about = "Picks those whose immediate reward has gained most from past interventions."
    colour = "#E69F00"
    learns = True

    def __init__(self, setting: Setting, options: Policy.Options) -> None:
        super().__init__(setting, options)
        cells = setting.size * setting.states * 2  # [arm, state, action]
        self._totals, self._counts, self._means = np.zeros((3, cells))
        self._first_cell = np.arange(0, cells, setting.states * 2).reshape(setting.trials, -1)

    def score(self, states: Array) -> Array:
        passive = self._first_cell + 2 * states
        return np.asarray(self._means.take(passive + 1) - self._means.take(passive))

    def learn(self, seen: Transitions) -> None:
        visited = seen.arm * (2 * self.setting.states) + (2 * seen.state + seen.action)
        self._totals[visited] = total = self._totals.take(visited) + seen.reward
        self._counts[visited] = count = self._counts.take(visited) + 1
        self._means[visited] = total / count

    @classmethod
    def footprint(cls, states: int, options: Policy.Options) -> Footprint:
        return Footprint(48 * states + 50, 20)
