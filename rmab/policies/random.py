"""A lottery at every step."""

import numpy as np

from rmab.common.arrays import Array
from rmab.policies.base import Policy


class Random(Policy):
    """Picks by lottery."""

    title = "Random"
    weighs_costs = True
    handles_unseen = True

    def score(self, states: Array) -> Array:
        return np.zeros(states.shape, dtype=np.float32)

    def exploration(self, step: int) -> float:
        return 1.0
