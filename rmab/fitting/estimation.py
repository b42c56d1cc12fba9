"""Fitting the mixture of types to convergence, choosing how many, and measuring its uncertainty."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from rmab.common.arrays import Array
from rmab.common.intervals import margins
from rmab.model.domain import Payoff
from rmab.records.events import Moves
from rmab.records.history import History
from rmab.solvers import mixture
from rmab.solvers.mixture import Types

MAX_CHOSEN_TYPES = 8
RESAMPLES = 40
_FOLDS = 4
_RESTARTS = 3
_MAX_PEOPLE_TO_CHOOSE = 30_000
_MAX_CYCLES = 150
_TIGHT, _LOOSE = 2e-5, 3e-4  # the change in any rate or weight at which EM has converged


@dataclass(frozen=True)
class Counts:
    """Each person's moves, in the layout of `rmab.solvers.mixture`."""

    rows: Array  # [row, person]
    cells: Array
    states: int
    actions: int = 2
    ordered: bool = False

    @classmethod
    def of(cls, history: History) -> "Counts":
        moves, states, actions = history.moves, len(history.states), len(history.payoff.actions)
        cell = cells_of(moves, states, actions)
        seen = np.bincount(cell) > 0
        person = np.cumsum(np.diff(moves.person, prepend=moves.person[0]) != 0)
        shape = (1 + int(seen.sum()), int(person[-1]) + 1)
        flat = np.bincount(seen.cumsum()[cell] * shape[1] + person, minlength=shape[0] * shape[1])
        rows = flat.reshape(shape).astype(float)
        rows[0] = 1
        return cls(rows, np.flatnonzero(seen), states, actions, history.payoff.ordered)

    @property
    def people(self) -> int:
        return int(self.rows.shape[1])

    def among(self, people: Array) -> "Counts":
        return replace(self, rows=self.rows.take(people, axis=1))

    def types(self, stats: Array) -> Types:
        return Types.from_rows(stats, self.cells, self.states, self.actions, self.ordered)

    def m_step(self, stats: Array) -> Array:
        """The log weights and rates [type, row] that these sufficient statistics give."""
        types = self.types(stats)
        return mixture.log_factors(types.weights, types.rates, self.cells)

    def e_step(self, factors: Array) -> Array:
        """The expected sufficient statistics [type, row] under these log weights and rates."""
        return mixture.sufficient_stats(mixture.memberships(factors, self.rows), self.rows)

    def em_step(self, stats: Array) -> Array:
        return self.e_step(self.m_step(stats))

    def log_likelihoods(self, stats: Array) -> Array:
        """Each person's log-likelihood, in bits."""
        joint = self.m_step(stats) @ self.rows
        best = joint.max(axis=0)
        return np.asarray(best + np.log2(np.exp2(joint - best).sum(axis=0)))


@dataclass(frozen=True)
class EmFit:
    stats: Array  # [type, row]: the expected sufficient statistics
    converged: bool  # False if EM stopped at its limit of cycles


def cells_of(moves: Moves, states: int, actions: int) -> Array:
    source = actions * moves.state.astype(np.intp) + moves.action
    return np.asarray(source * states + moves.next_state)


def filled_in(types: Types, payoff: Payoff) -> Array:
    """Complete the rates [type, state, action, next], taking an unseen action to have no effect.

    It gets the rates of the cheapest that was seen in that state, which is usually doing nothing.
    With ordered states, an action that was seen at any level is known at all.
    """
    moves, rates = types.cohort_moves, types.rates
    seen = moves.sum(axis=(-3, -1) if types.ordered else -1, keepdims=True) > 0
    stand_in = mixture.normalised(moves.sum(axis=(0, 1, 2)))
    for action in np.argsort(payoff.costs, kind="stable")[::-1]:
        stand_in = np.where(seen[:, :, [action]], rates[:, :, [action]], stand_in)
    return np.where(seen, rates, stand_in)


def converge(counts: Counts, stats: Array, tolerance: float = _TIGHT) -> EmFit:
    """Run EM from these statistics, accelerated by SQUAREM (Varadhan and Roland, 2008).

    Each cycle extrapolates from two EM steps, and keeps the result unless the likelihood falls.
    """
    max_step, likelihood = 4.0, -np.inf
    for _ in range(_MAX_CYCLES):
        first = counts.em_step(stats)
        second = counts.em_step(first)
        change = np.exp2(counts.m_step(second)) - np.exp2(counts.m_step(first))
        if np.abs(change).max() < tolerance:
            return EmFit(second, converged=True)
        scale = 1 / np.sqrt(1 + first)
        r, v = first - stats, second - 2 * first + stats
        step = np.clip(np.linalg.norm(r * scale) / (np.linalg.norm(v * scale) + 1e-12), 1, max_step)
        extrapolated = counts.em_step(np.maximum(stats + 2 * step * r + step**2 * v, second / 10))
        if (reached := counts.log_likelihoods(extrapolated).sum()) > likelihood - 1:
            stats, likelihood = extrapolated, reached
            max_step *= 2 if step == max_step else 1
        else:
            stats, max_step = second, max(1.0, max_step / 4)
    return EmFit(stats, converged=False)


def fit_types(counts: Counts, types: int, rng: np.random.Generator) -> EmFit:
    """Fit so many types, from the best of a few random starts."""
    totals = counts.rows.sum(axis=1)
    if types == 1:
        return EmFit(totals[None], converged=True)
    starts = (totals / types * rng.gamma(6, 1 / 6, (types, len(totals))) for _ in range(_RESTARTS))
    tried = [converge(counts, start, _LOOSE).stats for start in starts]
    return converge(counts, max(tried, key=lambda stats: counts.log_likelihoods(stats).sum()))


def choose_types(counts: Counts, rng: np.random.Generator) -> int:
    """Add types while each predicts held-out people better, by more than its 95% interval."""
    counts = counts.among(rng.permutation(counts.people)[:_MAX_PEOPLE_TO_CHOOSE])
    if counts.people < 2 * _FOLDS:
        return 1
    fold = np.arange(counts.people) % _FOLDS
    splits = [
        (counts.among(np.flatnonzero(fold != at)), counts.among(np.flatnonzero(fold == at)))
        for at in range(_FOLDS)
    ]

    def held_out(types: int) -> Array:
        start = fit_types(counts, types, rng).stats
        return np.concatenate(
            [test.log_likelihoods(converge(train, start).stats) for train, test in splits]
        )

    chosen, best = 1, held_out(1)
    while chosen < MAX_CHOSEN_TYPES:
        gain = held_out(chosen + 1) - best
        if gain.mean() <= margins(gain):
            break
        chosen, best = chosen + 1, best + gain
    return chosen


def refit_types(counts: Counts, stats: Array, rng: np.random.Generator) -> Array:
    """Bootstrap the fit over people, as [refit, type, row], with the types in the fit's order.

    Who is of which type is estimated afresh each time, so that doubt is included.
    """
    rates, refits = counts.types(stats).rates, []
    for _ in range(RESAMPLES):
        sample = counts.among(rng.integers(counts.people, size=counts.people))
        refit = (converge(sample, stats) if len(stats) > 1 else fit_types(sample, 1, rng)).stats
        gaps = (sample.types(refit).rates[None] - rates[:, None]) ** 2
        refits.append(refit[linear_sum_assignment(gaps.sum(axis=(2, 3, 4)))[1]])
    return np.array(refits)
