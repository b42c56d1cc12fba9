"""The least engaged first."""

import numpy as np

from rmab.common.arrays import Array
from rmab.policies.base import Policy


class Myopic(Policy):
    """Picks the worst off first, as the programme in the paper did."""

    title = "Myopic"
    weighs_costs = True
    handles_unseen = True

    def score(self, states: Array) -> Array:
        payoff = self.setting.payoff
        need = np.asarray(-payoff.rewards[0])
        if not payoff.several:
            return np.append(need, need.mean()).take(states)  # the last is for the never seen
        # At one price for all of them, each gets the dearest that the budget still allows.
        ranks: Array = 1.0 + np.unique(need, return_inverse=True)[1]
        return np.outer(payoff.costs[1:], ranks).take(states, axis=1)
