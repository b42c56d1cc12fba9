"""Placing an export's periods among those that a programme remembers, by their names."""

from dataclasses import dataclass, replace

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.records.panel.assemble import Assembled
from rmab.records.time.periods import NamedPeriods

_LONGEST_GAP = 400  # periods between the programme's end and the export's start


@dataclass(frozen=True)
class Alignment:
    periods: NamedPeriods  # of both together
    remembered: Array  # the new number of each of the programme's periods
    exported: Array  # and of each of the export's


def named_periods(export: Assembled) -> NamedPeriods:
    periods = export.periods
    names = tuple(periods.name(number) for number in range(export.ledger.slots.span))
    return NamedPeriods(periods.unit, names, periods.following, periods.calendar)


def align(known: NamedPeriods, export: Assembled) -> Alignment:
    own, name, span = named_periods(export), export.periods.name, export.ledger.slots.span
    candidates = range(span - 1, -_LONGEST_GAP, -1)
    # The export's number for the programme's latest period; negative if it starts after that.
    latest = next((number for number in candidates if name(number) == known.last), None)
    if latest is None:
        raise _older(known, own) if own.last in known.names else _unmatched(known, own)
    if latest < 0 and len(known.names) > 1 and name(latest - 1) != known.names[-2]:
        raise _unmatched(known, own)
    places, at = [], len(known.names) - 1
    for number in range(latest, -1, -1):  # backwards, as week numbers return every year
        if at >= 0:
            earlier = known.names[: at + 1][::-1]
            if own.names[number] not in earlier:
                raise _unmatched(known, own)
            at -= earlier.index(own.names[number])
        places.append(at)
        at -= 1
    before = max(0, -min(places, default=0))
    after = tuple(name(number) for number in range(latest + 1, span))
    names = own.names[:before] + known.names + after
    places = [*places[::-1], *range(len(known.names), len(known.names) + len(after))]
    return Alignment(
        replace(own, unit=known.unit, names=names),
        before + np.arange(len(known.names)),
        before + np.array(places[-span:]),
    )


def _older(known: NamedPeriods, own: NamedPeriods) -> InputError:
    text = (
        f"This export is older than the programme. It ends in {own.last}, and the programme has "
        f"records up to {known.last}. Choose the latest export. If an earlier one had wrong "
        "dates, first take the programme back to before it."
    )
    if not known.calendar:
        text += f" If the numbers have started again, export from {known.last} on."
    return InputError(text)


def _unmatched(known: NamedPeriods, own: NamedPeriods) -> InputError:
    return InputError(
        f"The export runs from {own.first} to {own.last}, which cannot be matched with the "
        f"programme's {known.unit}s, from {known.first} to {known.last}. Export from the start of "
        f"{known.last} on, with the times written and grouped as before."
    )
