"""What an index is: the advantage of acting in each state, as the price of acting rises."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.model.domain import Model, Payoff, Words
from rmab.solvers.q_values import q_difference
from rmab.solvers.whittle import whittle_indices

_PRICES = 241

NOT_INDEXABLE = Model(
    name="A strange arm",
    states=("0", "1", "2"),
    payoff=Payoff(np.array([[0.458, 0.5308, 0.6873], [0.9631, 0.7963, 0.1057]]), "current"),
    categories=("not indexable",),
    shares=np.ones(1),
    transitions=np.array(
        [
            [
                [[0.1902, 0.4156, 0.3942], [0.5676, 0.4191, 0.0133], [0.0191, 0.1097, 0.8712]],
                [[0.7796, 0.0903, 0.1301], [0.1903, 0.1863, 0.6234], [0.2901, 0.3901, 0.3198]],
            ]
        ]
    ),
    words=Words("arm", "arms", "step", "action"),
)


@dataclass(frozen=True)
class PriceCurves:
    model: Model
    prices: Array  # round numbers that span every index
    advantages: Array  # [price, state]: Q(s,1) - Q(s,0)
    whittle: Array  # [state]; NaN if the arm is not indexable

    @classmethod
    def of(cls, model: Model, category: int) -> "PriceCurves":
        indices = whittle_indices(model.transitions[[category]], model.rewards[[category]])
        low, high = min(0, indices.crossings.min()), max(0, indices.crossings.max())
        pad = 0.4 * (high - low) or 1.0
        rough = (high - low + 2 * pad) / _PRICES
        tick = next(
            t for t in 10 ** np.floor(np.log10(rough)) * np.array([1, 2, 5, 10]) if t >= rough
        )
        prices = tick * np.arange(np.floor((low - pad) / tick), np.ceil((high + pad) / tick) + 1)
        copies = [category] * len(prices)
        advantages = q_difference(model.transitions[copies], model.rewards[copies], prices)
        return cls(model, prices, advantages, indices.whittle[0])

    @property
    def free(self) -> int:
        """The position of the price 0."""
        return int(np.abs(self.prices).argmin())

    def acting(self, at: int) -> list[str]:
        """The states in which acting is worth the price at this position."""
        worth = self.advantages[at] > 1e-9 * np.abs(self.advantages).max()
        return [self.model.state_titles[state] for state in np.flatnonzero(worth)]

    def returning(self) -> list[str]:
        """The states in which acting becomes worthwhile again as the price rises."""
        returns = (np.diff((self.advantages > 0).astype(int), axis=0) > 0).any(axis=0)
        return [self.model.state_titles[state] for state in np.flatnonzero(returns)]
