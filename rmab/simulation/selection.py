"""Picking the top M among the eligible arms. Every policy and the visit list share this."""

import numpy as np

from rmab.model.arrays import Array
from rmab.simulation.streams import random_bits

_LARGEST = np.finfo(np.float32).max


def pick(
    scores: Array,
    budget: int,
    rng: np.random.Generator,
    eligible: Array | None = None,
    priority: Array | None = None,
) -> Array:
    """A [trial, arm] mask of up to `budget` eligible arms: priority first, then by score.

    Scores are compared in single precision, and ties are broken uniformly at random.
    """
    if budget == 0:
        return np.zeros(scores.shape, dtype=bool)
    keys = scores.astype(np.float32, copy=False) if scores.dtype.itemsize > 4 else scores
    if priority is not None or eligible is not None:
        keys = keys.astype(np.float32).clip(-_LARGEST, _LARGEST)
    if priority is not None:
        keys[priority] = np.inf
    if eligible is not None:
        keys[~eligible] = -np.inf
    picked = _top(keys, budget, rng)
    return picked if eligible is None else picked & eligible


def lottery(shape: tuple[int, ...], rng: np.random.Generator) -> Array:
    """Scores that pick uniformly at random."""
    return random_bits(rng, shape)


def _top(keys: Array, count: int, rng: np.random.Generator) -> Array:
    cut = keys.shape[1] - count
    while True:
        last = np.partition(keys, cut, axis=1)[:, cut, None]
        picked = np.asarray(keys >= last)
        if np.count_nonzero(picked) == count * len(keys):
            return picked
        # Those tied for the last places draw lots, ranking between the rest above and below.
        lots = random_bits(rng, keys.shape) >> 1
        lots |= 1
        lots *= picked
        lots |= (keys > last) * np.uint32(2**31)
        keys = lots
