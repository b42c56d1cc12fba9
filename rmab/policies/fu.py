"""Q-learning on a grid of prices, after Fu et al. (2019)."""

import math

import numpy as np
from pydantic import Field

from rmab.model.arrays import Array
from rmab.model.fields import Positive, Probability, Whole
from rmab.policies.base import Footprint, Policy, Setting, Transitions


class Fu(Policy):
    title = "Fu"
    about = "Fu et al.'s learner. It tries a grid of prices and keeps the one nearest to a tie."
    colour = "#A89B00"
    assumption = "Fu's step size, discount and grid are ours. The paper lists none."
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
        # [(arm, state, action), price]
        self._q = np.zeros((setting.size * setting.states * 2, options.grid_points))
        self._draw_tie_breaks()

    def exploration(self, step: int) -> float:
        return min(1.0, self.options.step_scale / math.sqrt(step))

    def score(self, states: Array) -> Array:
        passive = 2 * (np.arange(states.size) * self.setting.states + states.ravel())
        gaps = np.abs(self._q.take(passive + 1, axis=0) - self._q.take(passive, axis=0)).T.copy()
        nearest = (gaps == gaps.min(axis=0)) * self._tie_breaks
        return np.reshape(self._prices.take(nearest.argmax(axis=0)), states.shape)

    def learn(self, seen: Transitions) -> None:
        """Q_λ(s,a) += β (r - λ a + γ max Q_λ(s',·) - Q_λ(s,a)), for every λ."""
        q, states = self._q, self.setting.states
        visited = 2 * (seen.arm * states + seen.state) + seen.action
        there = 2 * (seen.arm * states + seen.next_state)
        future = np.maximum(q.take(there, axis=0), q.take(there + 1, axis=0))
        paid = seen.reward[:, None] - seen.action[:, None] * self._prices
        old = q.take(visited, axis=0)
        error = paid + self.options.discount * future - old
        q[visited] = old + self.exploration(seen.step) * error
        self._draw_tie_breaks()

    def _draw_tie_breaks(self) -> None:
        shape = (len(self._prices), self.setting.size)
        self._tie_breaks = 1 + self.setting.rng.random(shape, dtype=np.float32)

    @classmethod
    def footprint(cls, states: int, options: Options) -> Footprint:
        return Footprint(options.grid_points * (16 * states + 60), 16 * options.grid_points)
