"""Means over trials, with 95% t intervals. Policies share trials, so differences are paired.

A fitted model is itself an estimate. Each of its refits, to people drawn with replacement, is
simulated once. Their spread, less the luck of one trial, is the doubt about the model. A policy
exploits a fit's noise, and a refit's noise once more, so the centre is 2 × fit − mean of refits.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import stdtrit

from rmab.common.arrays import Array

# A few types only stand in for people who all differ. However many the records, that leaves an
# error of about this share, which resampling cannot see.
_MODEL_ERROR = 0.03
_UNLIMITED = (-np.inf, np.inf)


@dataclass(frozen=True)
class Estimate:
    mean: float
    margin: float  # NaN with one trial
    limits: tuple[float, float] = field(default=_UNLIMITED, compare=False)  # of the interval

    @property
    def low(self) -> float:
        return max(self.mean - self.margin, self.limits[0])

    @property
    def high(self) -> float:
        return min(self.mean + self.margin, self.limits[1])

    @property
    def absolute(self) -> "Estimate":
        least, most = self.limits
        return self if self.mean >= 0 else Estimate(-self.mean, self.margin, (-most, -least))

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


def doubt_margins(refits: Array) -> Array:
    """Margins from the spread of refits over axis 0. They err wide by one trial's luck."""
    return np.asarray(margins(refits) * np.sqrt(len(refits)))


@dataclass(frozen=True)
class Samples:
    """A quantity in each [trial, ...] and, for a fitted model, under each [refit, ...]."""

    trials: Array
    refits: Array | None = None
    limits: tuple[float, float] = _UNLIMITED  # which the centre and its interval must not pass

    def map(self, change: Callable[[Array], Array]) -> "Samples":
        return Samples(change(self.trials), None if self.refits is None else change(self.refits))

    def __mul__(self, factor: float) -> "Samples":
        return self.map(lambda values: values * factor)

    def __truediv__(self, divisor: float) -> "Samples":
        return self.map(lambda values: values / divisor)

    def __sub__(self, other: "Samples") -> "Samples":
        limits = self.limits[0] - other.limits[1], self.limits[1] - other.limits[0]
        gaps = Samples(_gaps(self.trials, other.trials), None, limits)
        if self.refits is None or other.refits is None:
            return gaps
        return replace(gaps, refits=_gaps(self.refits, other.refits))

    def mean(self) -> float:
        return float(self.centres())

    def centres(self) -> Array:
        fit = self.trials.mean(axis=0)
        if self.refits is None:
            return np.asarray(fit)
        return np.asarray(np.clip(2 * fit - self.refits.mean(axis=0), *self.limits))

    def margins(self) -> Array:
        if self.refits is None:
            return margins(self.trials)
        trials, refits = len(self.trials), len(self.refits)
        spread = self.refits.var(axis=0, ddof=1)
        luck = self.trials.var(axis=0, ddof=1) if trials > 1 else spread
        variance = np.maximum(spread - luck, 0) + spread / refits + 4 * luck / trials
        fit = self.trials.mean(axis=0)
        # Where several sets of types fit about equally well, the fit lands on one by chance, and
        # the correction doubles that. So the refits' distance from the centre counts as doubt too.
        variance += (2 * (fit - self.refits.mean(axis=0))) ** 2 + (_MODEL_ERROR * fit) ** 2
        return np.asarray(stdtrit(refits - 1, 0.975) * np.sqrt(variance))


def estimate(samples: Samples | Array) -> Estimate:
    samples = samples if isinstance(samples, Samples) else Samples(samples)
    return Estimate(samples.mean(), float(samples.margins()), samples.limits)


def difference(first: Samples, second: Samples) -> Estimate:
    return estimate(first - second)


def _gaps(first: Array, second: Array) -> Array:
    """Subtract, taking rounding error for no difference."""
    gaps = first - second
    return np.where(np.abs(gaps) > 1e-12 * np.abs(first), gaps, 0)
