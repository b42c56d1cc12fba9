"""A cohort as a flow over nodes, and the ceiling's programme solved through its dual.

Put a price on each step's budget. Each arm then has a problem of its own, which backward induction
solves, and its value plus the budget's worth is an upper bound at any prices. The lowest such bound
is the linear programme's optimum. Prices are found by L-BFGS, on a dual that is smoothed by taking
a softmax in place of the best action. The bound itself uses no smoothing, so it is never too low.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import optimize, sparse

from rmab.common.arrays import Floats
from rmab.model.cohort import joins_after, leaves_after
from rmab.model.scenario import Scenario
from rmab.solvers.chains import BeliefChain, Chain, StateChain, settling_ages

_SETTLED = 1e-7  # the change in a belief at which its chain may be cut
_TEMPERATURES = (0.05, 0.01, 0.002)  # as shares of the rewards' range
_ITERATIONS = 40


@dataclass(frozen=True)
class Flow:
    """Amounts are shares of N. A node is a category, any steps left, and a node of its chain."""

    onward: sparse.csr_array  # [action and node, next node]
    rewards: Floats  # [action, node]
    costs: Floats  # [action, 1]
    start: Floats  # [node]
    newcomer: Floats  # [node]: where each one starts
    joining: Floats  # [step]: after it
    budget: float

    @classmethod
    def of(cls, scenario: Scenario) -> "Flow":
        """Build the flow of a scenario whose people keep their categories."""
        model, staying = scenario.model, 1 - scenario.dropout_chances
        used, (stays, ages) = np.flatnonzero(scenario.shares), clock_lengths(scenario)
        chain: Chain = StateChain(model.transitions[used], model.rewards[used])
        first = scenario.start_shares
        if scenario.on_contact:
            chain = BeliefChain.starting(
                first, model.transitions[used], model.rewards[used], ages, staying
            )
            first = np.eye(1, chain.rewards.shape[2], len(first) * ages)[0]
        countdown = sparse.eye_array(stays, k=-1 if scenario.stay else 0)
        by_action = zip(*(chain.matrices(at, staying) for at in range(len(used))), strict=True)
        onward = [
            sparse.block_diag([sparse.kron(countdown, rows, "csr") for rows in each])
            for each in by_action
        ]
        left = np.ones(1, int)
        if (last := leaves_after(scenario)) is not None:
            left = np.bincount(last[: scenario.arms].clip(max=stays) - 1, minlength=stays)
        joining = np.bincount(joins_after(scenario), minlength=scenario.steps + 1)[1:]
        costs = model.payoff.costs
        return cls(
            sparse.csr_array(sparse.vstack(onward)),
            np.tile(chain.rewards, stays).swapaxes(0, 1).reshape(len(costs), -1),
            np.array(costs, float)[:, None],
            np.outer(
                np.outer(scenario.sizes[used] / scenario.arms, left / left.sum()), first
            ).ravel(),
            np.outer(np.outer(scenario.shares[used], np.eye(stays)[-1]), first).ravel(),
            joining / scenario.arms,
            scenario.usable_budget / scenario.arms,
        )

    def best_value(self, prices: Floats, temperature: float = 0.0) -> tuple[float, list[Floats]]:
        """The dual's total at these prices [step], and each step's chances [action, node]."""
        values, total, rules = np.zeros(len(self.start)), float(prices.sum() * self.budget), []
        for price, joining in zip(prices[::-1], self.joining[::-1], strict=True):
            total += joining * float(self.newcomer @ values)
            later = (self.onward @ values).reshape(self.rewards.shape)
            q = self.rewards - price * self.costs + later
            values = q.max(axis=0)
            if temperature:
                odds = np.exp(np.maximum(q - values, -30 * temperature) / temperature)
                values += temperature * np.log(sums := odds.sum(axis=0))
                rules.append(odds / sums)
        return total + float(self.start @ values), rules[::-1]

    @cached_property
    def _inward(self) -> sparse.csr_array:
        return sparse.csr_array(self.onward.T)

    def followed(self, rules: list[Floats]) -> tuple[Floats, Floats]:
        """The reward and the spending in each step, under chances [action, node] for each."""
        there, totals = self.start, []
        for rule, joining in zip(rules, self.joining, strict=True):
            acting = rule * there
            totals.append((np.vdot(acting, self.rewards), acting.sum(axis=1) @ self.costs[:, 0]))
            there = self._inward @ acting.ravel() + joining * self.newcomer
        return np.array(totals)[:, 0], np.array(totals)[:, 1]


def clock_lengths(scenario: Scenario) -> tuple[int, int]:
    """How many numbers of steps left, and how many ages, the flow must tell apart."""
    stays = min(scenario.stay or 1, scenario.steps)
    if not scenario.on_contact:
        return stays, 1
    longest = stays if scenario.stay else scenario.steps
    if scenario.dropout_chances.any():  # those who stay on are not like the rest
        return stays, longest
    return stays, settling_ages(scenario.model.transitions[:, 0], longest, _SETTLED)


def bounding_curve(flow: Flow, may_underspend: bool) -> Floats:
    """The reward in each step along the best plan, raised evenly to add up to the bound."""
    scale, prices = float(np.ptp(flow.rewards)) or 1.0, np.zeros(len(flow.joining))

    def smoothed(shares: Floats, temperature: float) -> tuple[float, Floats]:
        total, rules = flow.best_value(scale * shares, scale * temperature)
        return total / scale, flow.budget - flow.followed(rules)[1]

    bounds = [(0 if may_underspend else None, None)] * len(prices)
    for temperature in _TEMPERATURES:
        options: Any = {"maxiter": _ITERATIONS, "ftol": 1e-7}
        prices = optimize.minimize(
            smoothed, prices, (temperature,), "L-BFGS-B", True, bounds=bounds, options=options
        ).x
    curve = flow.followed(flow.best_value(scale * prices, scale * _TEMPERATURES[-1])[1])[0]
    return np.asarray(curve + (flow.best_value(scale * prices)[0] - curve.sum()) / len(curve))
