"""Rank by the difference in mean observed reward between the two actions."""

import numpy as np

from rmab.common.arrays import Array
from rmab.policies.arm_table import ArmTable
from rmab.policies.base import Policy, Setting, Transitions


class Greedy(Policy):
    """Picks those whose immediate reward has gained most from past interventions."""

    title = "Greedy"
    learns = True

    def __init__(self, setting: Setting, options: Policy.Options) -> None:
        super().__init__(setting, options)
        self.totals, self.counts, self.means = (ArmTable(setting) for _ in range(3))

    def score(self, states: Array) -> Array:
        passive, active = self.means.by_action(self.setting.every_arm, states)
        return np.asarray(active - passive)

    def learn(self, seen: Transitions) -> None:
        tried = seen.arm, seen.state, seen.action
        self.means[tried] = self.totals.add(*tried, seen.reward) / self.counts.add(*tried, 1)
