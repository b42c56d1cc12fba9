"""The least engaged first."""

import numpy as np

from rmab.model.arrays import Array
from rmab.policies.base import Policy


class Myopic(Policy):
    """Picks the least engaged first, as the programme in the paper did."""

    title = "Myopic"

    def score(self, states: Array) -> Array:
        return np.asarray(-self.setting.payoff.rewards[0]).take(states)
