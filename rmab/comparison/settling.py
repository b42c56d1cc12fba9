"""Whether a fitted model's records show a gain at all, and how many more would settle it."""

import math
from dataclasses import dataclass

from rmab.common.intervals import Estimate
from rmab.model.fitted import Fitted

# An interval clears zero four times in five once the true gain is this many of its half-widths.
_POWER = 1.43


def cannot_tell(fitted: Fitted | None, gain: Estimate) -> bool:
    """Whether the records leave it open that intervening does nothing."""
    return fitted is not None and (fitted.evidence == "chosen" or fitted.too_few or not gain.sign)


@dataclass(frozen=True)
class Shortfall:
    gain: float  # that the further records would show
    periods: int  # more of them, with the same people
    people: int  # or more of them, for as long


def shortfall(fitted: Fitted, gain: Estimate) -> Shortfall:
    """Estimate the further records needed to show a gain. Doubt falls with their square root.

    A gain near zero could take for ever to show, so the aim is at least half of today's margin.
    """
    aim = max(gain.mean, gain.margin / 2)
    more = (_POWER * gain.margin / aim) ** 2 - 1
    return Shortfall(aim, _rough(more * fitted.periods), _rough(more * fitted.people))


def _rough(count: float) -> int:
    """Round up to one figure and a half: 14 becomes 15, and 1,730 becomes 2,000."""
    unit = max(1, 5 * 10 ** (len(str(int(count))) - 1) // 10)
    return int(math.ceil(count / unit) * unit)
