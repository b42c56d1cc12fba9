"""What acting is worth to each of Pooled's types: in the long run, and with few steps left."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rmab.common.arrays import Floats, Integers
from rmab.model.domain import Payoff
from rmab.solvers.chains import StateChain
from rmab.solvers.clocked import gains_by_steps_left, worths_by_steps_left
from rmab.solvers.mixture import normalised
from rmab.solvers.whittle import whittle_indices
from rmab.solvers.worths import worths_at_price

_LONGEST_STAY = 24  # steps left; with more, the long run serves
_PRICES = 9


@dataclass(frozen=True)
class TypeWorths:
    rates: Floats  # [trial, type, state, action, next state]
    payoff: Payoff
    prices: Floats  # [trial]: of a unit of cost, where there are several interventions
    discount: float

    @cached_property
    def _chain(self) -> StateChain:
        transitions = self.rates.reshape(-1, *self.payoff.by_move.shape).swapaxes(1, 2)
        return StateChain(transitions, self.payoff.expected(transitions))

    @property
    def _prices(self) -> Floats:
        return self.prices.repeat(self.rates.shape[1])

    @cached_property
    def long_run(self) -> Floats:
        """The worths [trial and type, intervention, state]."""
        moves, rewards = self._chain.transitions, self._chain.rewards
        if self.payoff.several:
            return worths_at_price(moves, rewards, self.payoff.costs, self._prices, self.discount)
        return whittle_indices(moves, rewards, self.discount).crossings[:, None]

    @cached_property
    def by_steps_left(self) -> Floats:
        """The worths [trial, steps left - 1, state, intervention, type]. The long run is last."""
        chain, costs = self._chain, self.payoff.costs
        if self.payoff.several:
            each = gains_by_steps_left(
                chain, costs, self._prices[:, None], _LONGEST_STAY, self.discount
            )
            worths = np.stack(list(each), axis=2)[..., 0]
        else:
            worths = worths_by_steps_left(
                chain, costs, _LONGEST_STAY, _PRICES, self.discount
            ).worths
        worths = np.concatenate([worths, self.long_run[:, :, None]], axis=2)
        by_type = worths.reshape(*self.rates.shape[:2], *worths.shape[1:])
        return by_type.transpose(0, 3, 4, 2, 1).astype(np.float32, order="C")

    def at(self, trial: Integers | int, steps_left: Integers, state: Integers | int) -> Floats:
        """The worths [..., intervention, type]."""
        return np.asarray(self.by_steps_left[trial, (steps_left - 1).clip(0, _LONGEST_STAY), state])


def averaged_over_types(table: Floats, trial: Integers, odds: Floats) -> Floats:
    """Weigh a table [trial, ..., type] by the odds [arm, type] of arms in these trials."""
    means = np.zeros((len(odds), *table.shape[1:-1]), np.float32)
    for at in np.unique(trial):
        means[trial == at] = np.tensordot(normalised(odds[trial == at]), table[at], (1, -1))
    return means
