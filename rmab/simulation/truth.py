"""What only the simulator knows about a scenario, worked out once for all its blocks of trials."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from rmab.common.arrays import Array
from rmab.model.cohort import cohort_paths, refit_shares
from rmab.model.domain import Model
from rmab.model.scenario import Scenario
from rmab.simulation.clocked_truth import ClockedIndices, clocked_indices
from rmab.solvers.plan import Plan, solved_plan
from rmab.solvers.q_values import q_difference, relaxation_price
from rmab.solvers.whittle import Indices, whittle_indices
from rmab.solvers.worths import Worths, intervention_worths

MAX_GROUPS = 8
_BANDS = ("Least responsive", "Less responsive", "Middling", "More responsive", "Most responsive")


@dataclass(frozen=True)
class Sampler:
    """Inverse-CDF tables. Each (category, state, action) has a slot for each state it can reach.

    Most models reach few states from each, so this is much narrower than a row of the matrix.
    """

    width: int
    thresholds: Array  # [slot]: a 32-bit draw above this goes on to the next slot
    targets: Array  # [slot]: the next state
    rewards: Array  # [slot]


@dataclass(frozen=True)
class Groups:
    """Categories as charts show them: themselves if few, else five bands by highest index."""

    names: tuple[str, ...]
    of_category: Array

    def means(self, values: Array, categories: Array, weights: Array | float = 1.0) -> Array:
        """Each group's mean of values [member, ...], given their categories. NaN if it is empty."""
        members = (self.of_category[categories] == np.arange(len(self.names))[:, None]) * weights
        sizes = members.sum(axis=1, keepdims=True)
        return np.tensordot(members / np.where(sizes > 0, sizes, np.nan), values, 1)


@lru_cache(maxsize=8)
def solved_worths(model: Model) -> Worths:
    return intervention_worths(model.transitions, model.rewards, model.payoff.costs)


@lru_cache(maxsize=8)
def solved_indices(model: Model) -> Indices:
    """The Whittle indices or, with several interventions, the highest price that any is worth."""
    if model.payoff.several:
        found = solved_worths(model)
        prices = model.payoff.best_prices(found.worths)
        return Indices(prices, found.indexable, np.zeros_like(found.indexable))
    return whittle_indices(model.transitions, model.rewards)


def category_groups(model: Model) -> Groups:
    count = len(model.categories)
    if count <= MAX_GROUPS:
        return Groups(model.categories, np.arange(count))
    ranks = solved_indices(model).crossings.max(axis=1).argsort(kind="stable").argsort()
    return Groups(_BANDS, ranks * len(_BANDS) // count)


class Truth:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.model, self.shares = scenario, scenario.model, scenario.shares
        self.groups = category_groups(scenario.model)

    @cached_property
    def sampler(self) -> Sampler:
        return _sampler(self.model)

    def draw_cohort(self, trials: range, rng: np.random.Generator) -> Array:
        """Draw the categories [before or after the change, trial, arm]."""
        return _draw_cohort(self.scenario, self.shares, len(trials), rng)

    @cached_property
    def opt_scores(self) -> Array:
        """[category, state]: the Whittle index, or the fallback where there is none.

        The fallback is the Q difference at the relaxation's price, before that price is paid, so
        that it crosses the price where an index would.
        """
        scenario, model = self.scenario, self.model
        indices = solved_indices(model)
        scores = indices.crossings.copy()
        if not model.payoff.several and (missing := ~indices.indexable).any():
            acting = scenario.budget / scenario.most_budget
            price = relaxation_price(model.transitions, model.rewards, self.shares, acting)
            difference = q_difference(model.transitions[missing], model.rewards[missing], price)
            scores[missing] = price + difference
        return self._rounded(scores)

    @cached_property
    def opt_worths(self) -> Array:
        """The exact worths [intervention, category, state], where there are several."""
        return self._rounded(solved_worths(self.model).worths.swapaxes(0, 1))

    @cached_property
    def clocked(self) -> ClockedIndices:
        """What OPT ranks by, where that depends on a clock."""
        found = clocked_indices(self.scenario, self.model)
        return replace(found, worths=self._rounded(found.worths))

    @cached_property
    def plan(self) -> Plan:
        return solved_plan(self.scenario)

    def _rounded(self, scores: Array) -> Array:
        """Remove rounding error, which must not break a true tie or pass for a gain."""
        noise = 1e-8 * np.abs(self.model.payoff.rewards).max()
        return np.where(np.abs(scores) < noise, 0, scores).astype(np.float32, order="C")


class RefitTruth(Truth):
    """The doubt about a fitted model: in trial k, the world follows refit k."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        assert scenario.model.refitted is not None
        self._by_refit = refit_shares(scenario)
        self.model, self.shares = scenario.model.refitted, self._by_refit.ravel() / scenario.refits
        self.groups = Groups(self.groups.names, np.tile(self.groups.of_category, scenario.refits))

    def draw_cohort(self, trials: range, rng: np.random.Generator) -> Array:
        categories = self._by_refit.shape[1]
        cohorts = [
            _draw_cohort(self.scenario, self._by_refit[refit], 1, rng) + refit * categories
            for refit in trials
        ]
        return np.concatenate(cohorts, axis=1)


def _draw_cohort(scenario: Scenario, shares: Array, trials: int, rng: np.random.Generator) -> Array:
    paths, newcomers = cohort_paths(scenario, shares), scenario.capacity - scenario.arms
    founders = np.tile(np.repeat(np.arange(len(paths.sizes)), paths.sizes), (trials, 1))
    if scenario.stay:  # arms leave in order of position
        founders = rng.permuted(founders, axis=1)
    later = rng.choice(len(paths.sizes), (trials, newcomers), p=paths.chances)
    categories = np.array([paths.before, paths.after], np.int16)
    return categories.take(np.hstack([founders, later]), axis=1)


def _sampler(model: Model) -> Sampler:
    rows = model.transitions.swapaxes(1, 2).reshape(-1, len(model.states))
    width = int(np.count_nonzero(rows, axis=1).max())
    targets = np.argsort(rows == 0, axis=1, kind="stable")[:, :width]
    cumulative = np.take_along_axis(rows, targets, axis=1).cumsum(axis=1)
    thresholds = (np.round(cumulative * 2**32) - 1).clip(0, 2**32 - 1)
    by_move = model.payoff.by_move.reshape(-1, len(model.states))
    rewards = by_move[np.arange(len(rows))[:, None] % len(by_move), targets]
    return Sampler(
        width,
        thresholds.astype(np.uint32).ravel(),
        targets.astype(np.int8).ravel(),
        rewards.astype(np.float32).ravel(),
    )
