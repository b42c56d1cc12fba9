"""What a learner believes about how some arms move, and the Whittle indices that follow."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.model.domain import Payoff
from rmab.solvers.mixture import normalised
from rmab.solvers.whittle import whittle_indices
from rmab.solvers.worths import intervention_worths


@dataclass(frozen=True)
class LearnedModel:
    odds: Array  # [trial, type, arm], up to a factor for each arm
    rates: Array  # [trial, type, state, action, next state]

    @classmethod
    def packed(cls, odds: Array, rates: Array) -> "LearnedModel":
        """Hold a model in few bytes, as a run keeps one for each checkpoint."""
        levels = odds / odds.max(axis=1, keepdims=True) * 255 + 0.5
        return cls(levels.astype(np.uint8), rates.astype(np.float32))

    @property
    def nbytes(self) -> int:
        return self.odds.nbytes + self.rates.nbytes

    def whittle(self, payoff: Payoff) -> Array:
        """[trial, arm, state]: the types' long-run indices, weighted by each arm's chances."""
        rates = normalised(self.rates.astype(float))
        transitions = rates.reshape(-1, *payoff.by_move.shape).swapaxes(1, 2)
        rewards = payoff.expected(transitions)
        if payoff.several:
            worths = intervention_worths(transitions, rewards, payoff.costs).worths
            indices = payoff.best_prices(worths)
        else:
            indices = whittle_indices(transitions, rewards).crossings
        chances = normalised(self.odds.astype(float), axis=1).swapaxes(1, 2)
        return np.asarray(chances @ indices.reshape(rates.shape[:3]), dtype=np.float32)
