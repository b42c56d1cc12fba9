"""The difference between two sets of moves within strata, with errors clustered by person.

There is one estimator, `_clustered`. Its two uses differ in how they weigh the strata, and in how
they allow for small samples. Arrays are [move] unless said.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from rmab.common.arrays import Array
from rmab.common.intervals import Estimate
from rmab.records.history import Moves

FEWEST_PEOPLE = 10  # on each side; with fewer, the clustered error is itself mostly noise
FEWEST_PER_VISIT = 5  # the same for `contrast_per_visit`, whose corrections allow fewer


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
) -> tuple[float, float]:
    """Estimate Σ weight·outcome / Σ weight·dose, and its variance.

    The weights sum to 0 in each stratum, so this is an instrumental-variable estimate with a fixed
    effect for each. The variance is the cluster-robust sandwich (Liang and Zeger, 1986): the sum of
    each person's squared influence, with the residuals multiplied by `scale`.
    """
    weight = weight / (weight @ dose)
    size = float(weight @ outcome)
    influence = np.bincount(person, weight * scale * centred(outcome - size * dose, stratum))
    return size, float(influence @ influence)


def contrast(outcome: Array, marked: Array, stratum: Array, person: Array) -> Contrast:
    """Compare the marked with the others by least squares. Only strata that hold both count."""
    weight = centred(marked, stratum)
    if not weight.any():
        return Contrast(np.nan)
    size, variance = _clustered(outcome, marked, weight, stratum, person, 1)
    people = min(_people(person[weight > 0]), _people(person[weight < 0]))
    if people < FEWEST_PEOPLE:
        return Contrast(size)
    return Contrast(size, np.sqrt(variance * people / (people - 1)), people - 1)


def contrast_per_visit(
    values: list[Array], moves: Moves, picked: Array, stratum: Array, whole_people: bool
) -> list[Contrast]:
    """Average a visit's effect over the visits compared, for each `values` [next state].

    The picked weigh 1, and the others in a stratum share as much weight, with a minus sign. Where a
    drawn visit was missed, the person stays among the picked and the divisor allows for it. Every
    stratum must hold both sides.
    """
    visited, person = moves.action, moves.person
    chance, count = stratum_means(picked, stratum), np.bincount(stratum)[stratum]
    weight, sides = np.where(picked, 1, -chance / (1 - chance)), (picked, ~picked)
    if weight @ visited <= 0:
        return [Contrast(np.nan)] * len(values)
    scale = np.sqrt(count / (count - 1))
    outcomes = (each.astype(float)[moves.next_state] for each in values)
    fits = [_clustered(each, visited, weight, stratum, person, scale) for each in outcomes]
    # Satterthwaite: a few people with much of the weight count as few.
    degrees = _effective_count(np.bincount(person, weight**2)) - 1
    if degrees < 1 or min(_people(person[side]) for side in sides) < FEWEST_PER_VISIT:
        return [Contrast(size) for size, _ in fits]
    # Ten visits that all end alike show no spread, so allow for one surprise on each side.
    unit = person if whole_people else np.arange(len(person))
    surprise = sum(_effective_count(np.bincount(unit[side], weight[side])) ** -2 for side in sides)
    floors = (surprise * np.ptp(each.astype(float)) ** 2 for each in values)
    return [
        Contrast(size, np.sqrt(variance * (1 + 1 / degrees) + floor), degrees)
        for (size, variance), floor in zip(fits, floors, strict=True)
    ]


def _people(person: Array) -> int:
    return int(np.count_nonzero(np.bincount(person)))


def _effective_count(weights: Array) -> float:
    return float(weights.sum() ** 2 / (weights**2).sum())
