"""The one step loop. The app, the command line, the classroom and the benchmarks all use it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from rmab.model.arrays import Array
from rmab.policies.base import Policy, Setting, Transitions
from rmab.simulation.selection import lottery, pick
from rmab.simulation.streams import Stream, generator
from rmab.simulation.world import World

P = TypeVar("P", bound=Policy)


@dataclass(frozen=True)
class Step:
    exploring: Array  # [trial]
    picked: Array  # [trial, arm]
    categories: Array  # [trial, arm], during this step
    seen: Transitions


def create_policy(policy: type[P], options: Any, world: World) -> P:
    scenario = world.scenario
    setting = Setting(
        trials=world.shape[0],
        arms=world.shape[1],
        cohort=scenario.arms,
        steps=scenario.steps,
        payoff=scenario.model.payoff,
        rng=generator(scenario.seed, world.block, Stream.POLICY),
        oracle=world.exact_scores if policy.knows_model else None,
    )
    return policy(setting, options)


def play(world: World, policy: Policy) -> Iterator[Step]:
    """Yield after each step. To cancel, stop asking for more."""
    scenario = world.scenario
    rng = generator(scenario.seed, world.block, Stream.PICKS)
    for step in range(1, scenario.steps + 1):
        exploring = rng.random(world.shape[0]) < policy.exploration(step)
        picked = _choose(world, policy, exploring, rng)
        if not policy.intervenes:
            picked &= False if world.priority is None else world.priority
        categories = world.categories
        seen = world.advance(picked)
        policy.learn(seen)
        yield Step(exploring, picked, categories, seen)


def _choose(world: World, policy: Policy, exploring: Array, rng: np.random.Generator) -> Array:
    budget, eligible = world.scenario.budget, world.eligible()
    if not exploring.all():
        scores = policy.score(world.states)
        if exploring.any():
            scores = scores.copy()
            scores[exploring] = 0
    elif eligible is None and world.priority is None:
        return lottery(world.shape, np.full(world.shape[0], budget), rng)
    else:
        scores = np.zeros(world.shape, dtype=np.float32)
    return pick(scores, budget, rng, eligible, world.priority)
