"""A prior for ordered states: people take similar steps from every level.

A type's moves under an action are pooled over the inner states, as counts of (next state - state).
Those shares, clipped at the ends, are each row's Dirichlet prior. Its weight is the one with the
highest marginal likelihood, so that it gives way where the levels truly differ.
"""

from functools import lru_cache

import numpy as np
from scipy.special import gammaln

from rmab.common.arrays import Floats

_WEIGHTS = np.array([2.0, 30.0, 500.0])  # in moves


@lru_cache(maxsize=4)
def _landings(states: int) -> Floats:
    """[step, state and next state]: 1 where that step, from 1 - states up, leads there."""
    reached = np.arange(states) + np.arange(1 - states, states)[:, None]
    return np.reshape(np.eye(states)[reached.clip(0, states - 1)], (2 * states - 1, -1))


def step_counts(moves: Floats) -> Floats:
    """From moves [..., state, action, next], the steps [..., action, step] from inner states."""
    states = moves.shape[-1]
    inner = moves[..., 1:-1, :, :].swapaxes(-3, -2)
    steps = np.arange(states) - np.arange(1, states - 1)[:, None] + states - 1
    return np.asarray(inner.reshape(*inner.shape[:-2], -1) @ np.eye(2 * states - 1)[steps.ravel()])


def as_rates(shares: Floats) -> Floats:
    """From the shares [..., action, step], rates [..., state, action, next]."""
    states = (shares.shape[-1] + 1) // 2
    return (shares @ _landings(states)).reshape(*shares.shape[:-1], states, states).swapaxes(-3, -2)


def likeliest_weight(moves: Floats, prior: Floats) -> Floats:
    """One weight for all the moves [..., type, state, action, next], with axes to match."""
    seen = moves.any(axis=tuple(range(moves.ndim - 3)))  # most cells are empty, and add nothing
    counts, rates, totals = moves[..., seen], prior[..., seen], moves.sum(axis=-1)
    likelihoods = [
        (gammaln(counts + weight * rates) - gammaln(weight * rates)).sum(axis=(-1, -2))
        - (gammaln(totals + weight) - gammaln(weight)).sum(axis=(-1, -2, -3))
        for weight in _WEIGHTS
    ]
    return np.reshape(_WEIGHTS[np.argmax(likelihoods, axis=0)], (*moves.shape[:-4], 1, 1, 1, 1))
