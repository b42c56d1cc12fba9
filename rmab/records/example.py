"""Records written by the simulator: the example, and the data for tests and benchmarks."""

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.model.scenario import Scenario, parse_scenario
from rmab.policies.random import Random
from rmab.simulation.loop import create_policy, play
from rmab.simulation.truth import Truth
from rmab.simulation.world import World

TEMPLATE = "id,date,listened_percent,visited,priority,left\n"
_EXAMPLE = {"domain": "maternal", "arms": 400, "budget": 80, "steps": 40}
FIRST_MONDAY = np.datetime64("2026-01-05")
PERCENTAGES = np.array([[0, 5], [5, 51], [51, 101]])  # of L, P and S
WORKERS = 8
_MISSED_CALLS, _HIGH_RISK = 0.02, 0.02


def random_visits(scenario: Scenario) -> tuple[Array, Array]:
    """The states and actions [step, arm] of one trial under the random policy."""
    world = World(Truth(scenario), block=0, trials=1)
    steps = play(world, create_policy(Random, Random.Options(), world))
    states, visits = zip(*((step.moves.state, step.moves.action) for step in steps), strict=True)
    return np.array(states), np.array(visits)


def example_log() -> str:
    """A simulated call log, as CSV. The latest week's visits are still to be chosen."""
    states, visits = random_visits(parse_scenario(_EXAMPLE))
    visits[-1] = 0
    rng, (weeks, mothers) = np.random.default_rng(0), states.shape
    days = 7 * np.arange(weeks)[:, None] + rng.integers(5, size=states.shape)
    listened = rng.integers(*PERCENTAGES[states].transpose(2, 0, 1)).astype(str)
    log = {
        "simulated_id": np.tile([f"S{at + 1:03}" for at in rng.permutation(mothers)], weeks),
        "date": (FIRST_MONDAY + days.astype("timedelta64[D]")).astype(str).ravel(),
        "listened_percent": np.where(
            rng.random(states.shape) < _MISSED_CALLS, "", listened
        ).ravel(),
        "visited": np.where(visits, "yes", "no").ravel(),
        "priority": np.tile(np.where(rng.random(mothers) < _HIGH_RISK, "yes", ""), weeks),
        "worker": np.tile([f"Worker {1 + at % WORKERS}" for at in range(mothers)], weeks),
    }
    table = pd.DataFrame(log).sort_values(["date", "simulated_id"])
    return table.to_csv(index=False, lineterminator="\n")
