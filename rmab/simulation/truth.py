"""What only the simulator knows about a scenario, worked out once for all its blocks of trials."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from rmab.model.arrays import Array
from rmab.model.cohort import cohort_paths
from rmab.model.domain import Model
from rmab.model.scenario import Scenario
from rmab.solvers.q_values import q_difference, relaxation_price
from rmab.solvers.whittle import Indices, whittle_indices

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


@lru_cache(maxsize=8)
def solved_indices(model: Model) -> Indices:
    return whittle_indices(model.transitions, model.rewards)


def category_groups(model: Model) -> Groups:
    count = len(model.categories)
    if count <= MAX_GROUPS:
        return Groups(model.categories, np.arange(count))
    ranks = solved_indices(model).crossings.max(axis=1).argsort(kind="stable").argsort()
    return Groups(_BANDS, ranks * len(_BANDS) // count)


class Truth:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.paths = cohort_paths(scenario)
        self.groups = category_groups(scenario.model)
        self.sampler = _sampler(scenario.model)

    @cached_property
    def opt_scores(self) -> Array:
        """[category, state]: the Whittle index, or the fallback where there is none.

        The fallback is the Q difference at the relaxation's price, before that price is paid, so
        that it crosses the price where an index would.
        """
        scenario, model = self.scenario, self.scenario.model
        indices = solved_indices(model)
        scores = indices.crossings.copy()
        if (missing := ~indices.indexable).any():
            acting = scenario.budget / scenario.arms
            price = relaxation_price(model.transitions, model.rewards, scenario.shares, acting)
            difference = q_difference(model.transitions[missing], model.rewards[missing], price)
            scores[missing] = price + difference
        # Rounding error must not break a true tie.
        scores[np.abs(scores) < 1e-10 * np.abs(model.payoff.rewards).max()] = 0
        return scores.astype(np.float32)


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
