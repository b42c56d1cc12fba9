"""The highest few of each row, with ties broken by lot."""

import numpy as np

from rmab.common.arrays import Array, Booleans, Integers
from rmab.common.streams import random_bits


def highest(
    keys: Array | None, among: Booleans, places: Integers, rng: np.random.Generator
) -> Booleans:
    """A mask of the `places[row]` highest keys. Ties go by lot, as all do if there are no keys."""
    if not places.all():
        won, rows = np.zeros_like(among), places > 0
        if rows.any():
            keys = None if keys is None else keys[rows]
            won[rows] = highest(keys, among[rows], places[rows], rng)
        return won
    keys = random_bits(rng, among.shape) if keys is None else keys
    if not among.all():
        keys = keys * among if keys.dtype.kind == "u" else np.where(among, keys, -np.inf)
    last = np.sort(keys)[np.arange(len(places)), -places, None]
    above, tied = keys > last, (keys == last) & among
    left = places - per_row(above)
    if (crowded := per_row(tied) > left).any():
        tied[crowded] = highest(None, tied[crowded], left[crowded], rng)
    return np.asarray(above | tied)


def per_row(mask: Booleans) -> Integers:
    return np.asarray(np.bitwise_count(np.packbits(mask, axis=1)).sum(axis=1, dtype=int))
