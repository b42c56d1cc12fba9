"""Turning shares into head counts."""

from collections.abc import Sequence

import numpy as np

from rmab.common.arrays import Array


def largest_remainder(shares: Array, total: int, names: Sequence[str] | None = None) -> Array:
    """Whole counts that sum to `total`. Equal remainders go by name, so order does not matter."""
    exact = np.round(shares / shares.sum() * total, 7)
    counts = np.floor(exact).astype(np.int64)
    tie_break = np.arange(len(shares)) if names is None else np.array(names)
    by_remainder = np.lexsort((tie_break, np.round(counts - exact, 7)))
    counts[by_remainder[: total - counts.sum()]] += 1
    return np.asarray(counts)
