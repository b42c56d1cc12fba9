"""The Whittle index policy, which is told the true model."""

from rmab.common.arrays import Array
from rmab.policies.base import Policy


class Opt(Policy):
    """Knows everyone's true behaviour and ranks by the exact Whittle index. No real programme can
    do this. It is a strong benchmark, not the true optimum.
    """

    title = "OPT"
    knows_model = True
    weighs_costs = True
    handles_unseen = True

    def negligible(self) -> float:
        return 0.0

    def score(self, states: Array) -> Array:
        assert self.setting.oracle is not None
        return self.setting.oracle(states)
