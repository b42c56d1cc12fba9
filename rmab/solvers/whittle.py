"""Exact Whittle indices and the indexability verdict, batched over arms.

The index of a state is the price of acting at which both actions are equally good there. At a very
low price an arm always acts. Raise the price until some state's advantage reaches zero: that is
its index. Rest in that state from there on, and repeat. The arm is indexable if no state that went
to rest ever prefers to act again.
"""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Booleans, Floats
from rmab.solvers.tableau import FALLBACK_DISCOUNT, Tableau

_BATCH_ENTRIES = 2**18


@dataclass(frozen=True)
class Indices:
    crossings: Floats  # [arm, state]: an estimate, not an index, where the arm is not indexable
    indexable: Booleans  # [arm]
    multichain: Booleans  # [arm]: solved with FALLBACK_DISCOUNT, having several closed classes

    @property
    def whittle(self) -> Floats:
        """The index of each [arm, state], or NaN where the arm has none."""
        return np.where(self.indexable[:, None], self.crossings, np.nan)


def whittle_indices(transitions: Floats, rewards: Floats, discount: float = 1.0) -> Indices:
    """Solve arms with transitions [arm, action, state, next] and rewards [arm, action, state]."""
    size = max(1, _BATCH_ENTRIES // transitions.shape[-1] ** 2)
    batches = [
        _raise_price(Tableau(transitions[at : at + size], rewards[at : at + size], discount))
        for at in range(0, len(transitions), size)
    ]
    crossings, indexable, multichain = (np.concatenate(part) for part in zip(*batches, strict=True))
    if discount > FALLBACK_DISCOUNT and multichain.any():
        again = whittle_indices(transitions[multichain], rewards[multichain], FALLBACK_DISCOUNT)
        crossings[multichain], indexable[multichain] = again.crossings, again.indexable
    return Indices(crossings, indexable, multichain)


def _raise_price(tableau: Tableau) -> tuple[Floats, Booleans, Booleans]:
    states, arms = tableau.active.shape
    every_arm = np.arange(arms)
    crossings = np.zeros((arms, states))
    indexable = np.ones(arms, dtype=bool)
    for _ in range(states):
        falling = tableau.active & (tableau.work > 1e-12)
        zeros = np.full((states, arms), np.inf)
        np.divide(tableau.benefit, tableau.work, out=zeros, where=falling)
        state = zeros.argmin(axis=0)
        price = zeros[state, every_arm]
        stuck = np.isinf(price)
        if stuck.any():
            # Either a resting state is about to act again, or acting pays at any price because
            # it alone leads out of a closed class.
            returns = (~tableau.active & (tableau.work < -1e-9)).any(axis=0)
            tableau.multichain |= stuck & indexable & ~returns
            indexable &= ~stuck
            state[stuck] = tableau.active.argmax(axis=0)[stuck]
            price[stuck] = crossings[stuck].max(axis=1)
        slack = tableau.tolerance + 1e-9 * np.abs(price)
        indexable &= ~(~tableau.active & (tableau.advantage(price) > slack)).any(axis=0)
        crossings[every_arm, state] = price
        tableau.switch(state, np.ones(arms, dtype=bool))
    return crossings, indexable, tableau.multichain
