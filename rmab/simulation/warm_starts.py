"""Learners that have seen a fitted model's records, kept for the next budget of a sweep.

The records do not depend on the budget, and learning from them is about half of such a run.
"""

import copy
import threading
from collections import OrderedDict
from collections.abc import Generator

from rmab.model.parts import PolicyChoice
from rmab.policies import REVISIONS, resolve
from rmab.policies.base import Policy
from rmab.simulation.loop import create_policy, warm_up
from rmab.simulation.world import World

_MOST_KEPT, _MOST_ARMS = 4, 40_000  # some tens of megabytes
_kept = OrderedDict[object, Policy]()
_lock = threading.Lock()


def warmed_policy(choice: PolicyChoice, world: World) -> Generator[None, None, Policy]:
    """Create a policy and warm it up, yielding after each step of that."""
    scenario, (kind, options) = world.scenario, resolve(choice)
    is_small = world.shape[0] * world.shape[1] <= _MOST_ARMS
    # A registered policy may hold what cannot be copied.
    if not (scenario.warm_up and kind.learns and is_small) or choice.name in REVISIONS:
        policy = create_policy(kind, options, world)
        yield from warm_up(world, policy)
        return policy
    any_budget = scenario.with_changes(budget=scenario.most_budget).world_key
    key = any_budget, world.block, choice.name, options.model_dump_json()
    if (warmed := _kept.get(key)) is None:
        warmed = create_policy(kind, options, world)
        yield from warm_up(world, warmed)
        with _lock:
            _kept[key] = warmed
            if len(_kept) > _MOST_KEPT:
                _kept.popitem(last=False)
    return copy.deepcopy(warmed)
