"""Numbers and lists as people read them. Everything here is plain text."""

import math

from rmab.common.intervals import Estimate
from rmab.common.phrases import counted

FEW_PEOPLE = 10  # a count below this keeps its decimals


def number(value: float, decimals: int | None = None, signed: bool = False) -> str:
    """Format with separators, to three significant figures unless `decimals` is given."""
    if math.isnan(value):
        return ""
    if decimals is None:
        decimals = _decimals(value, 3)
    rounded = round(value, decimals) or 0.0
    return f"{rounded:{'+' if signed and rounded else ''},.{max(0, decimals)}f}"


def rough(value: float) -> str:
    return number(value, _decimals(value, 2))


def two_figures(value: float) -> str:
    """Format to two significant figures, even in whole numbers: 1,234 is 1,200."""
    return rough(float(f"{value:.2g}"))


def with_interval(estimate: Estimate, signed: bool = False) -> str:
    """Format as '472 ± 4', rounded to what the interval supports."""
    if not estimate.margin > 0:
        return number(estimate.mean, signed=signed)
    return _plus_minus(estimate, earned_decimals(estimate.margin), signed)


def head_count(people: Estimate | float, signed: bool = False) -> str:
    """Format a count of people and its interval, with decimals only below 10."""
    found = people if isinstance(people, Estimate) else Estimate(people, 0)
    many = round(abs(found.mean), 1) >= FEW_PEOPLE
    if not found.margin > 0:
        return number(found.mean, 0 if many else _decimals(found.mean, 2), signed)
    decimals = earned_decimals(found.margin)
    if many:
        return _plus_minus(Estimate(found.mean, max(1, found.margin)), min(0, decimals), signed)
    return _plus_minus(found, min(decimals, max(1, _decimals(found.margin, 1))), signed)


def _plus_minus(estimate: Estimate, decimals: int, signed: bool) -> str:
    return f"{number(estimate.mean, decimals, signed)} ± {number(estimate.margin, decimals)}"


def earned_decimals(margin: float) -> int:
    """The decimals that a margin earns, negative for tens and hundreds.

    It keeps two figures, or one where the second adds little: 1,200, 88, 4, 1.8 and 0.05.
    """
    if not 1e-9 <= margin < math.inf:
        return 0
    power = math.floor(math.log10(margin := float(f"{margin:.2g}")))
    one_will_do = power <= 0 and round(margin / 10**power, 1) >= 3
    return min(6, -power if one_will_do else 1 - power)


def percent(share: float) -> str:
    """Format a share as a percentage, which is 0% or 100% only if it is exactly that."""
    if 0 < share < 0.0005:
        return "under 0.1%"
    near_an_end = 0 < share < 0.01 or 0.99 < share < 1
    return f"{number(100 * (min(share, 0.999) if near_an_end else share), int(near_an_end))}%"


def duration(seconds: float) -> str:
    for unit, size in (("day", 86_400), ("hour", 3_600), ("minute", 60)):
        if seconds >= 2 * size:
            return counted(round(seconds / size), unit)
    return counted(max(1, round(seconds)), "second")


def _decimals(value: float, figures: int) -> int:
    if abs(value) < 1e-9:
        return 0
    return min(6, max(0, figures - 1 - math.floor(math.log10(abs(value)))))
