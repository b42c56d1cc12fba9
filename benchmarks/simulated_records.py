"""Records of a simulated programme, as CSV, for benchmarks and tests."""

import numpy as np
import pandas as pd

from rmab.model.arrays import Array
from rmab.model.scenario import parse_scenario
from rmab.programme.example import random_visits

STATES = ("L", "P", "S")


def as_csv(states: Array, visits: Array) -> bytes:
    """From arrays [week, person]."""
    week, person = np.indices(states.shape).reshape(2, -1)
    columns = {"id": person, "week": week + 1, "state": np.array(STATES)[states.ravel()]}
    return pd.DataFrame(columns | {"visited": visits.ravel()}).to_csv(index=False).encode()


def randomly_visited(people: int, weeks: int, seed: int = 0) -> bytes:
    """The maternal model, with a fifth visited at random each week."""
    sizes = {"arms": people, "budget": people // 5, "steps": weeks, "seed": seed}
    return as_csv(*random_visits(parse_scenario({"domain": "maternal"} | sizes)))
