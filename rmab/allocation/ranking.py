"""The highest few of each row, with ties broken by lot."""

import numpy as np

from rmab.common.arrays import Array
from rmab.common.streams import random_bits


def highest(keys: Array | None, among: Array, places: Array, rng: np.random.Generator) -> Array:
    """A mask of the `places[row]` highest keys. Ties go by lot, as all do if there are no keys."""
    if not places.all():
        won, rows = np.zeros_like(among), places > 0
        if rows.any():
            keys = None if keys is None else keys[rows]
            won[rows] = highest(keys, among[rows], places[rows], rng)
        return won
    keys = random_bits(rng, among.shape) if keys is None else keys
    is_lottery = keys.dtype.kind == "u"
    if not (is_open_to_all := among.all()):
        keys = keys * among if is_lottery else np.where(among, keys, -np.inf)
    if is_lottery and is_open_to_all and not np.ptp(places):
        keys_in_order = np.partition(keys, -places[0])  # quicker than sorting, without ties
    else:
        keys_in_order = np.sort(keys)
    last = keys_in_order[np.arange(len(places)), -places, None]
    above, tied = keys > last, (keys == last) & among
    left = places - per_row(above)
    if (crowded := per_row(tied) > left).any():
        tied[crowded] = highest(None, tied[crowded], left[crowded], rng)
    return np.asarray(above | tied)


def per_row(mask: Array) -> Array:
    return np.asarray(np.bitwise_count(np.packbits(mask, axis=1)).sum(axis=1, dtype=int))
