"""Records of a simulated programme, as CSV, for benchmarks and tests."""

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.model.scenario import parse_scenario
from rmab.records.example import random_visits

STATES = ("L", "P", "S")


def as_csv(states: Array, visits: Array) -> bytes:
    """From arrays [week, person]."""
    week, person = np.indices(states.shape).reshape(2, -1)
    columns = {"id": person, "week": week + 1, "state": np.array(STATES)[states.ravel()]}
    return pd.DataFrame(columns | {"visited": visits.ravel()}).to_csv(index=False).encode()


def of_several_kinds(people: int, weeks: int, seed: int = 0, **keys: object) -> pd.DataFrame:
    """Calls and visits drawn by lot, for about two in five each week. `keys` are a scenario's."""
    sizes = {"arms": people, "budget": people, "steps": weeks, "seed": seed}
    scenario = parse_scenario({"domain": "maternal_calls", "policies": ["random"]} | sizes | keys)
    states, actions = random_visits(scenario)
    week, person = np.indices(states.shape).reshape(2, -1)
    kinds = np.array(["none", *scenario.model.payoff.actions[1:]])[actions.ravel().astype(int)]
    columns = {"id": person, "week": week + 1, "state": np.array(STATES)[states.ravel()]}
    return pd.DataFrame(columns | {"intervention": kinds})


def randomly_visited(people: int, weeks: int, seed: int = 0) -> bytes:
    """The maternal model, with a fifth visited at random each week."""
    sizes = {"arms": people, "budget": people // 5, "steps": weeks, "seed": seed}
    return as_csv(*random_visits(parse_scenario({"domain": "maternal"} | sizes)))
