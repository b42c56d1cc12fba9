"""Tests for signs that visits were chosen, and not drawn by lot.

Under a lottery, nothing in a person's past predicts a visit, given the state and the period. Three
things are tested: the share of earlier periods with a visit, the mean earlier state, and the state
before. Each score, Σ visit × (x − the stratum's mean x), is set against its variance over all the
ways to deal each stratum's visits, which needs no large number of people.

With several kinds of intervention, the same tests ask whether the past predicts the kind, among
those who got one.
"""

from typing import Literal

import numpy as np
from scipy.special import ndtr

from rmab.common.arrays import Array
from rmab.effects.baseline import firsts
from rmab.effects.contrast import centred, stratum_means
from rmab.records.events import Moves

Sign = Literal["earlier visits", "earlier states", "last state"]

_CHOSEN = 0.05  # the chance of calling a true lottery chosen
_SURPRISING = 0.002  # the same, where the user says that there was one


def is_set_apart(set_aside: Array, picked: Array, stratum: Array) -> bool:
    """Whether those set aside were visited at a rate of their own, beside visits to others."""
    both = set_aside.any() and picked[~set_aside].any()
    return bool(both and p_value(set_aside, picked, stratum) < _CHOSEN)


def rest_kept(since_visit: Array, picked: Array, stratum: Array) -> int:
    """Find a rest that was not given: nobody was drawn so soon after a visit, though many could."""
    gaps = since_visit[picked]
    longest = int(gaps.min()) - 1 if len(gaps) else 0
    chances = stratum_means(picked, stratum)[since_visit <= longest]
    if chances.sum() < -np.log(_SURPRISING):
        return 0
    return int(since_visit[since_visit <= longest].max())


def signs_of_choice(
    moves: Moves, kept: Array, picked: Array, stratum: Array, by_lot: bool
) -> tuple[tuple[Sign, ...] | None, tuple[Sign, ...]]:
    """Find what predicts a pick, and what predicts its kind. All the tests share one risk."""
    visited = moves.action > 0
    made = kept & picked & visited
    kinds = np.flatnonzero(np.bincount(moves.action[made]))
    of_pick = _p_values(moves, kept, picked, stratum, visited)
    of_kind = [
        _p_values(moves, made, moves.action == kind, stratum, moves.action == kind)
        for kind in (kinds if len(kinds) > 1 else ())
    ]
    level = (_SURPRISING if by_lot else _CHOSEN) / max(1, sum(map(len, (of_pick, *of_kind))))

    def found(*tested: dict[Sign, float]) -> tuple[Sign, ...]:
        return tuple(dict.fromkeys(s for each in tested for s, p in each.items() if p < level))

    return found(of_pick) if of_pick else None, found(*of_kind)


def _p_values(
    moves: Moves, kept: Array, picked: Array, stratum: Array, visited: Array
) -> dict[Sign, float]:
    """Test each sign. Empty if no stratum has both sides, after a person's first move."""
    first = firsts(moves.person)
    at = np.flatnonzero(kept & (first < np.arange(len(first))))
    first, picked, stratum = first[at], picked[at], stratum[at]
    if not centred(picked, stratum).any():
        return {}

    def mean_before(values: Array) -> Array:
        sums = np.cumsum(values, dtype=np.int64) - values
        return np.asarray((sums[at] - sums[first]) / (at - first))

    return {
        "earlier visits": p_value(mean_before(visited), picked, stratum),
        "earlier states": p_value(mean_before(moves.state), picked, stratum),
        "last state": p_value(moves.state[at - 1], picked, stratum),
    }


def p_value(values: Array, picked: Array, stratum: Array) -> float:
    """Test whether the picked have unusual values for their strata."""
    chance, size = stratum_means(picked, stratum), np.bincount(stratum)[stratum]
    values, spread = centred(values, stratum), chance * (1 - chance) * size / (size - 1).clip(1)
    return float(2 * ndtr(-abs(values[picked].sum()) / np.sqrt(spread @ values**2 + 1e-9)))
