"""The difference between two sets of moves within strata, with errors clustered by person.

There is one estimator, `_clustered`. Its two uses differ in how they weigh the strata, and in how
they allow for small samples. Arrays are [move] unless said.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from rmab.common.arrays import Array
from rmab.common.intervals import Estimate

FEWEST_PEOPLE = 10  # on each side; with fewer, the clustered error is itself mostly noise
FEWEST_PER_VISIT = 5  # the same for `Draws.per_visit`, whose corrections allow fewer


@dataclass(frozen=True)
class Contrast:
    size: float
    standard_error: float = np.nan  # NaN with too few people
    degrees_of_freedom: float = 1

    def interval(self, risk: float = 0.05) -> Estimate:
        quantile = float(stdtrit(self.degrees_of_freedom, 1 - risk / 2))
        return Estimate(self.size, quantile * self.standard_error)


def stratum_means(values: Array, stratum: Array) -> Array:
    """Give each move the mean of its stratum."""
    return np.asarray((np.bincount(stratum, values) / np.bincount(stratum).clip(1))[stratum])


def centred(values: Array, stratum: Array) -> Array:
    return np.asarray(values - stratum_means(values, stratum))


def _clustered(
    outcome: Array, dose: Array, weight: Array, stratum: Array, person: Array, scale: Array | float
) -> tuple[float, Array]:
    """Estimate Σ weight·outcome / Σ weight·dose, and each person's influence on it.

    The weights sum to 0 in each stratum, so this is an instrumental-variable estimate with a fixed
    effect for each. The variance is the cluster-robust sandwich (Liang and Zeger, 1986): the sum of
    the squared influences, with the residuals multiplied by `scale`.
    """
    weight = weight / (weight @ dose)
    size = float(weight @ outcome)
    return size, np.bincount(person, weight * scale * centred(outcome - size * dose, stratum))


def contrast(outcome: Array, marked: Array, stratum: Array, person: Array) -> Contrast:
    """Compare the marked with the others by least squares. Only strata that hold both count."""
    weight = centred(marked, stratum)
    if not weight.any():
        return Contrast(np.nan)
    size, influence = _clustered(outcome, marked, weight, stratum, person, 1)
    people = min(_people(person[weight > 0]), _people(person[weight < 0]))
    if people < FEWEST_PEOPLE:
        return Contrast(size)
    return Contrast(size, np.sqrt(influence @ influence * people / (people - 1)), people - 1)


@dataclass(frozen=True)
class Term:
    """An estimate that keeps each person's influence, so that a sum of several has an error too."""

    size: float = 0.0
    influence: Array = field(default_factory=lambda: np.zeros(0))  # [person]
    degrees_of_freedom: float = np.inf  # 0 with too few people
    surprise: float = 0.0  # a standard error for outcomes that the sample has yet to show

    def __add__(self, other: "Term") -> "Term":
        influence = np.zeros(max(len(self.influence), len(other.influence)))
        for each in (self.influence, other.influence):
            influence[: len(each)] += each
        degrees = min(self.degrees_of_freedom, other.degrees_of_freedom)
        return Term(self.size + other.size, influence, degrees, self.surprise + other.surprise)

    def __mul__(self, factor: float) -> "Term":
        influence, surprise = factor * self.influence, abs(factor) * self.surprise
        return Term(factor * self.size, influence, self.degrees_of_freedom, surprise)

    def interval(self, risk: float = 0.05) -> Estimate:
        if (degrees := self.degrees_of_freedom) < 1:
            return Estimate(self.size, np.nan)
        variance = self.influence @ self.influence * (1 + 1 / degrees) + self.surprise**2
        return Contrast(self.size, np.sqrt(variance), degrees).interval(risk)


@dataclass(frozen=True)
class Draws:
    """People in the periods in which they could have been picked."""

    person: Array
    period: Array
    stratum: Array  # those who had the same chance
    picked: Array
    dose: Array  # what an effect is counted for: the visits made, or their cost
    whole_people: bool = False  # a person was drawn once, for all their periods

    def only(self, kept: Array) -> "Draws":
        arrays = ("person", "period", "stratum", "picked", "dose")
        return replace(self, **{name: getattr(self, name)[kept] for name in arrays})

    def as_intended(self) -> "Draws":
        """Count an effect for each pick, whether or not its visit took place."""
        return replace(self, dose=self.picked)

    @cached_property
    def weight(self) -> Array:
        """Weigh the picked 1, and let the others in a stratum share as much, with a minus sign.

        A stratum that lacks either side weighs 0.
        """
        chance = stratum_means(self.picked, self.stratum)
        others = -chance / np.maximum(1 - chance, 1e-12)
        return np.where(self.picked, chance < 1, others)

    def per_visit(self, outcome: Array, spread: float) -> Term:
        """Average the effect on an outcome over the doses compared. `spread` is its possible range.

        Where a drawn visit was missed, the person stays among the picked, and the divisor allows
        for it.
        """
        if self.weight @ self.dose <= 0:
            return Term(np.nan, degrees_of_freedom=0)
        scale, degrees, surprise = self._small_sample
        fit = _clustered(outcome, self.dose, self.weight, self.stratum, self.person, scale)
        return Term(*fit, degrees, surprise * spread)

    @cached_property
    def _small_sample(self) -> tuple[Array, float, float]:
        """The residuals' scale, the degrees of freedom, and the error of one surprise."""
        weight, person, count = self.weight, self.person, np.bincount(self.stratum)[self.stratum]
        scale, sides = np.sqrt(count / (count - 1).clip(1)), (weight > 0, weight < 0)
        if min(_people(person[side]) for side in sides) < FEWEST_PER_VISIT:
            return scale, 0, 0
        # Satterthwaite: a few people with much of the weight count as few.
        degrees = _effective_count(np.bincount(person, weight**2)) - 1
        # Ten visits that all end alike show no spread, so allow for one surprise on each side.
        unit = person if self.whole_people else np.arange(len(person))
        counts = (_effective_count(np.bincount(unit[side], weight[side])) for side in sides)
        return scale, degrees, np.sqrt(sum(count**-2 for count in counts))


def _people(person: Array) -> int:
    return int(np.count_nonzero(np.bincount(person)))


def _effective_count(weights: Array) -> float:
    return float(weights.sum() ** 2 / (weights**2).sum())
