"""Fitting the mixture of types to records in which only a contact shows the state.

The likelihood is that of `rmab.solvers.hidden_moves`. Most moves are hidden, so EM would crawl. It
is maximised by L-BFGS instead, whose gradient is the expected counts less what the rates predict.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import optimize, sparse, special

from rmab.common.arrays import Array, Floats
from rmab.common.intervals import margins
from rmab.records.history import History
from rmab.solvers import hidden_moves
from rmab.solvers.mixture import Types

FEWEST_PAIRS = 30  # of successive readings of one person
_MOST_TYPES = 4
_MOST_AGES = 60  # a longer wait counts as this long
_MOST_PEOPLE = 20_000
_PRIOR_MOVES = 0.5  # in each cell, and people in each type
_RESTARTS, _FOLDS, _ITERATIONS = 3, 3, 200


@dataclass(frozen=True)
class SightingCounts:
    """Each person's readings. A cell is an origin, an age and the state that was found."""

    counts: sparse.csr_array  # [person, cell]
    states: int

    @classmethod
    def of(cls, history: History, rng: np.random.Generator) -> "SightingCounts":
        events, states = history.events, len(history.states)
        read = events.state >= 0
        person, period, state = (
            events.person[read],
            events.period[read],
            events.state[read].astype(np.intp),
        )
        origin = np.where(events.visits.kind_in(person, period) > 0, state, states + 1 + state)
        again = np.diff(person, prepend=-1) == 0
        # A first reading has an origin of its own, whatever its period.
        origin = np.where(again, np.roll(origin, 1), states)
        age = np.where(again, np.diff(period, prepend=0) - 1, 0)
        ages = min(_MOST_AGES, int(age.max()) + 2)
        age = np.where(again, age.clip(max=ages - 1), 0)
        cells = np.ravel_multi_index((origin, age, state), shape := (2 * states + 1, ages, states))
        row = np.cumsum(~again) - 1
        counts = sparse.csr_array((np.ones(len(row)), (row, cells)), (row[-1] + 1, np.prod(shape)))
        return cls(counts[rng.permutation(counts.shape[0])[:_MOST_PEOPLE]], states)

    @property
    def people(self) -> int:
        return int(self.counts.shape[0])

    def among(self, people: Array) -> "SightingCounts":
        return replace(self, counts=self.counts[people])


@dataclass(frozen=True)
class SightedFit:
    """Types, with what they make of some sightings."""

    sightings: SightingCounts
    logits: Floats  # [type, 1 + origin and state]: of its share, and of its rows
    converged: bool = True

    @cached_property
    def shares(self) -> Floats:
        return np.asarray(special.softmax(self.logits[:, 0]))

    @cached_property
    def rows(self) -> Floats:
        by_origin = self.logits[:, 1:].reshape(len(self.logits), -1, self.sightings.states)
        return np.asarray(special.softmax(by_origin, axis=-1))

    @cached_property
    def _chances(self) -> Floats:
        origins = self.rows.shape[1]
        ages = self.sightings.counts.shape[1] // (origins * self.sightings.states)
        return hidden_moves.sighting_chances(self.rows, origins, ages)

    @cached_property
    def _joint(self) -> Floats:
        by_cell = np.log(self._chances).reshape(len(self.logits), -1).T
        return np.asarray(self.sightings.counts @ by_cell + np.log(self.shares))

    @cached_property
    def log_likelihoods(self) -> Floats:
        """By person."""
        best = self._joint.max(axis=1)
        return np.asarray(best + np.log(np.exp(self._joint - best[:, None]).sum(axis=1)))

    @cached_property
    def expected(self) -> tuple[Floats, Floats]:
        """Each type's members, and its moves [type, origin, state]."""
        memberships = np.exp(self._joint - self.log_likelihoods[:, None])
        shared = (memberships.T @ self.sightings.counts).reshape(self._chances.shape)
        return memberships.sum(axis=0), hidden_moves.expected_moves(
            self.rows, self._chances, shared
        )

    @property
    def types(self) -> Types:
        members, moves = self.expected
        return Types(members, hidden_moves.as_transitions(moves).swapaxes(1, 2))

    def loss(self) -> tuple[float, Floats]:
        """The negative log posterior, and its gradient in the logits."""
        members, moves = (each + _PRIOR_MOVES for each in self.expected)
        prior = _PRIOR_MOVES * (np.log(self.shares).sum() + np.log(self.rows).sum())
        by_row = moves.sum(axis=-1, keepdims=True) * self.rows - moves
        gradient = [members.sum() * self.shares - members, by_row.reshape(len(members), -1)]
        return -float(self.log_likelihoods.sum() + prior), np.column_stack(gradient).ravel()


def count_pairs(history: History) -> int:
    """Count the readings that follow another of the same person."""
    return int((np.diff(history.events.person[history.events.state >= 0]) == 0).sum())


def maximise(sightings: SightingCounts, start: Floats) -> SightedFit:
    def loss(logits: Floats) -> tuple[float, Floats]:
        return SightedFit(sightings, logits.reshape(start.shape)).loss()

    options: Any = {"maxiter": _ITERATIONS, "ftol": 1e-8, "maxcor": 30}
    bounds = [(-12, 12)] * start.size
    found = optimize.minimize(
        loss, start.ravel(), method="L-BFGS-B", jac=True, bounds=bounds, options=options
    )
    return SightedFit(sightings, found.x.reshape(start.shape), bool(found.success))


def fit_sighted(sightings: SightingCounts, types: int, rng: np.random.Generator) -> SightedFit:
    """Fit so many types, from the best of a few random starts."""
    starts = (
        hidden_moves.plausible_rows(np.zeros(sightings.states), types, rng)
        for _ in range(_RESTARTS)
    )
    logits = (np.pad(np.log(rows).reshape(types, -1), ((0, 0), (1, 0))) for rows in starts)
    return min((maximise(sightings, start) for start in logits), key=lambda fit: fit.loss()[0])


def choose_sighted(sightings: SightingCounts, rng: np.random.Generator) -> SightedFit:
    """Add types while each predicts held-out people clearly better, and then a spare one.

    With too few types, differences between people would pass for an effect of contacts.
    """
    fold = np.arange(sightings.people) % _FOLDS

    def held_out(fit: SightedFit) -> Floats:
        each = []
        for at in range(_FOLDS):
            trained = maximise(sightings.among(np.flatnonzero(fold != at)), fit.logits)
            each.append(
                SightedFit(
                    sightings.among(np.flatnonzero(fold == at)), trained.logits
                ).log_likelihoods
            )
        return np.concatenate(each)

    fit = fit_sighted(sightings, 1, rng)
    if sightings.people < 2 * _FOLDS:
        return fit
    best = held_out(fit)
    for types in range(2, _MOST_TYPES + 1):
        gain = held_out(fit := fit_sighted(sightings, types, rng)) - best
        if gain.mean() <= margins(gain):
            break
        best += gain
    return fit


def refit_sighted(fit: SightedFit, count: int, rng: np.random.Generator) -> Types:
    """Bootstrap the fit over people. The arrays gain a first axis, of refits."""
    people = fit.sightings.people
    samples = (fit.sightings.among(rng.integers(people, size=people)) for _ in range(count))
    each = [maximise(sample, fit.logits).types for sample in samples]
    return Types(np.array([t.members for t in each]), np.array([t.moves for t in each]))
