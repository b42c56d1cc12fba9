"""The advantage of acting, for a batch of arms that each follow a stationary policy.

Write P0, P1 for an arm's matrices, r0, r1 for its mean rewards, β for the discount and π for the
0/1 vector of states in which it acts. Fix the relative value of state 0 at zero, and let

    A = I - β P_π   with column 0 set to ones (that unknown becomes the gain),
    Δ = β (P1 - P0) with column 0 set to zeros,
    X = Δ A⁻¹.

When acting costs a price λ, the advantage Q(s,1) - Q(s,0) is a straight line in λ:

    benefit - λ work,   benefit = r1 - r0 + X r_π,   work = 1 + X π.

Switching the action in one state changes one row of A, so X, benefit and work follow from a
rank-one update. A is singular exactly when the policy has several closed classes and β = 1.
The approach is that of Gast, Gaujal and Khun, "Testing indexability and computing Whittle and
Gittins index in subcubic time".
"""

import numpy as np

from rmab.common.arrays import Booleans, Floats, Integers

FALLBACK_DISCOUNT = 0.9999
_SMALLEST_PIVOT = 1e-9
_LARGEST_RESPONSE = 1e9


class Tableau:
    """Advantages under a policy that starts as "always act". Arms come last, to vectorise well."""

    def __init__(self, transitions: Floats, rewards: Floats, discount: float) -> None:
        """Take transitions [arm, action, state, next] and rewards [arm, action, state]."""
        arms, _, states, _ = transitions.shape
        system = evaluation_matrix(transitions[:, 1], discount)
        self.multichain = np.zeros(arms, dtype=bool)
        if discount == 1:
            self.multichain = _several_closed_classes(transitions[:, 1])
            system[self.multichain] = np.eye(states)
        effect = discount * (transitions[:, 1] - transitions[:, 0])
        effect[:, :, 0] = 0
        response = np.linalg.solve(system.swapaxes(1, 2), effect.swapaxes(1, 2))
        self._response = np.ascontiguousarray(response.transpose(2, 1, 0))  # X: [row, column, arm]
        self.multichain |= np.abs(self._response).max(axis=(0, 1)) > _LARGEST_RESPONSE
        passive, active = np.ascontiguousarray(rewards.transpose(1, 2, 0))
        self.benefit = active - passive + (self._response * active).sum(axis=1)  # [state, arm]
        self.work = np.ones((states, arms))
        self.active = np.ones((states, arms), dtype=bool)
        self.tolerance = 1e-9 * np.abs(rewards).max(initial=0)
        self._arms = np.arange(arms)

    def advantage(self, price: Floats | float) -> Floats:
        return np.asarray(self.benefit - price * self.work)

    def switch(self, state: Integers, where: Booleans) -> None:
        """Flip each arm's action in its `state`, for the arms in `where`."""
        at = (state, self._arms)
        column = self._response[:, state, self._arms]
        row = self._response[state, :, self._arms].T
        sign = np.where(self.active[at], 1.0, -1.0)
        pivot = 1 + sign * column[at]
        self.multichain |= where & (np.abs(pivot) < _SMALLEST_PIVOT)
        where = where & ~self.multichain
        spill = column * np.divide(sign, pivot, out=np.zeros_like(pivot), where=where)
        self._response -= spill[:, None] * row
        self.benefit -= spill * self.benefit[at]
        self.work -= spill * self.work[at]
        self.active[at] ^= where


def evaluation_matrix(transitions: Floats, discount: float) -> Floats:
    """The matrix A = I - β P, with column 0 set to ones, for transitions [arm, state, next]."""
    system = np.eye(transitions.shape[-1]) - discount * transitions
    system[:, :, 0] = 1
    return system


def _several_closed_classes(transitions: Floats) -> Booleans:
    """Whether each chain has several closed classes: then no state can be reached from all."""
    states = transitions.shape[-1]
    reaches = (transitions > 1e-12) | np.eye(states, dtype=bool)
    if not reaches.all():
        for _ in range((states - 1).bit_length()):
            paths = reaches.astype(np.float32)
            reaches = paths @ paths > 0
    return np.asarray(~np.any(reaches.all(axis=1), axis=1))
