"""Means over trials, with 95% t intervals. Policies share trials, so differences are paired."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from rmab.model.arrays import Array


@dataclass(frozen=True)
class Estimate:
    mean: float
    margin: float  # NaN with one trial

    @property
    def low(self) -> float:
        return self.mean - self.margin

    @property
    def high(self) -> float:
        return self.mean + self.margin

    @property
    def sign(self) -> int:
        """1 or -1 if the interval is clear of zero, and 0 if that is within noise."""
        return int(self.low > 0) - int(self.high < 0)


def margins(samples: Array) -> Array:
    """Half the width of the interval for the mean over axis 0."""
    trials = len(samples)
    if trials < 2:
        return np.full(samples.shape[1:], np.nan)
    return np.asarray(stdtrit(trials - 1, 0.975) * samples.std(axis=0, ddof=1) / np.sqrt(trials))


def estimate(samples: Array) -> Estimate:
    return Estimate(float(samples.mean()), float(margins(samples)))


def difference(first: Array, second: Array) -> Estimate:
    """The paired difference. Rounding error does not count as one."""
    gaps = first - second
    return estimate(np.where(np.abs(gaps) > 1e-12 * np.abs(first), gaps, 0))
