"""Two-timescale Q-learning of the Whittle index, after Avrachenkov and Borkar, kept per arm."""

import math

import numpy as np
from pydantic import Field

from rmab.model.arrays import Array
from rmab.model.fields import Probability, Rate, Whole
from rmab.policies.base import Footprint, Policy, Setting, Transitions

_RUNAWAY = 1e18  # large steps can diverge; this keeps the tables finite


class AvrachenkovBorkar(Policy):
    title = "AB"
    about = "Avrachenkov and Borkar's learner. It adjusts a price for each state, slowly."
    colour = "#56B4E9"
    assumption = "AB's step sizes and exploration are ours. The paper lists none."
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
        size, states = setting.size, setting.states
        self._q = np.zeros((size * states * 2, states))  # [(arm, state, action), reference state]
        self._counts = np.zeros(size * states * 2)
        self._mean_q = np.zeros((size, states))
        self._own_gap = np.zeros((size, states))  # Q_x(x,1) - Q_x(x,0)
        self._index = np.zeros((size, states))

    def exploration(self, step: int) -> float:
        return self.options.exploration

    def score(self, states: Array) -> Array:
        return self._index[np.arange(states.size), states.ravel()].reshape(states.shape)

    def learn(self, seen: Transitions) -> None:
        """Q_x(s,a) += step (r + (1-a) λ(x) + max Q_x(s',·) - mean(Q_x) - Q_x(s,a)), for every x."""
        q, options, states = self._q, self.options, self.setting.states
        here = 2 * (seen.arm * states + seen.state)
        there = 2 * (seen.arm * states + seen.next_state)
        visited = here + seen.action
        self._counts[visited] += 1
        step = options.q_step / np.ceil(self._counts[visited] / options.decay_steps)
        index, mean_q = self._index.take(seen.arm, axis=0), self._mean_q.take(seen.arm, axis=0)
        old = q.take(visited, axis=0)
        future = np.maximum(q.take(there, axis=0), q.take(there + 1, axis=0))
        target = seen.reward[:, None] + (1 - seen.action[:, None]) * index + future - mean_q
        new = (old + step[:, None] * (target - old)).clip(-_RUNAWAY, _RUNAWAY)
        q[visited] = new
        self._mean_q[seen.arm] = mean_q + (new - old) / (2 * states)
        self._own_gap[seen.arm, seen.state] = q[here + 1, seen.state] - q[here, seen.state]

        slowing = 1 + math.ceil(seen.step * math.log(seen.step) / options.decay_steps)
        gap = self._own_gap.take(seen.arm, axis=0)
        self._index[seen.arm] = index + options.index_step / slowing * gap

    @classmethod
    def footprint(cls, states: int, options: Options) -> Footprint:
        return Footprint(16 * states**2 + 110 * states, 40 + 15 * states)
