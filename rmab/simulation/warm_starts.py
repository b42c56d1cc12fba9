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
from rmab.simulation.sizing import block_bytes
from rmab.simulation.world import World

_MOST_KEPT, _MOST_BYTES = 4, 20 * 2**20  # each
_kept = OrderedDict[object, Policy]()
_lock = threading.Lock()


def warmed_policy(choice: PolicyChoice, world: World) -> Generator[None, None, Policy]:
    """Create a policy and warm it up, yielding after each step of that."""
    scenario, (kind, options) = world.scenario, resolve(choice)
    # A registered policy may hold what cannot be copied.
    can_be_kept = scenario.warm_up and kind.learns and choice.name not in REVISIONS
    if not can_be_kept or block_bytes(scenario, choice) > _MOST_BYTES:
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
