"""Two-timescale Q-learning of the Whittle index, after Avrachenkov and Borkar, kept per arm."""

import math

import numpy as np
from pydantic import Field

from rmab.common.arrays import Array
from rmab.model.fields import Probability, Rate, Whole
from rmab.policies.arm_table import ArmTable
from rmab.policies.base import Policy, Setting, Transitions

_RUNAWAY = 1e18  # large steps can diverge; this keeps the tables finite


class AvrachenkovBorkar(Policy):
    """Avrachenkov and Borkar's learner. It adjusts a price for each state, slowly."""

    title = "AB"
    learns = True

    class Options(Policy.Options):
        q_step: Rate = Field(0.1, title="Q step", description="Ours. The first step size for Q.")
        index_step: Rate = Field(
            0.1, title="Index step", description="Ours. The first step size for the index."
        )
        decay_steps: Whole = Field(
            500,
            ge=1,
            le=10**9,
            title="Decay steps",
            description="Ours. The scale on which both step sizes shrink.",
        )
        exploration: Probability = Field(
            0.1, title="Exploration", description="Ours. The chance of picking at random."
        )

    options: Options

    def __init__(self, setting: Setting, options: Options) -> None:
        super().__init__(setting, options)
        self.Q = ArmTable(setting, setting.states)  # each entry is [reference state x]
        self.counts = ArmTable(setting)
        # [arm, x]: mean(Q_x), Q_x(x,1) - Q_x(x,0) and λ(x)
        self._mean_q, self._own_gap, self._index = np.zeros((3, setting.size, setting.states))

    def exploration(self, step: int) -> float:
        return self.options.exploration

    def score(self, states: Array) -> Array:
        return np.asarray(self._index[self.setting.every_arm, states])

    def learn(self, seen: Transitions) -> None:
        """Q_x(s,a) += step (r + (1-a) λ(x) + max Q_x(s',·) - mean(Q_x) - Q_x(s,a)), for every x."""
        Q, arm, s, a, s_next = self.Q, seen.arm, seen.state, seen.action, seen.next_state
        c = self.counts.add(arm, s, a, 1)
        step = self.options.q_step / np.ceil(c / self.options.decay_steps)
        index, mean_q, old = self._index[arm], self._mean_q[arm], Q[arm, s, a]
        future = np.maximum(*Q.by_action(arm, s_next))
        target = seen.reward[:, None] + (1 - a[:, None]) * index + future - mean_q
        Q[arm, s, a] = new = (old + step[:, None] * (target - old)).clip(-_RUNAWAY, _RUNAWAY)
        self._mean_q[arm] = mean_q + (new - old) / (2 * self.setting.states)
        self._own_gap[arm, s] = Q.array[arm, s, 1, s] - Q.array[arm, s, 0, s]

        slowing = 1 + math.ceil(seen.step * math.log(seen.step) / self.options.decay_steps)
        self._index[arm] = index + self.options.index_step / slowing * self._own_gap[arm]
