"""A scenario's exact indices where they depend on a clock: since a contact, or until leaving."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rmab.common.errors import InputError
from rmab.model.domain import Model
from rmab.model.scenario import Scenario
from rmab.solvers.chains import BeliefChain, Chain, StateChain, settling_ages
from rmab.solvers.clocked import (
    CONTACT_DISCOUNT,
    ClockedWorths,
    worths_by_age,
    worths_by_steps_left,
)

LONGEST_CLOCK = 200  # steps; a longer wait or stay counts as this long
_SETTLED = 1e-4  # the change in a belief that no longer matters
_WORK, _FEWEST_PRICES, _MOST_PRICES = 2e7, 17, 1_001
_MOST_ENTRIES = 2e7


@dataclass(frozen=True)
class ClockedIndices(ClockedWorths):
    ages: int  # a node is an origin and one of so many ages; 1 if it is a state


def clocked_indices(scenario: Scenario, model: Model, discount: float = 1.0) -> ClockedIndices:
    """Solve a model under the scenario's rules."""
    ages, stays = clock_sizes(scenario, model)
    start = tuple(scenario.start_shares) if scenario.on_contact else None
    return _solved(model, start, ages, stays if scenario.stay else None, discount)


@lru_cache(maxsize=4)
def _solved(
    model: Model, start: tuple[float, ...] | None, ages: int, stays: int | None, discount: float
) -> ClockedIndices:
    chain: Chain = StateChain(model.transitions, model.rewards)
    if start:
        chain = BeliefChain.starting(np.array(start), model.transitions, model.rewards, ages)
    points = int(np.clip(_WORK / (chain.rewards.size * (stays or 1)), _FEWEST_PRICES, _MOST_PRICES))
    if isinstance(chain, BeliefChain) and not stays:
        found = worths_by_age(chain, points, min(discount, CONTACT_DISCOUNT))
    else:
        found = worths_by_steps_left(chain, model.payoff.costs, stays or 1, points, discount)
    return ClockedIndices(found.worths, found.q_differences, found.indexable, ages)


def clock_sizes(scenario: Scenario, model: Model) -> tuple[int, int]:
    """How many ages, and how many numbers of steps left, have an index of their own."""
    stays, ages = min(scenario.stay or 1, LONGEST_CLOCK), 1
    if scenario.on_contact:
        longest = min(scenario.steps, scenario.stay or LONGEST_CLOCK, LONGEST_CLOCK)
        ages = settling_ages(model.transitions[:, 0], longest, _SETTLED)
    return ages, stays


def check_clock_size(scenario: Scenario) -> None:
    if not scenario.has_clock:
        return
    model = scenario.model.refitted or scenario.model
    if model.rewards.size * np.prod(clock_sizes(scenario, model)) > _MOST_ENTRIES:
        raise InputError(
            f"is too much to solve for {len(model.categories):,} categories of "
            f"{len(model.states)} states. Use fewer of either, or a shorter stay or run.",
            "stay" if scenario.stay else "observed",
        )
