"""A programme that follows its visit lists: write the records, plan, move the world, repeat."""

import numpy as np

from benchmarks.simulated_records import STATES, as_csv
from rmab.common.arrays import Array
from rmab.comparison.comparison import gather
from rmab.model.scenario import Scenario, parse_scenario
from rmab.planning.options import Learner, ListOptions
from rmab.planning.scores import learned_indices
from rmab.planning.text.visit_list import handout_of
from rmab.planning.visit_list import visit_list
from rmab.records.options import RecordOptions
from rmab.records.read import read
from rmab.simulation.runner import run_policy
from rmab.simulation.truth import Truth
from rmab.simulation.world import World


def listed_ids(records: bytes, budget: int, seed: int = 0, learner: Learner = "auto") -> Array:
    history = read(records, RecordOptions(order=STATES)).history
    indices = learned_indices(history, learner, seed)
    return (
        handout_of(visit_list(history, indices, ListOptions(budget=budget, seed=seed)))
        .table["id"]
        .to_numpy(int)
    )


def _following_the_lists(scenario: Scenario, learner: Learner) -> float:
    world = World(Truth(scenario), block=0, trials=1)
    states, visits = np.zeros((2, scenario.steps, scenario.arms), dtype=np.int8)
    total = 0.0
    for week in range(scenario.steps):
        states[week] = world.states[0]
        records = as_csv(states[: week + 1], visits[: week + 1])
        visits[week, listed_ids(records, scenario.budget, week, learner)] = 1
        total += float(world.advance(visits[None, week]).reward.sum())
    return total / scenario.steps


def closed_loop_shares(
    people: int, weeks: int, trials: int, learner: Learner = "auto"
) -> tuple[float, float]:
    """The gain share of the lists, and of `pooled` in the simulator, on the same draws."""
    sizes = {"arms": people, "budget": people // 5, "steps": weeks, "trials": 1}
    rewards = []
    for seed in range(trials):
        keys = {"domain": "maternal", "seed": seed, "policies": ["pooled", "opt", "random"]}
        scenario = parse_scenario(sizes | keys)
        simulated = [means.mean() for means in gather(scenario, run_policy).means.values()]
        rewards.append([_following_the_lists(scenario, learner), *simulated])
    lists, pooled, opt, random = np.mean(rewards, axis=0)
    return (lists - random) / (opt - random), (pooled - random) / (opt - random)
