"""A cohort as a mixture of types. `pooled` and the fit to a programme's records share this.

Arm i is of type k with chance w_k, and then moves by that type's rates p_k(c), where a cell c is a
(state, action, next state). With x_i(c) the arm's counts, expectation-maximisation alternates

    E step   m_ik ∝ w_k Π_c p_k(c)^x_i(c), the memberships,
    M step   p_k ~ Dirichlet(Σ_i m_ik x_i + a weak prior toward the whole cohort's rates).

Counts are held as [..., row, arm]. Row 0 is all ones and stands for the weight, so that one matrix
product does each half. The other rows are the cells that have been seen, usually a few of all.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rmab.common.arrays import Floats, Integers
from rmab.solvers import steps

PRIOR_MOVES = 2.0  # the prior is worth this many moves from each state under each action
_PRIOR_PEOPLE = 3.0  # and this many people whose traits are as the cohort's
_PRIOR_MOVES_FOR_SEVERAL = 6.0  # or noise in a cheap intervention's rates would look worth buying
_COHORT_PRIOR_MOVES = 0.5
_PRIOR_STEPS, _PRIOR_PASSIVE_STEPS = 20.0, 200.0  # like the cohort's, where states are ordered
_SMALLEST_RATE = 1e-9
# In bits. Chances then stay clear of subnormal numbers, which are slow.
_SMALLEST_LOG_ODDS, _LARGEST_LOG_ODDS = -30, 90
_ONE_BIT = 2**23
_EXPONENT_BIAS = 127 - 40  # scales all odds by 2^-40, leaving room to multiply by a large index


@dataclass(frozen=True)
class Types:
    """The expected members of each type, and their moves."""

    members: Floats  # [..., type]
    moves: Floats  # [..., type, state, action, next state]
    ordered: bool = False  # the states are levels, so a type's rows share what they show

    @classmethod
    def from_rows(
        cls, stats: Floats, cells: Integers, states: int, actions: int, ordered: bool = False
    ) -> "Types":
        """Unpack statistics [..., type, row]. `cells` are what the rows after the first count."""
        moves = np.zeros((*stats.shape[:-1], actions * states**2))
        moves[..., cells] = stats[..., 1:]
        shape = (*stats.shape[:-1], states, actions, states)
        return cls(stats[..., 0], moves.reshape(shape), ordered and states > 2)

    @property
    def weights(self) -> Floats:
        return normalised(self.members + 1)

    def together(self) -> "Types":
        """The whole cohort, as one type."""
        return Types(self.members.sum(axis=-1, keepdims=True), self.cohort_moves, self.ordered)

    @property
    def cohort_moves(self) -> Floats:
        return np.asarray(self.moves.sum(axis=-4, keepdims=True))

    @property
    def cohort_rates(self) -> Floats:
        return normalised(self.cohort_moves + _COHORT_PRIOR_MOVES / self.moves.shape[-1])

    @cached_property
    def step_concentration(self) -> Floats:
        """The parameters of the Dirichlet posterior of the steps [..., type, action, step]."""
        counts = steps.step_counts(self.moves)
        cohort = counts.sum(axis=-3, keepdims=True) + _COHORT_PRIOR_MOVES / counts.shape[-1]
        prior = np.where(np.arange(counts.shape[-2]) > 0, _PRIOR_STEPS, _PRIOR_PASSIVE_STEPS)
        return np.asarray(counts + prior[:, None] * normalised(cohort))

    @cached_property
    def _step_rates(self) -> Floats:
        return steps.as_rates(normalised(self.step_concentration))

    @cached_property
    def _step_weight(self) -> Floats:
        return steps.likeliest_weight(self.moves, self._step_rates)

    @cached_property
    def concentration(self) -> Floats:
        """The parameters of each row's Dirichlet posterior."""
        if self.ordered:
            return self.moves + self._step_weight * self._step_rates
        prior = PRIOR_MOVES if self.moves.shape[-2] == 2 else _PRIOR_MOVES_FOR_SEVERAL
        return self.moves + prior * self.cohort_rates

    def draw(self, rng: np.random.Generator) -> Floats:
        """Each type's rates, from its posterior.

        With several interventions the cohort's rates are drawn first, from a flat prior. The types'
        own draws average out, so one that began badly would otherwise never be tried again.
        """
        if self.ordered:
            prior = self._step_weight * steps.as_rates(draw_rates(self.step_concentration, rng))
            return draw_rates(self.moves + prior, rng)
        if self.moves.shape[-2] == 2:
            return draw_rates(self.concentration, rng)
        cohort = draw_rates(self.cohort_moves + 1, rng)
        return draw_rates(self.moves + _PRIOR_MOVES_FOR_SEVERAL * cohort, rng)

    @property
    def rates(self) -> Floats:
        return normalised(self.concentration)


def normalised(weights: Floats, axis: int = -1) -> Floats:
    return np.asarray(weights / weights.sum(axis=axis, keepdims=True))


def draw_rates(concentration: Floats, rng: np.random.Generator) -> Floats:
    return normalised(rng.standard_gamma(concentration) + _SMALLEST_RATE)


def log_factors(weights: Floats, rates: Floats, cells: Integers, tempering: float = 1.0) -> Floats:
    """[..., type, row]: what one count in each row adds to a type's log-likelihood, in bits."""
    seen = rates.reshape(*weights.shape, -1)[..., cells] + _SMALLEST_RATE
    return np.concatenate([np.log2(weights)[..., None], tempering * np.log2(seen)], axis=-1)


def trait_factors(members: Floats, given: Floats) -> Floats:
    """[..., type, value]: in bits, how much likelier each type is than the cohort to have it."""
    usual = (given.sum(axis=-2, keepdims=True) + 1) / (members.sum(axis=-1)[..., None, None] + 1)
    shares = (given + _PRIOR_PEOPLE * usual) / (members[..., None] + _PRIOR_PEOPLE)
    return np.asarray(np.log2(shares / usual))


def memberships(factors: Floats, counts: Floats) -> Floats:
    """The posterior chance of each [..., type, arm]."""
    log_odds = factors @ counts
    log_odds -= log_odds.max(axis=-2, keepdims=True)
    return normalised(np.exp2(np.maximum(log_odds, _SMALLEST_LOG_ODDS)), axis=-2)


class QuickOdds:
    """Memberships up to a factor for each arm, to within 6%, in a fraction of the time.

    The bits of a float32, read as an integer, are nearly 2^23 (log2 x + 127). So the matrix product
    is scaled to give those bits, and a cast stands in for exp2, which most processors do slowly.
    """

    def __init__(self, factors: Floats) -> None:
        # Centred so, an arm's best type has log odds of 0 or more, and seldom enough to overflow.
        centred = factors - np.exp2(factors[..., :1]).swapaxes(-1, -2) @ factors
        centred[..., 0] += _EXPONENT_BIAS
        self._factors = (_ONE_BIT * centred).astype(np.float32)

    def of(self, counts: Floats) -> Floats:
        """The odds [..., type, arm], from float32 counts."""
        bits = self._factors @ counts
        if bits.max() > _ONE_BIT * (_EXPONENT_BIAS + _LARGEST_LOG_ODDS):
            bits -= bits.max(axis=-2, keepdims=True) - _ONE_BIT * _EXPONENT_BIAS
        least = _ONE_BIT * (_EXPONENT_BIAS + _SMALLEST_LOG_ODDS)
        np.maximum(bits, np.full(bits.shape[-1], least, np.float32), out=bits)
        return np.asarray(bits.astype(np.int32).view(np.float32))


def sufficient_stats(chances: Floats, counts: Floats) -> Floats:
    """[..., type, row]: the counts shared out by membership, which completes the E step."""
    return np.asarray(chances @ counts.swapaxes(-1, -2))
