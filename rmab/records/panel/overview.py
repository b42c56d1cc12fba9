"""A glimpse of the records as they were read, in which a person can spot a misreading."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.records.panel.entries import Entries
from rmab.records.panel.visits import Visits
from rmab.records.time.periods import Periods

NO_ROW = -2
_PERIODS = 60
_PEOPLE = 6


@dataclass(frozen=True)
class Overview:
    """Of the latest periods. A visit is in the period of its own row."""

    periods: list[str]
    people: Array  # [period]: those with a row
    visits: Array  # [period], of all kinds
    sample: Array  # a few people
    states: Array  # [sample, period]: -1 for an empty state, or NO_ROW
    actions: Array  # [sample, period]


def overview(
    entries: Entries, periods: Periods, state: Array, visits: Visits, special: list[Array]
) -> Overview:
    """The sample has one person from each of the `special` masks, and others spread evenly."""
    shown = np.arange(max(0, entries.span - _PERIODS), entries.span)
    firsts = [int(mask.argmax()) for mask in special if mask.any()]
    spread = np.linspace(0, len(entries.ids) - 1, _PEOPLE).astype(int).tolist()
    sample = np.array(list(dict.fromkeys([spread[0], *firsts, *spread]))[:_PEOPLE], dtype=np.int32)
    states = np.full((len(sample), len(shown)), NO_ROW)
    for line, person in zip(states, sample, strict=True):
        own = np.arange(*entries.person.searchsorted(np.array([person, person + 1], np.int32)))
        own = own[entries.period[own] >= shown[0]]
        line[entries.period[own] - shown[0]] = state[own]

    def in_each(period: Array) -> Array:
        return np.bincount(period[period >= shown[0]] - shown[0], minlength=len(shown))

    return Overview(
        [periods.name(int(number)) for number in shown],
        in_each(entries.period),
        in_each(visits.period),
        sample,
        states,
        visits.kind_in(sample[:, None], shown),
    )
