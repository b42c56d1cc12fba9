"""What was known of people at enrolment, and whether it helps to predict how they move.

The model to beat is the cohort's rates p(next | state, action). A trait scales those rates for each
of its levels. It is used if that makes the moves of held-out people likelier, by more than the 95%
interval. The best is taken first and the others must add to it, so that nothing is counted twice.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.common.intervals import margins
from rmab.records.history import History
from rmab.records.panel.details import Detail
from rmab.records.panel.spellings import commonest_spellings
from rmab.solvers.mixture import normalised

RAREST_LEVEL = 10  # people; a level with fewer counts as a gap
_MAX_LEVELS = 40
_BINS = 5
_MOSTLY = 0.9
_FOLDS = 4
_MAX_COUNTS = 400_000  # people × possible moves; beyond it, a sample of people decides
_LEAST_PRIOR_MOVES = 2.0


@dataclass(frozen=True)
class Traits:
    used: dict[str, Array]  # best first: each person's level, numbered from 0, or -1 for a gap
    unhelpful: tuple[str, ...]
    repeated: tuple[str, ...]  # these help alone, but add nothing to those used
    unshared: tuple[str, ...]  # these have no two levels that enough people share

    @property
    def indicators(self) -> Array | None:
        """Mask who has each level of the traits used, as [trial, level, person]."""
        each = [given == np.arange(given.max() + 1)[:, None] for given in self.used.values()]
        return np.concatenate(each)[None] if each else None


def choose_traits(history: History, columns: Sequence[str], seed: int) -> Traits:
    if history.on_contact and columns:
        raise InputError(
            "cannot be used where a state is seen only on contact. Leave it out.", "trait"
        )
    history = history.eligible_only()
    coded = {name: levels_of(history.details[name]) for name in columns}
    shared = {name: given for name, given in coded.items() if given.max() > 0}
    used: dict[str, Array] = {}
    helpful: list[str] = []
    if shared and len(history.moves.person):
        forecast, hopeful = _Forecast(history, np.random.default_rng(seed)), list(shared)
        while gains := {name: g for name in hopeful if (g := forecast.sure_gain(shared[name])) > 0}:
            helpful += gains
            best = max(gains, key=gains.__getitem__)
            used[best], hopeful = shared[best], [name for name in gains if name != best]
            forecast.adopt(shared[best])
    return Traits(
        used,
        tuple(name for name in shared if name not in helpful),
        tuple(name for name in shared if name in helpful and name not in used),
        tuple(name for name in coded if name not in shared),
    )


def levels_of(detail: Detail) -> Array:
    """Number each person's first value, as later ones may be effects. Numbers go into bins."""
    codes, spellings = pd.factorize(commonest_spellings(detail.first))
    texts = pd.Series(spellings, dtype="str")
    plain = texts.str.replace(",", "." if detail.decimal_comma else "").str.removesuffix("%")
    numbers = pd.to_numeric(plain, errors="coerce").to_numpy(float)[codes]
    given, finite = pd.factorize(texts.where(texts != ""))[0][codes], np.isfinite(numbers)
    if len(np.unique(numbers[finite])) > _BINS and finite.sum() >= _MOSTLY * (given >= 0).sum():
        edges = np.quantile(numbers[finite], np.arange(1, _BINS) / _BINS)
        # A value that is an edge twice over gets a bin to itself, as 0 does if most have 0.
        edges = np.where(np.diff(edges, prepend=np.nan) == 0, edges, np.nextafter(edges, -np.inf))
        given = np.where(finite, np.searchsorted(edges, numbers), -1)
    sizes = np.bincount(given[given >= 0])
    commonest = np.argsort(-sizes, kind="stable")[:_MAX_LEVELS]
    commonest = commonest[sizes[commonest] >= RAREST_LEVEL]
    renumbered = np.full(len(sizes) + 1, -1)
    renumbered[commonest] = np.arange(len(commonest))
    return np.asarray(renumbered[given])


class _Forecast:
    """Each person's rates [person, state and action, next], as fitted without each fold."""

    def __init__(self, history: History, rng: np.random.Generator) -> None:
        moves, shape = history.moves, history.payoff.by_move.shape
        cells, everyone = int(np.prod(shape)), len(history.people.ids)
        movers = np.flatnonzero(np.bincount(moves.person))
        self._people = rng.permutation(movers)[: max(1000, _MAX_COUNTS // cells)]
        place = np.full(everyone, -1, dtype=np.int32)
        place[self._people] = np.arange(len(self._people))
        moves = moves.only(np.flatnonzero(place[moves.person] >= 0))
        flat = np.ravel_multi_index(
            (place[moves.person], moves.state, moves.action, moves.next_state),
            (len(self._people), *shape),
        )
        counts = np.bincount(flat, minlength=len(self._people) * cells)
        self._counts = counts.reshape(len(self._people), -1, shape[-1]).astype(float)
        self._tries = self._counts.sum(axis=-1, keepdims=True)
        self._held_out = np.arange(len(self._people)) % _FOLDS == np.arange(_FOLDS)[:, None]
        self._rates = [
            np.broadcast_to(normalised(self._counts[~out].sum(axis=0) + 0.1), self._counts.shape)
            for out in self._held_out
        ]

    def sure_gain(self, given: Array) -> float:
        """The low end of the interval for a held-out person's gain in log-likelihood."""
        gains, given = [], given[self._people]
        for out, rates in zip(self._held_out, self._rates, strict=True):
            new = normalised(rates[out] * self._factors(given, ~out, rates)[given[out]])
            gains.append((self._counts[out] * np.log(new / rates[out])).sum(axis=(1, 2)))
        each = np.concatenate(gains)
        return float(each.mean() - margins(each) - 1e-9)  # rounding error is no gain

    def adopt(self, given: Array) -> None:
        given = given[self._people]
        self._rates = [
            normalised(rates * self._factors(given, ~out, rates)[given])
            for out, rates in zip(self._held_out, self._rates, strict=True)
        ]

    def _factors(self, given: Array, training: Array, rates: Array) -> Array:
        """Divide seen by expected moves, as [level, state and action, next]. The last is a gap."""
        at = np.flatnonzero(training & (given >= 0))
        members = csr_array((np.ones(len(at)), (given[at], at)), (given.max() + 2, len(given)))
        seen, expected = (
            (members @ each.reshape(len(given), -1)).reshape(-1, *each.shape[1:])
            for each in (self._counts, self._tries * rates)
        )
        # Shrunk toward 1, the more so where the levels differ no more than chance would have it.
        levels = (expected.sum(axis=-1) > 0).sum(axis=0)
        degrees = ((levels - 1) * ((seen.sum(axis=0) > 0).sum(axis=-1) - 1)).clip(1)
        excess = ((seen - expected) ** 2 / (expected + 0.5)).sum(axis=(0, 2)) / degrees - 1
        strength = seen.sum(axis=(0, 2)) / levels.clip(1) / excess.clip(1e-3) + _LEAST_PRIOR_MOVES
        prior = strength[:, None] * normalised(expected.sum(axis=0) + 0.1)
        return np.asarray((seen + prior) / (expected + prior))
