"""The category mix as percentages that add up to 100."""

from collections.abc import Sequence

import numpy as np

from rmab.model.rounding import largest_remainder
from rmab.model.scenario import Scenario

_PARTS = 100  # of one per cent


def percentages(scenario: Scenario) -> dict[str, float]:
    names = scenario.model.categories
    parts = largest_remainder(scenario.shares, 100 * _PARTS, names)
    return dict(zip(names, (parts / _PARTS).tolist(), strict=True))


def rebalanced(
    mix: dict[str, float], name: str, percent: float, kept: Sequence[str] = ()
) -> dict[str, float]:
    """Set one category, and share the rest among the others in their present proportions.

    `kept` were set earlier, latest first. They stay if they can, so that a mix can be typed in.
    """
    fixed = {name: round(_PARTS * min(max(percent, 0), 100))}
    for each in kept:
        if each in mix and each not in fixed and len(fixed) < len(mix) - 1:
            fixed[each] = min(round(_PARTS * mix[each]), 100 * _PARTS - sum(fixed.values()))
    others = [each for each in mix if each not in fixed]
    weights = np.array([mix[each] for each in others])
    shares = weights / weights.sum() if weights.any() else np.full(len(others), 1 / len(others))
    rest = largest_remainder(shares, 100 * _PARTS - sum(fixed.values()))
    parts = fixed | dict(zip(others, rest.tolist(), strict=True))
    return {each: parts[each] / _PARTS for each in mix}
