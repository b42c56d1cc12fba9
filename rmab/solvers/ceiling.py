"""The ceiling: the best expected reward when the budget need only hold on average at each step.

A linear programme chooses x[step, node, action, state], the expected share of arms there. A node is
a category, or those who are waiting to leave one. Every policy that spends its budget gives a
feasible x, so none of those beats the programme's total. One that leaves the budget unspent
can, where acting does harm. It bounds the total, not any single step.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse

from rmab.common.arrays import Array
from rmab.model.cohort import cohort_paths
from rmab.model.scenario import Scenario

MAX_VARIABLES = 25_000
MAX_COEFFICIENTS = 150_000
_TIME_LIMIT = 20.0
_OUT_OF_TIME = 1


@dataclass(frozen=True)
class Ceiling:
    curve: Array | None  # [step]: the total reward along the programme's best plan
    reason: str = ""  # why there is no curve
    timed_out: bool = False  # which says more of the computer than of the scenario

    @property
    def mean(self) -> float | None:
        return None if self.curve is None else float(self.curve.mean())


@dataclass(frozen=True)
class _Nodes:
    category: Array
    becomes: Array  # the node that it joins at the change; itself if it stays
    start: Array  # share of the first N arms
    joining: Array  # newcomers at each step, as a share of N


def ceiling(scenario: Scenario) -> Ceiling:
    if scenario.arrivals and scenario.change:
        return Ceiling(None, "its programme does not cover newcomers who change behaviour")
    nodes, model, steps = _nodes(scenario), scenario.model, scenario.steps
    variables = steps * len(nodes.category) * model.rewards[0].size
    coefficients = steps * np.count_nonzero(model.transitions, axis=(1, 2, 3))[nodes.category].sum()
    if variables > MAX_VARIABLES or coefficients > MAX_COEFFICIENTS:
        return Ceiling(None, f"its programme has {variables:,} unknowns and would be slow")

    rewards = model.rewards[nodes.category].ravel()
    flow, supply = _flow(scenario, nodes)
    costs = np.tile(
        np.repeat(np.array(model.payoff.costs, float), len(model.states)), len(nodes.category)
    )
    spending = sparse.kron(sparse.eye_array(steps), costs[None], format="csr")
    usable = scenario.budget - scenario.budget % math.gcd(*model.payoff.costs)
    budget = np.full(steps, usable / scenario.arms)
    # With rest or drop-out too few may be eligible, so a policy may spend less than M.
    may_underspend = bool(
        scenario.may_skip or scenario.rest_steps or scenario.dropout_chances.any()
    )
    # The interior point method is quicker, but stalls on some sparse models.
    for method, presolve in (("highs-ipm", False), ("highs-ds", False), ("highs-ds", True)):
        solution = optimize.linprog(  # type: ignore[call-overload]  # the stubs omit sparse input
            -np.tile(rewards / (np.abs(rewards).max() or 1), steps),
            A_ub=spending if may_underspend else None,
            b_ub=budget if may_underspend else None,
            A_eq=flow if may_underspend else sparse.vstack([flow, spending]),
            b_eq=supply if may_underspend else np.concatenate([supply, budget]),
            method=method,
            options={"time_limit": _TIME_LIMIT, "presolve": presolve},
        )
        if solution.success:
            return Ceiling(solution.x.reshape(steps, -1) @ rewards * scenario.arms)
        if solution.status == _OUT_OF_TIME:
            return Ceiling(None, "the solver ran out of time. Try again later", timed_out=True)
    return Ceiling(None, "the solver could not solve its programme")


def shown_ceiling(scenario: Scenario) -> Ceiling:
    """The ceiling for a chart: none on a fitted model, as the other lines carry its doubt."""
    if scenario.refits:
        return Ceiling(None, "it would take the noise in your records for a gain")
    return ceiling(scenario)


def _nodes(scenario: Scenario) -> _Nodes:
    paths = cohort_paths(scenario, scenario.shares)
    used = (paths.sizes > 0) | ((paths.chances > 0) & (scenario.arrivals > 0))
    before, after, sizes = paths.before[used], paths.after[used], paths.sizes[used]
    settled, destination = np.unique(after, return_inverse=True)
    moving = before != after
    node = np.where(moving, len(settled) + moving.cumsum() - 1, destination)
    count = len(settled) + int(moving.sum())
    return _Nodes(
        category=np.concatenate([settled, before[moving]]),
        becomes=np.concatenate([np.arange(len(settled)), destination[moving]]),
        start=np.bincount(node, sizes, count) / scenario.arms,
        joining=np.bincount(node, paths.chances[used], count) * scenario.arrivals / scenario.arms,
    )


def _flow(scenario: Scenario, nodes: _Nodes) -> tuple[sparse.csr_array, Array]:
    """The flow constraints: those in a state are those who entered it from the step before."""
    steps, count, states = scenario.steps, len(nodes.category), len(scenario.model.states)
    surviving = scenario.model.transitions[nodes.category] * (1 - scenario.dropout_chances)
    inflow = sparse.block_diag(
        [sparse.csr_array(matrices.reshape(-1, states).T) for matrices in surviving]
    )
    present = sparse.kron(
        sparse.eye_array(steps * count),
        np.tile(np.eye(states), len(scenario.model.payoff.actions)),
        format="csr",
    )
    redirect = np.eye(count)[nodes.becomes].T - np.eye(count)  # what the change adds and removes
    hazard = _change_hazard(scenario)
    previous = sparse.eye_array(steps, k=-1, format="csr")
    changed = sparse.kron(sparse.csr_array(redirect), sparse.eye_array(states)) @ inflow
    flow = (
        present
        - sparse.kron(previous, inflow)
        - sparse.kron(sparse.diags_array(hazard) @ previous, changed)
    )
    entering = np.tile(nodes.joining, (steps, 1))
    entering[0] = nodes.start + hazard[0] * redirect @ nodes.start
    return sparse.csr_array(flow), np.multiply.outer(entering, scenario.start_shares).ravel()


def _change_hazard(scenario: Scenario) -> Array:
    """For k = 0..T-1, the chance that an arm still waiting changes after step k."""
    if scenario.change is None:
        return np.zeros(scenario.steps)
    waited = np.arange(scenario.steps) - scenario.change.after_step
    return np.where(waited >= 0, 1 / np.maximum(scenario.change.spread + 1 - waited, 1), 0)
