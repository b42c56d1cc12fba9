"""Q-learning on a grid of prices, after Fu et al. (2019)."""

import math

import numpy as np
from pydantic import Field

from rmab.common.arrays import Array
from rmab.model.fields import Positive, Probability, Whole
from rmab.policies.arm_table import ArmTable
from rmab.policies.base import Policy, Setting, Transitions


class Fu(Policy):
    """Fu et al.'s learner. It tries a grid of prices and keeps the one nearest to a tie."""

    title = "Fu"
    learns = True

    class Options(Policy.Options):
        step_scale: Positive = Field(
            2.0,
            title="Step scale",
            description="Ours. The step size and the exploration are min(1, scale / sqrt(t)).",
        )
        discount: Probability = Field(
            0.99, title="Discount", description="Ours. The weight of the future."
        )
        grid_points: Whole = Field(
            11, ge=2, le=1001, title="Grid points", description="Ours. How many prices are tried."
        )
        grid_span: Positive = Field(
            1.25,
            title="Grid span",
            description="Ours. Prices reach this multiple of the largest reward, on either side.",
        )

    options: Options

    def __init__(self, setting: Setting, options: Options) -> None:
        super().__init__(setting, options)
        reach = options.grid_span * np.abs(setting.payoff.rewards).max()
        self._prices = np.linspace(-reach, reach, options.grid_points)
        self.Q = ArmTable(setting, options.grid_points)  # each entry is [price]
        self._draw_tie_breaks()

    def exploration(self, step: int) -> float:
        return min(1.0, self.options.step_scale / math.sqrt(step))

    def score(self, states: Array) -> Array:
        passive, active = self.Q.by_action(self.setting.every_arm.ravel(), states.ravel())
        gaps = np.abs(active - passive).T.copy()
        nearest = (gaps == gaps.min(axis=0)) * self._tie_breaks
        return np.reshape(self._prices.take(nearest.argmax(axis=0)), states.shape)

    def learn(self, seen: Transitions) -> None:
        """Q_λ(s,a) += β (r - λ a + γ max Q_λ(s',·) - Q_λ(s,a)), for every λ."""
        Q, arm, s, a, s_next = self.Q, seen.arm, seen.state, seen.action, seen.next_state
        future = np.maximum(*Q.by_action(arm, s_next))
        target = seen.reward[:, None] - a[:, None] * self._prices + self.options.discount * future
        old = Q[arm, s, a]
        Q[arm, s, a] = old + self.exploration(seen.step) * (target - old)
        self._draw_tie_breaks()

    def _draw_tie_breaks(self) -> None:
        shape = (len(self._prices), self.setting.size)
        self._tie_breaks = 1 + self.setting.rng.random(shape, dtype=np.float32)
