"""Picking the top M among the eligible arms. Every policy and the visit list share this."""

import numpy as np

from rmab.model.arrays import Array
from rmab.simulation.streams import random_bits

_LARGEST = np.finfo(np.float32).max
_TIE_SAMPLE = 256
_TICKETS = 2**16
_MARGIN_SIGMAS = 3
_SIDES = np.array([[-1], [1]])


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
    keys = scores.astype(np.float32, copy=False)
    if priority is not None or eligible is not None:
        keys = keys.clip(-_LARGEST, _LARGEST)
    if priority is not None:
        keys[priority] = np.inf
    if eligible is not None:
        keys[~eligible] = -np.inf
    last = _lowest_winner(keys, budget)
    picked = np.asarray(keys >= last)
    if np.count_nonzero(picked) > budget * len(keys):
        tied = np.flatnonzero(_per_row(picked) > budget)
        above = (keys > last)[tied]
        drawn = lottery(above.shape, budget - _per_row(above), rng, among=picked[tied] ^ above)
        picked[tied] = above | drawn
    return picked if eligible is None else picked & eligible


def lottery(
    shape: tuple[int, ...], places: Array, rng: np.random.Generator, among: Array | None = None
) -> Array:
    """A mask of `places[trial]` arms in each trial, drawn uniformly from the mask `among`.

    The lowest tickets win. Those far from the likely cut win or lose outright, so only a few are
    sorted. Nothing here depends on an arm's position, so every set of winners is equally likely.
    """
    entrants = shape[1] if among is None else _per_row(among)
    margin = _MARGIN_SIGMAS * np.sqrt(places * (1 - places / entrants)) + 2
    cuts = (places + _SIDES * margin) * (_TICKETS / entrants)
    low, high = np.minimum(np.maximum(cuts, 0), _TICKETS - 1).astype(np.uint16)
    while True:
        tickets = random_bits(rng, shape, np.uint16)
        won, close = tickets < low[:, None], tickets <= high[:, None]
        if among is not None:
            won &= among
            close &= among
        close ^= won
        contenders = np.flatnonzero(close)
        edges = contenders.searchsorted(np.arange(0, won.size + 1, shape[1]))
        left, sizes = places - _per_row(won), edges[1:] - edges[:-1]
        if ((left >= 0) & (left <= sizes)).all():
            break
        # A rare miss. Widening the margin makes sure that the loop ends.
        low, high = low // 2, _TICKETS - 1 - (_TICKETS - 1 - high) // 2
    trial = np.repeat(np.arange(shape[0], dtype=np.uint16), sizes)
    shuffled = rng.permutation(len(trial))
    queue = shuffled.take(trial.take(shuffled).argsort(kind="stable"))
    in_time = np.arange(len(trial)) < np.repeat(edges[:-1] + left, sizes)
    won.reshape(-1)[contenders.take(queue[in_time])] = True
    return np.asarray(won)


def _lowest_winner(keys: Array, budget: int) -> Array:
    """Partitioning is twice as fast as sorting, but ten times slower when many keys are tied."""
    sample = np.sort(keys.ravel()[:: 1 + keys.size // _TIE_SAMPLE])
    many_ties = np.count_nonzero(sample[1:] == sample[:-1]) > len(sample) / 10
    ordered = np.sort(keys, axis=1) if many_ties else np.partition(keys, -budget, axis=1)
    return ordered[:, -budget, None]


def _per_row(mask: Array) -> Array:
    narrowest = np.min_scalar_type(mask.shape[1])
    return np.asarray(mask.view(np.uint8).sum(axis=1, dtype=narrowest), dtype=np.int64)
