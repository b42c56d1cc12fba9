"""Who starts in which category, and who moves where at the behaviour change."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from rmab.model.arrays import Array
from rmab.model.rounding import largest_remainder
from rmab.model.scenario import Scenario


@dataclass(frozen=True)
class Paths:
    """Each pair of a category before and after the change. Those who stay have a path too."""

    before: Array
    after: Array
    sizes: Array  # how many of the first N arms take each path
    chances: Array  # the chance that a newcomer does


def cohort_paths(scenario: Scenario) -> Paths:
    leaving: defaultdict[int, list[tuple[int, float]]] = defaultdict(list)
    for source, target, share in scenario.shifts:
        leaving[source].append((target, share))
    rows: list[tuple[int, int, int, float]] = []
    for source, (size, weight) in enumerate(zip(scenario.sizes, scenario.shares, strict=True)):
        if source not in leaving:
            rows.append((source, source, size, weight))
            continue
        staying = max(0.0, 1 - sum(share for _, share in leaving[source]))
        targets, shares = zip(*leaving[source], (source, staying), strict=True)
        counts = largest_remainder(np.array(shares), size)
        rows += [
            (source, target, count, weight * share)
            for target, count, share in zip(targets, counts, shares, strict=True)
        ]
    return Paths(*(np.array(column) for column in zip(*rows, strict=True)))
