"""The difference between two kinds of move, comparing like with like.

This is least squares with a mean for each cell, and errors clustered by person.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from rmab.common.arrays import Array
from rmab.common.intervals import Estimate

FEWEST_PEOPLE = 10  # on each side; with fewer, the clustered error is itself mostly noise


@dataclass(frozen=True)
class Contrast:
    size: float
    error: float  # NaN with too few people
    freedom: int

    def interval(self, risk: float = 0.05) -> Estimate:
        return Estimate(self.size, float(stdtrit(self.freedom, 1 - risk / 2)) * self.error)


def centred(values: Array, cell: Array) -> Array:
    """Less the mean of each one's cell."""
    return np.asarray(values - (np.bincount(cell, values) / np.bincount(cell).clip(1))[cell])


def contrast(outcome: Array, marked: Array, cell: Array, person: Array) -> Contrast:
    """The marked less the others. Only cells that hold both count."""
    side = centred(marked, cell)
    if not side.any():
        return Contrast(np.nan, np.nan, 1)
    outcome, spread = centred(outcome, cell), side @ side
    size = float(side @ outcome / spread)
    people = min(int(np.count_nonzero(np.bincount(person[at]))) for at in (side > 0, side < 0))
    if people < FEWEST_PEOPLE:
        return Contrast(size, np.nan, 1)
    pulls = np.bincount(person, side * (outcome - size * side)) / spread
    return Contrast(size, float(np.sqrt(pulls @ pulls * people / (people - 1))), people - 1)
