"""Numbers and lists as people read them. Everything here is plain text."""

import math

from rmab.analysis.intervals import Estimate
from rmab.model.domain import Words
from rmab.model.parts import Measure
from rmab.phrases import counted


def number(value: float, decimals: int | None = None, signed: bool = False) -> str:
    """With separators, and to three significant figures unless told."""
    if math.isnan(value):
        return ""
    if decimals is None:
        decimals = _decimals(value, 3)
    rounded = round(value, decimals) or 0.0
    return f"{rounded:{'+' if signed and rounded else ''},.{decimals}f}"


def rough(value: float) -> str:
    return number(value, _decimals(value, 2))


def with_interval(estimate: Estimate, signed: bool = False) -> str:
    """'472 ± 4', rounded to what the interval supports."""
    if not estimate.margin > 0:
        return number(estimate.mean, signed=signed)
    decimals = _decimals(estimate.margin, 2)
    return f"{number(estimate.mean, decimals, signed)} ± {number(estimate.margin, decimals)}"


def more_or_less(change: Estimate, less: str = "less") -> str:
    size = with_interval(Estimate(abs(change.mean), change.margin))
    return f"{size} {less if change.mean < 0 else 'more'}"


def span(estimate: Estimate) -> str:
    """'-12 to 30', rounded likewise."""
    decimals = _decimals(estimate.margin, 2)
    return f"{number(estimate.low, decimals)} to {number(estimate.high, decimals)}"


def percent(share: float) -> str:
    """Never rounded to 0% or 100% unless it is that."""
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


def measure_title(measure: Measure, words: Words) -> str:
    if measure == "reward":
        return f"reward per {words.step}"
    return f"{words.arms} {words.engaged if measure == 'engaged' else words.best}"


def amount(measure: Measure, value: str, words: Words) -> str:
    """'a reward of 5 a week', or '5 mothers engaged'."""
    if measure == "reward":
        return f"a reward of {value} a {words.step}"
    return f"{value} {measure_title(measure, words)}"
