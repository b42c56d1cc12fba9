"""Following the ceiling's linear programme, as the ID policy of Hong et al. (2024) does."""

import numpy as np

from rmab.common.arrays import Array
from rmab.policies.base import Policy, Transitions


class Lp(Policy):
    """Knows the true behaviour, as OPT does, but follows the plan behind the ceiling instead of
    ranking. It does well with large numbers, even where ranking by an index fails.
    """

    title = "LP"
    knows_model = True
    follows_plan = True
    weighs_costs = True

    def start(self) -> None:
        setting = self.setting
        # Those who come first always follow the plan, so they keep to its shares.
        places = np.tile(np.arange(1, setting.arms + 1, dtype=np.float32), (setting.trials, 1))
        self._precedence = setting.rng.permuted(places, axis=1)
        self._draw()

    def _draw(self) -> None:
        self._draws = self.setting.rng.random((*self._precedence.shape, 1))

    def negligible(self) -> float:
        return 0.0

    def score(self, states: Array) -> Array:
        """Draw each arm's action from the plan. The last in line give way to the budget."""
        assert self.setting.oracle is not None
        payoff = self.setting.payoff
        drawn = (self._draws > self.setting.oracle(states).cumsum(axis=-1)[..., :-1]).sum(axis=-1)
        worths = [
            np.where(drawn == action, cost, -cost) * self._precedence
            for action, cost in enumerate(payoff.costs)
            if action
        ]
        return np.array(worths if payoff.several else worths[0])

    def learn(self, seen: Transitions) -> None:
        self._draw()
