"""Who starts in which category, who moves where at the behaviour change, and who comes and goes."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.model.rounding import largest_remainder
from rmab.model.scenario import Scenario


@dataclass(frozen=True)
class Paths:
    """Each pair of a category before and after the change. Those who stay have a path too."""

    before: Array
    after: Array
    sizes: Array  # how many of the first N arms take each path
    chances: Array  # the chance that a newcomer does


def refit_shares(scenario: Scenario) -> Array:
    """The shares [refit, category], tilted by the scenario's mix as the model's own are."""
    model = scenario.model
    assert model.refitted is not None
    tilt = scenario.shares / np.maximum(model.shares, 1e-12)
    shares = model.refitted.shares.reshape(scenario.refits, -1) * tilt
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))


def cohort_paths(scenario: Scenario, weights: Array) -> Paths:
    sizes = largest_remainder(weights, scenario.arms, scenario.model.categories)
    leaving: defaultdict[int, list[tuple[int, float]]] = defaultdict(list)
    for source, target, share in scenario.shifts:
        leaving[source].append((target, share))
    rows: list[tuple[int, int, int, float]] = []
    for source, (size, weight) in enumerate(zip(sizes, weights, strict=True)):
        if source not in leaving:
            rows.append((source, source, size, weight))
            continue
        staying = max(0.0, 1 - sum(share for _, share in leaving[source]))
        targets, parts = zip(*leaving[source], (source, staying), strict=True)
        counts = largest_remainder(np.array(parts), size)
        rows += [
            (source, target, count, weight * share)
            for target, count, share in zip(targets, counts, parts, strict=True)
        ]
    return Paths(*(np.array(column) for column in zip(*rows, strict=True)))


def leaves_after(scenario: Scenario) -> Array | None:
    """Each arm's last step, if stays are limited. Arm N + i takes the place of arm i."""
    if not scenario.stay:
        return None
    return 1 + np.arange(scenario.capacity) * scenario.stay // scenario.arms


def joins_after(scenario: Scenario) -> Array:
    """The step after which each arm joins: 0 for the first N."""
    if (last := leaves_after(scenario)) is not None:
        return np.asarray(last - scenario.stay).clip(0)
    return (1 + (np.arange(scenario.capacity) - scenario.arms) // max(scenario.arrivals, 1)).clip(0)
