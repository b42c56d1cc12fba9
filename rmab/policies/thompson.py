"""Thompson sampling for each arm alone: the Whittle index of one draw from its posterior."""

import numpy as np
from pydantic import Field

from rmab.common.arrays import Array
from rmab.model.fields import Positive, Probability
from rmab.policies.base import Policy, Setting, Transitions
from rmab.solvers.mixture import draw_rates
from rmab.solvers.whittle import whittle_indices


class Thompson(Policy):
    """The usual rival. It learns each person alone, and ranks by the index of a guess at how they
    move, drawn afresh each step.
    """

    title = "Thompson"
    learns = True

    class Options(Policy.Options):
        prior: Positive = Field(
            1.0, title="Prior", description="Ours. The count that each move starts with. 1 is flat."
        )
        discount: Probability = Field(
            1.0, title="Discount", description="Ours. The weight of the future."
        )

    options: Options

    def __init__(self, setting: Setting, options: Options) -> None:
        super().__init__(setting, options)
        self.counts = np.zeros((setting.size, *setting.payoff.by_move.shape), dtype=np.float32)
        self._draw_indices()

    def score(self, states: Array) -> Array:
        return np.asarray(self._indices[self.setting.every_arm, states])

    def learn(self, seen: Transitions) -> None:
        self.counts[seen.arm, seen.state, seen.action, seen.next_state] += 1
        self._draw_indices()

    def _draw_indices(self) -> None:
        transitions = draw_rates(self.counts + self.options.prior, self.setting.rng).swapaxes(1, 2)
        rewards = self.setting.payoff.expected(transitions)
        self._indices = whittle_indices(transitions, rewards, self.options.discount).crossings
