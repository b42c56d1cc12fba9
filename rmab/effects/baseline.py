"""The state in which each person began a trial. A result of the trial must not be held equal."""

import numpy as np

from rmab.common.arrays import Array
from rmab.records.events import Moves


def firsts(person: Array) -> Array:
    """Give each move the place of its person's first."""
    return np.maximum.accumulate(np.arange(len(person)) * (np.diff(person, prepend=-1) != 0))


def baselines(moves: Moves, after_visit: Array, unknown: int) -> Array:
    """Give each move its person's first state, or `unknown` if that may be a result of a visit.

    `after_visit` masks the moves that began after one. The unvisited show no such sign, so all who
    entered in the same period are treated alike.
    """
    first = firsts(moves.person)
    entry = moves.period[first]
    return np.where(np.isin(entry, entry[after_visit[first]]), unknown, moves.state[first])
