"""This project's own learner: arms share what is learned, through a mixture of types.

Each step it counts the new moves, works out each arm's chance of being each type, and scores the
arm by the types' exact indices, weighted by those chances. docs/pooled.md gives the reasons for
the constants.
"""

import numpy as np
from pydantic import Field

from rmab.common.arrays import Array
from rmab.model.fields import Whole
from rmab.policies.base import Policy, Setting, Transitions
from rmab.policies.change_watch import ChangeWatch
from rmab.policies.learned_model import LearnedModel
from rmab.policies.pooled_on_contact import PooledOnContact
from rmab.policies.type_worths import TypeWorths, averaged_over_types
from rmab.solvers import mixture
from rmab.solvers.tableau import FALLBACK_DISCOUNT
from rmab.solvers.worths import clearing_prices

_TEMPERING = 0.9
_WELL_KNOWN_MOVES = 400
_KEPT_AFTER_CHANGE = 0.2
_DOUBLE_EM_STEPS = 10
_NEGLIGIBLE = 0.05
_PRICE_STEP = 0.3
_FIRST_HORIZON, _FIRST_LADDER_HORIZON = 10, 30  # steps
_CHUNK_ARMS = 7_000  # over all trials, so that an E step stays in the cache
_CHUNK_WIDTHS = (400, 1_300)  # in one trial; any wider, and BLAS starts threads


class Pooled(Policy):
    """This project's own learner, not the paper's. It sorts the cohort into types by how each
    moves, so that what is learned from one helps with all who are alike.
    """

    title = "Pooled"
    learns = True
    weighs_costs = True
    handles_unseen = True

    class Options(Policy.Options):
        types: Whole = Field(
            20,
            ge=1,
            le=100,
            title="Types (K)",
            description="Ours. How many types the cohort is sorted into. More are slower.",
        )

    options: Options

    @classmethod
    def form_for(cls, setting: Setting) -> type[Policy]:
        return PooledOnContact if setting.on_contact else cls

    def __init__(self, setting: Setting, options: Options) -> None:
        super().__init__(setting, options)
        trials, arms, states = setting.trials, setting.arms, setting.states
        cells, self._kinds = setting.payoff.by_move.size, len(setting.payoff.actions) - 1
        traits = np.zeros((trials, 0, arms)) if setting.answers is None else setting.answers
        # The rows: ones, one for each trait value, and one for each cell that has been seen.
        self._first_move = 1 + traits.shape[1]
        self._counts = np.zeros((trials, self._first_move + cells, arms), dtype=np.float32)
        self._counts[:, 0], self._counts[:, 1 : self._first_move] = 1, traits
        self._cells = np.zeros(0, dtype=np.intp)  # those seen, in the order of their rows
        self._row_start = np.zeros(cells, dtype=np.intp)  # by cell; 0 until seen
        self._scores = np.zeros((trials, self._kinds * states, arms), dtype=np.float32)
        trial, arm = np.arange(trials)[:, None], np.arange(arms)
        self._first_count = trial * self._counts[0].size + arm
        self._first_score = trial * self._scores[0].size + arm
        self._watch = ChangeWatch(trials, arms)
        self._watched = np.zeros(0)
        self._prices = np.zeros(trials)  # of a unit of cost, where there are several interventions
        self._steps_done = 0
        self._m_step(np.zeros((trials, options.types, self._first_move)), step=0)

    def exploration(self, step: int) -> float:
        """Start several interventions by lot, as a first guess would try only one of them."""
        return float(self._kinds > 1 and step == 1)

    def score(self, states: Array) -> Array:
        if self.setting.leaves_after is not None:
            return self._scores_by_steps_left(states)
        at: Array = self._first_score + states * np.intp(self.setting.arms)
        if self._kinds == 1:
            return self._scores.take(at)
        kinds = np.arange(self._kinds) * self.setting.states * self.setting.arms
        return self._scores.take(at + kinds[:, None, None])

    def _scores_by_steps_left(self, states: Array) -> Array:
        arms, left = self.setting.staying(self._steps_done)
        assert left is not None
        by_type = self._types.at(np.arange(len(states))[:, None], left, states[:, arms])
        scores = np.zeros((self._kinds, *states.shape), np.float32)
        scores[..., arms] = np.einsum("taik,tka->ita", by_type, self._memberships(arms))
        return scores if self._kinds > 1 else np.asarray(scores[0])

    def _memberships(self, arms: Array) -> Array:
        """The chances [trial, type, arm], for these arms of each trial."""
        factors = self._factors(self._drawn)
        odds = mixture.QuickOdds(factors).of(self._counts[:, : factors.shape[-1], arms])
        return mixture.normalised(odds, axis=1)

    def negligible(self) -> Array:
        """Count a small share of the cohort's best as nothing, as an estimate is never quite 0."""
        usual = (self._indices[:, :-1] @ self._weights[..., None]).reshape(
            -1, self._kinds, self.setting.states
        )
        return np.asarray(_NEGLIGIBLE * self.setting.payoff.best_prices(usual).max(axis=1).clip(0))

    def worths(self, arms: Array) -> Array:
        """The worths [..., intervention, state] of these arms, by flat position."""
        trial, arm = np.divmod(arms, self.setting.arms)
        return np.reshape(self._scores[trial, :, arm], (*arms.shape, self._kinds, -1))

    def worths_before_leaving(self, arms: Array, steps_left: Array) -> Array:
        """In the first trial: the worths [arm, intervention, state], with so many steps left."""
        chances, every_state = self._memberships(arms)[0], range(self.setting.states)
        each = (self._types.at(0, steps_left, state) for state in every_state)
        return np.stack([np.einsum("aik,ka->ai", by_type, chances) for by_type in each], axis=-1)

    def indices_by_clock(self, arms: Array) -> Array:
        trial, arm = np.divmod(arms, self.setting.arms)
        chances = self._memberships(arm)[trial, :, np.arange(len(arms))]
        worths = averaged_over_types(self._types.by_steps_left, trial, chances).swapaxes(2, 3)
        return self.setting.payoff.indices(worths)[..., None]

    def indices(self, arms: Array) -> Array:
        return self.setting.payoff.indices(self.worths(arms))

    def learned_model(self, arms: Array) -> LearnedModel:
        trial, arm = np.divmod(arms, self.setting.arms)
        factors = self._factors(self._means)[trial[:, 0]]
        counts = self._counts[trial, : factors.shape[-1], arm].swapaxes(1, 2)
        return LearnedModel.packed(mixture.QuickOdds(factors).of(counts), self._means[trial[:, 0]])

    def beliefs(self, arms: Array, steps_left: Array | None = None) -> tuple[Array, Array, Array]:
        """In the first trial: the chances [type, arm], and each type's rates and worths.

        The worths are [type, intervention, arm or all arms, state].
        """
        factors = self._factors(self._means)[0]
        chances = mixture.memberships(factors, self._counts[0, : factors.shape[-1]][:, arms])
        worths = self._indices[0, :-1].T.reshape(len(chances), self._kinds, 1, -1)
        if steps_left is not None:
            every_state = np.arange(self.setting.states)
            worths = self._types.at(0, steps_left[:, None], every_state).transpose(3, 2, 0, 1)
        return chances, self._means[0], worths

    def learn(self, seen: Transitions) -> None:
        cells, self._steps_done = seen.cells(self.setting.payoff), seen.step
        rates = self._means.reshape(*self._weights.shape, -1)
        if (changed := self._watch.alarms(seen, cells, self._watched, rates)).any():
            self._counts[changed, self._first_move :] *= _KEPT_AFTER_CHANGE
        self._count(seen, cells)
        if self._kinds > 1 and _refits(seen.step):
            self._follow_prices(seen)
        for _ in range(2 if seen.step <= _DOUBLE_EM_STEPS else 1):
            self._e_step(seen.step)

    def _count(self, seen: Transitions, cells: Array) -> None:
        starts = self._row_start.take(cells)
        if not starts.all():
            self._cells = np.append(self._cells, np.unique(cells[starts == 0]))
            self._row_start[self._cells] = (
                self._first_move + np.arange(len(self._cells))
            ) * self.setting.arms
            starts = self._row_start.take(cells)
        starts += seen.of(self._first_count)
        np.add.at(self._counts.reshape(-1), starts, np.float32(1))

    def _follow_prices(self, seen: Transitions) -> None:
        """Move toward the price at which its own choices would cost what was just spent."""
        setting, costs, every = self.setting, self.setting.payoff.costs, self._watch.stride
        states, spent = np.zeros(setting.size, np.int8), np.zeros(setting.size, np.float32)
        states[seen.arm], spent[seen.arm] = seen.state, np.take(costs, seen.action)
        present = np.zeros(setting.size, dtype=bool)
        present[seen.arm] = True
        shape = (setting.trials, setting.arms)
        worths = self.score(states.reshape(shape)) * present.reshape(shape)
        clearing = clearing_prices(worths[..., ::every], costs, spent.reshape(shape).mean(axis=1))
        self._prices += _PRICE_STEP * (clearing - self._prices)

    def _factors(self, rates: Array) -> Array:
        factors = mixture.log_factors(self._weights, rates, self._cells, _TEMPERING)
        return np.concatenate([factors[..., :1], self._trait_factors, factors[..., 1:]], axis=-1)

    def _e_step(self, step: int) -> None:
        """Score every arm by its memberships and, on some steps, go on to the M step."""
        refits = _refits(step)
        factors = self._factors(self._drawn)
        odds, stats = mixture.QuickOdds(factors), np.zeros(factors.shape)
        watched, stride = [], self._watch.stride
        width = int(np.clip(_CHUNK_ARMS // self.setting.trials, *_CHUNK_WIDTHS))
        for start in range(0, self.setting.arms, width):
            chunk = slice(start, start + width)
            counts = self._counts[:, : factors.shape[-1], chunk]
            weights = odds.of(counts)
            weighted = self._indices @ weights
            to_chances = 1 / weighted[:, -1:]  # applied to the results, which are smaller
            np.multiply(weighted[:, :-1], to_chances, out=self._scores[..., chunk])
            sample = np.s_[..., -start % stride :: stride]
            watched.append(weights[sample] * to_chances[sample])
            if refits:
                stats += mixture.sufficient_stats(weights, counts * to_chances)
        self._watched = np.concatenate(watched, axis=-1)
        if refits:
            self._m_step(stats, step)

    def _m_step(self, stats: Array, step: int) -> None:
        """Draw each type's rates from its posterior, and solve for its indices."""
        payoff, states = self.setting.payoff, self.setting.states
        traits = np.s_[1 : self._first_move]
        self._trait_factors = mixture.trait_factors(stats[..., 0], stats[..., traits])
        moves = np.delete(stats, traits, axis=-1)
        types = mixture.Types.from_rows(
            moves, self._cells, states, len(payoff.actions), payoff.ordered
        )
        self._weights, self._means = types.weights, types.rates
        self._drawn = types.draw(self.setting.rng)
        # The draw is the exploration, so it fades from rows that the cohort has often tried.
        tried = types.cohort_moves.sum(axis=-1, keepdims=True)
        doubt = _WELL_KNOWN_MOVES / (_WELL_KNOWN_MOVES + tried)
        rates = self._means + doubt * (self._drawn - self._means)
        discount = planning_discount(step, payoff.ordered)
        self._types = TypeWorths(rates, payoff, self._prices.copy(), discount)
        # [trial, intervention and state, type], and a last row of ones that sums the weights
        self._indices = np.ones(
            (len(stats), self._kinds * states + 1, self.options.types), np.float32
        )
        self._indices[:, :-1] = self._types.long_run.reshape(*stats.shape[:2], -1).swapaxes(1, 2)


def _refits(step: int) -> bool:
    """Whether this step has an M step. They get rarer, as the types move less and less."""
    return step % min(3, 1 + step // 20) == 0


def planning_discount(step: int, ordered: bool = False) -> float:
    """Look further ahead as the model firms up, until it is as good as the average reward."""
    return min(
        FALLBACK_DISCOUNT,
        1 - 1 / ((_FIRST_LADDER_HORIZON if ordered else _FIRST_HORIZON) + (step / 25) ** 2),
    )
