"""The one step loop. The app, the command line, the classroom and the benchmarks all use it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

import numpy as np

from rmab.allocation.allocate import Rules, allocate, fair_floors
from rmab.common.arrays import Booleans, Integers
from rmab.common.streams import Stream, generator
from rmab.policies.base import Policy, Setting, Transitions, checked_scores
from rmab.simulation.world import World

P = TypeVar("P", bound=Policy)


@dataclass(frozen=True)
class Step:
    exploring: Booleans  # [trial]
    actions: Integers  # [trial, arm]
    categories: Integers  # [trial, arm], during this step
    moves: Transitions  # as they truly were, which may be more than the policy saw


def create_policy(policy: type[P], options: Any, world: World) -> P:
    scenario, last = world.scenario, world.leaves_after
    oracle = world.planned_chances if policy.follows_plan else world.exact_scores
    setting = Setting(
        trials=world.shape[0],
        arms=world.shape[1],
        cohort=scenario.arms,
        steps=scenario.warm_up + scenario.steps,
        payoff=scenario.model.payoff,
        rng=generator(scenario.seed, world.block, Stream.POLICY),
        oracle=oracle if policy.knows_model else None,
        answers=world.draw_traits(),
        on_contact=scenario.on_contact,
        leaves_after=None if last is None else scenario.warm_up + last,
    )
    return cast(P, policy.form_for(setting)(setting, options))


def warm_up(world: World, policy: Policy) -> Iterator[None]:
    """Teach a learner from records like a fitted model's own, as the visit list is taught."""
    for moves in world.past() if policy.learns else ():
        policy.learn(world.visible(moves))
        yield


def play(world: World, policy: Policy) -> Iterator[Step]:
    """Run the steps, and yield after each. To cancel, stop asking for more."""
    scenario = world.scenario
    rng = generator(scenario.seed, world.block, Stream.PICKS)
    budget = scenario.budget if policy.intervenes else 0
    costs = scenario.model.payoff.costs
    unscored = np.zeros((len(costs) - 1, *world.shape), dtype=np.float32)
    for step in range(scenario.warm_up + 1, policy.setting.steps + 1):
        exploring = rng.random(world.shape[0]) < policy.exploration(step)
        scores = unscored if exploring.all() else checked_scores(policy, world.known_states)
        negligible = policy.negligible() if scenario.may_skip else -np.inf
        lot_share = np.maximum(exploring, scenario.random_share)
        rules = Rules(budget, scenario.rest_steps, lot_share, costs, negligible)
        people = world.standing()
        if scenario.fair_share:
            rules = replace(rules, floors=fair_floors(scenario.fair_share, rules, people, rng))
        actions = allocate(scores, rules, people, rng).actions
        categories = world.categories
        moves = world.advance(actions)
        policy.learn(world.visible(moves))
        yield Step(exploring, actions, categories, moves)
