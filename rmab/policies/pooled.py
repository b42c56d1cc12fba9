"""This project's own learner: arms share what is learned, through a mixture of types.

Each step it counts the new moves, works out each arm's chance of being each type, and scores the
arm by the types' exact indices, weighted by those chances. docs/pooled.md gives the reasons for
the constants.
"""

import numpy as np
from pydantic import Field

from rmab.model.arrays import Array
from rmab.model.fields import Whole
from rmab.policies.base import Policy, Setting, Transitions
from rmab.policies.change_watch import ChangeWatch
from rmab.solvers import mixture
from rmab.solvers.tableau import FALLBACK_DISCOUNT
from rmab.solvers.whittle import whittle_indices

_TEMPERING = 0.9
_WELL_KNOWN_MOVES = 400
_KEPT_AFTER_CHANGE = 0.2
_DOUBLE_SWEEP_STEPS = 10
_CHUNK_ARMS = 7_000  # over all trials, so that a sweep stays in the cache
_CHUNK_WIDTHS = (400, 1_300)  # in one trial; any wider, and BLAS starts threads


class Pooled(Policy):
    """This project's own learner, not the paper's. It sorts people into types by how they move, so
    that what is learned from one helps with all who are alike.
    """

    title = "Pooled"
    learns = True

    class Options(Policy.Options):
        types: Whole = Field(
            20,
            ge=1,
            le=100,
            title="Types (K)",
            description="Ours. How many types the cohort is sorted into. More are slower.",
        )

    options: Options

    def __init__(self, setting: Setting, options: Options) -> None:
        super().__init__(setting, options)
        trials, arms, states = setting.trials, setting.arms, setting.states
        self._counts = np.zeros((trials, 1 + 2 * states**2, arms), dtype=np.float32)
        self._counts[:, 0] = 1
        self._cells = np.zeros(0, dtype=np.intp)  # those seen, in the order of their rows
        self._row_start = np.zeros(2 * states**2, dtype=np.intp)  # by cell; 0 until seen
        self._scores = np.zeros((trials, states, arms), dtype=np.float32)
        trial, arm = np.arange(trials)[:, None], np.arange(arms)
        self._first_count = trial * self._counts[0].size + arm
        self._first_score = trial * self._scores[0].size + arm
        self._watch = ChangeWatch(trials, arms)
        self._watched = np.zeros(0)
        self._refit(np.zeros((trials, options.types, 1)), step=0)

    def score(self, states: Array) -> Array:
        at: Array = self._first_score + states * np.intp(self.setting.arms)
        return self._scores.take(at)

    def indices(self, arms: Array) -> Array:
        trial, arm = np.divmod(arms, self.setting.arms)
        return np.asarray(self._scores[trial, :, arm])

    def beliefs(self, arms: Array) -> tuple[Array, Array, Array]:
        """In the first trial: the chances [type, arm], and each type's rates and indices."""
        factors = mixture.log_factors(self._weights[0], self._means[0], self._cells, _TEMPERING)
        chances = mixture.memberships(factors, self._counts[0, : factors.shape[-1]][:, arms])
        return chances, self._means[0], self._indices[0, :-1].T

    def learn(self, seen: Transitions) -> None:
        cells = seen.cells(self.setting.states)
        rates = self._means.reshape(*self._weights.shape, -1)
        if (changed := self._watch.alarms(seen, cells, self._watched, rates)).any():
            self._counts[changed, 1 : 1 + len(self._cells)] *= _KEPT_AFTER_CHANGE
        self._count(seen, cells)
        for _ in range(2 if seen.step <= _DOUBLE_SWEEP_STEPS else 1):
            self._sweep(seen.step)

    def _count(self, seen: Transitions, cells: Array) -> None:
        starts = self._row_start.take(cells)
        if not starts.all():
            self._cells = np.append(self._cells, np.unique(cells[starts == 0]))
            self._row_start[self._cells] = (1 + np.arange(len(self._cells))) * self.setting.arms
            starts = self._row_start.take(cells)
        starts += seen.of(self._first_count)
        np.add.at(self._counts.reshape(-1), starts, np.float32(1))

    def _sweep(self, step: int) -> None:
        """Score every arm by the present types, then refit the types to their members."""
        refits = step % min(3, 1 + step // 20) == 0  # the types move less and less
        factors = mixture.log_factors(self._weights, self._drawn, self._cells, _TEMPERING)
        odds, sums = mixture.QuickOdds(factors), np.zeros(factors.shape)
        watched, stride = [], self._watch.stride
        width = int(np.clip(_CHUNK_ARMS // self.setting.trials, *_CHUNK_WIDTHS))
        for start in range(0, self.setting.arms, width):
            chunk = slice(start, start + width)
            counts = self._counts[:, : factors.shape[-1], chunk]
            weights = odds.of(counts)
            weighted = self._indices @ weights
            to_chances = 1 / weighted[:, -1:]  # applied to the results, which are smaller
            np.multiply(weighted[:, :-1], to_chances, out=self._scores[..., chunk])
            watched.append(weights[..., -start % stride :: stride].copy())
            if refits:
                sums += mixture.row_sums(weights, counts * to_chances)
        self._watched = mixture.normalised(np.concatenate(watched, axis=-1), axis=-2)
        if refits:
            self._refit(sums, step)

    def _refit(self, sums: Array, step: int) -> None:
        """Draw each type's rates from its posterior, and solve for its indices."""
        states = self.setting.states
        types = mixture.Types.from_rows(sums, self._cells, states)
        concentration = types.concentration
        self._weights, self._means = types.weights, mixture.normalised(concentration)
        self._drawn = mixture.draw_rates(concentration, self.setting.rng)
        # The draw is the exploration, so it fades from rows that the cohort has often tried.
        tried = types.cohort_moves.sum(axis=-1, keepdims=True)
        doubt = _WELL_KNOWN_MOVES / (_WELL_KNOWN_MOVES + tried)
        rates = self._means + doubt * (self._drawn - self._means)
        transitions = rates.reshape(-1, states, 2, states).swapaxes(1, 2)
        rewards = self.setting.payoff.expected(transitions)
        indices = whittle_indices(transitions, rewards, planning_discount(step)).crossings
        # [trial, state, type], and a last row of ones that sums the weights
        self._indices = np.ones((len(sums), states + 1, self.options.types), np.float32)
        self._indices[:, :-1] = indices.reshape(*sums.shape[:2], states).swapaxes(1, 2)


def planning_discount(step: int) -> float:
    """Look further ahead as the model firms up, until it is as good as the average reward."""
    return min(FALLBACK_DISCOUNT, 1 - 1 / (10 + (step / 25) ** 2))
