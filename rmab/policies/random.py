"""A lottery at every step."""

import numpy as np

from rmab.model.arrays import Array
from rmab.policies.base import Policy


class Random(Policy):
    title = "Random"
    about = "Picks by lottery."
    colour = "#8A8F98"

    def score(self, states: Array) -> Array:
        return np.zeros(states.shape, dtype=np.float32)

    def exploration(self, step: int) -> float:
        return 1.0
