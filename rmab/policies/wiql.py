"""Whittle Index based Q-Learning: Algorithm 1 of Biswas et al. (2021)."""

import numpy as np
from pydantic import Field

from rmab.model.arrays import Array
from rmab.model.fields import Probability, Rate, Weight
from rmab.policies.base import Footprint, Policy, Setting, Transitions

QUICK_EXPLORATION_SCALE = 50
QUICK_WIQL = {"name": "wiql", "exploration_scale": QUICK_EXPLORATION_SCALE}


def exploration_chance(scale: float, step: int) -> float:
    """ε = k / (k + t)."""
    return scale / (scale + step)


class Wiql(Policy):
    title = "WIQL"
    about = "The paper's learner. It learns each person alone, by Q-learning."
    colour = "#1F7FD1"
    learns = True

    class Options(Policy.Options):
        exploration_scale: Weight | None = Field(
            None,
            title="Exploration scale (k)",
            description="At step t WIQL picks at random with chance k / (k + t). The paper sets "
            "k = N and has 50 arms. With thousands, that picks at random nearly always, so the "
            "first screen uses k = 50. Empty means N.",
        )
        learning_rate: Rate | None = Field(
            None,
            title="Learning rate (α)",
            description="A constant rate. Empty means the paper's 1 / (count + 1).",
        )
        discount: Probability = Field(
            1.0, title="Discount (γ)", description="The weight of the future. The paper uses 1."
        )

    options: Options

    def __init__(self, setting: Setting, options: Options) -> None:
        super().__init__(setting, options)
        shape = (setting.size, setting.states, 2)
        self.q = np.zeros(shape, dtype=np.float32)
        self.counts = np.zeros(shape, dtype=np.min_scalar_type(setting.steps))
        self._first_cell = np.arange(0, self.q.size, 2 * setting.states).reshape(setting.trials, -1)

    def exploration(self, step: int) -> float:
        scale = self.options.exploration_scale
        return exploration_chance(self.setting.cohort if scale is None else scale, step)

    def score(self, states: Array) -> Array:
        q, passive = self.q.reshape(-1), self._first_cell + 2 * states
        return np.asarray(q[1:].take(passive) - q.take(passive))

    def indices(self, arms: Array) -> Array:
        q = self.q.take(arms, axis=0)
        return np.asarray(q[..., 1] - q[..., 0])

    def learn(self, seen: Transitions) -> None:
        """Q(s,a) += α (r + γ max Q(s',·) - Q(s,a))."""
        q, counts = self.q.reshape(-1), self.counts.reshape(-1)
        cells = seen.of(self._first_cell) + 2 * seen.next_state
        target = np.maximum(q.take(cells, mode="wrap"), q[1:].take(cells, mode="wrap"))
        if self.options.discount < 1:
            target *= self.options.discount
        target += seen.reward
        # From (s', passive) to (s, a). Reusing the array keeps the working set in the cache.
        cells += (2 * (seen.state - seen.next_state) + seen.action).view(np.int8)
        counts[cells] = count = counts.take(cells, mode="wrap") + 1
        old = q.take(cells, mode="wrap")
        target -= old
        target *= self.learning_rate(count)
        target += old
        q[cells] = target

    def learning_rate(self, count: Array) -> Array | float:
        if self.options.learning_rate:
            return self.options.learning_rate
        rate = count.astype(np.float32)
        rate += 1
        return np.asarray(np.divide(1, rate, out=rate))

    @classmethod
    def footprint(cls, states: int, options: Options) -> Footprint:
        return Footprint(16 * states + 50, 15)
