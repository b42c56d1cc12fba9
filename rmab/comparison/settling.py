"""Whether a fitted model's records show a gain at all, and how many more would settle it."""

import math
from dataclasses import dataclass, replace

from rmab.common.intervals import Estimate
from rmab.model.fitted import Fitted

_STRICTER = 1.36  # the width of a 99% interval against a 95% one, with 24 refits
# A gain is clear four times in five once it truly is this many half-widths of its 95% interval.
_POWER = _STRICTER + 0.43


def guarded(fitted: Fitted | None, gain: Estimate) -> Estimate:
    """Stretch a fitted gain's interval to zero, unless a 99% interval would be clear of it too.

    A policy goes to whichever state looks best, so luck has several chances to show a gain.
    """
    doubtful = fitted and fitted.refits and gain.margin < gain.mean < _STRICTER * gain.margin
    return replace(gain, margin=gain.mean) if doubtful else gain


def cannot_tell(fitted: Fitted | None, gain: Estimate) -> bool:
    """Whether the records leave it open that intervening does nothing."""
    if fitted is None:
        return False
    return not fitted.supported or fitted.too_few or not guarded(fitted, gain).sign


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
