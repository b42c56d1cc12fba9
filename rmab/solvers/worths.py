"""What each of several interventions is worth, batched over arms.

Put a price λ on each unit of cost. At a very high price an arm always rests. Lower it to 0, and
switch a state's action whenever another becomes better. As in `rmab.solvers.tableau`, every Q value
is a straight line in λ between switches, and a switch is a rank-one update.

The result is a worth W(s,a) such that the best action at any price is the one with the highest
W(s,a) − λ cost(a), where resting is worth 0. With one intervention, W is the Whittle index
wherever that is positive.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Booleans, Floats, Integers
from rmab.solvers.tableau import FALLBACK_DISCOUNT, evaluation_matrix

_BATCH_ENTRIES = 2**19
_BISECTIONS = 10


@dataclass(frozen=True)
class Worths:
    worths: Floats  # [arm, intervention, state]
    q_differences: Floats  # [arm, intervention, state]: against resting, when all are free
    indexable: Booleans  # [arm]: no state turns to a cheaper action as the price falls


def intervention_worths(
    transitions: Floats, rewards: Floats, costs: Sequence[int], discount: float = 1.0
) -> Worths:
    """Solve arms with transitions [arm, action, state, next] and rewards [arm, action, state]."""
    size = max(1, _BATCH_ENTRIES // transitions[0].size)
    discount = min(discount, FALLBACK_DISCOUNT)  # at which every policy has its Q values
    batches = [
        _lower_price(_Lines(transitions[at : at + size], rewards[at : at + size], costs, discount))
        for at in range(0, len(transitions), size)
    ]
    return Worths(*(np.concatenate(part) for part in zip(*batches, strict=True)))


class _Lines:
    """Q = reward − λ spending, as [action, state, arm], under a policy that starts as "rest"."""

    def __init__(
        self, transitions: Floats, rewards: Floats, costs: Sequence[int], discount: float
    ) -> None:
        arms, _, states, _ = transitions.shape
        onward = discount * transitions
        onward[..., 0] = 0
        response = onward @ np.linalg.inv(evaluation_matrix(transitions[:, 0], discount))[:, None]
        # [from which state's reward, action, state, arm]
        self._response = np.ascontiguousarray(response.transpose(3, 1, 2, 0))
        paid = np.ascontiguousarray(rewards.transpose(1, 2, 0))
        self.costs = np.array(costs, dtype=float)
        self.reward = paid + (self._response * paid[0][:, None, None]).sum(axis=0)
        self.spending = np.zeros_like(paid) + self.costs[:, None, None]
        self.policy = np.zeros((states, arms), dtype=np.intp)
        self.tolerance = 1e-9 * np.abs(rewards).max(initial=0)

    def over_policy(self, values: Floats) -> Floats:
        return np.asarray(values - np.take_along_axis(values, self.policy[None], axis=0))

    def switch(self, state: Integers, action: Integers) -> None:
        arm = np.arange(len(state))
        new, old = (action, state, arm), (self.policy[state, arm], state, arm)
        row = self._response[:, *new] - self._response[:, *old]
        spill = self._response[state, :, :, arm].transpose(1, 2, 0) / (1 - row[state, arm])
        self._response += spill * row[:, None, None]
        for values in (self.reward, self.spending):
            values += spill * (values[new] - values[old])
        self.policy[state, arm] = action


def _lower_price(lines: _Lines) -> tuple[Floats, Floats, Booleans]:
    actions, states, arms = lines.reward.shape
    every_arm, indexable = np.arange(arms), np.ones(arms, dtype=bool)
    price, surplus = np.full(arms, 1e30), np.zeros((states, arms))  # max of W − λ cost
    tying, shortfall = np.full((2, *lines.reward.shape), np.inf)
    # The bound only guards against cycling on rounding error.
    for _ in range(10 * actions * states):
        gain, extra = lines.over_policy(lines.reward), lines.over_policy(lines.spending)
        crossings = np.zeros(gain.shape)
        np.divide(gain, extra, out=crossings, where=(extra > 1e-9) & (gain > lines.tolerance))
        action, state = np.divmod(crossings.reshape(-1, arms).argmax(axis=0), states)
        lower = np.minimum(price, crossings[action, state, every_arm])
        surplus += (price - lower) * lines.costs[lines.policy]
        price = lower
        # An action is worth what would tie it with the best, less its shortfall at its nearest.
        np.minimum(tying, surplus + price * lines.costs[:, None, None], out=tying)
        np.minimum(shortfall, price * extra - gain, out=shortfall)
        if not price.any():
            break
        held = lines.policy[state, every_arm]
        action = np.where(price > 0, action, held)
        indexable &= lines.costs[action] >= lines.costs[held]
        lines.switch(state, action)
    differences = lines.reward[1:] - lines.reward[0]
    return (tying - shortfall)[1:].transpose(2, 0, 1), differences.transpose(2, 0, 1), indexable


def worths_at_price(
    transitions: Floats, rewards: Floats, costs: Sequence[int], prices: Floats, discount: float
) -> Floats:
    """What each [arm, intervention, state] adds now, if later ones are paid for at prices[arm]."""
    charges = prices[:, None, None] * np.array(costs)[:, None]
    net = intervention_worths(transitions, rewards - charges, costs, discount).q_differences
    return np.asarray(net + charges[:, 1:])


def clearing_prices(worths: Floats, costs: Sequence[int], spent: Floats) -> Floats:
    """Each row's price at which arms with worths [intervention, row, arm] spend `spent` each."""
    each = np.array(costs[1:], dtype=worths.dtype)[:, None, None]
    low, high = np.zeros(len(spent), worths.dtype), (worths / each).max(axis=(0, 2)).clip(0)
    for _ in range(_BISECTIONS):
        price = (low + high) / 2
        net = worths - price[:, None] * each
        demand = (each * ((net == net.max(axis=0)) & (net > 0))).max(axis=0).mean(axis=1)
        low, high = np.where(demand > spent, (price, high), (low, price))
    return np.asarray(low)
