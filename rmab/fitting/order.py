"""Whether records with many levels are better learned as `ordered`, by held-out likelihood.

Types see only a part of the moves each, which is where sharing across levels matters. So people are
dealt into as many groups as Pooled has types, and each group's rates must predict its held-out
members, with and without that sharing.
"""

from dataclasses import replace

import numpy as np

from rmab.common.intervals import margins
from rmab.records.history import History
from rmab.solvers.mixture import Types

FEWEST_LEVELS = 6
_GROUPS, _FOLDS = 20, 4
_MOST_MOVES = 400_000


def with_order_if_favoured(history: History) -> History:
    if len(history.states) < FEWEST_LEVELS or not _favours_order(history):
        return history
    return replace(history, payoff=replace(history.payoff, ordered=True))


def _favours_order(history: History) -> bool:
    moves, stride = history.moves, 1 + len(history.moves.person) // _MOST_MOVES
    moves = moves.only(moves.person % stride == 0)
    people, person = np.unique(moves.person, return_inverse=True)
    if len(people) < _GROUPS:
        return False
    group, fold = person % _GROUPS, person // _GROUPS % _FOLDS
    cells = np.stack([group, moves.state, moves.action, moves.next_state])
    gains = np.zeros(len(person))
    for held_out in fold == np.arange(_FOLDS)[:, None]:
        counts = np.zeros((_GROUPS, *history.payoff.by_move.shape))
        np.add.at(counts, tuple(cells[:, ~held_out]), 1)
        shared, apart = (Types(np.ones(_GROUPS), counts, each).rates for each in (True, False))
        gains[held_out] = np.log(shared / apart)[tuple(cells[:, held_out])]
    by_person = np.bincount(person, gains)
    return bool(by_person.mean() > margins(by_person))
