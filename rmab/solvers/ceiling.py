"""The ceiling: the best expected reward when the budget need only hold on average at each step.

A linear programme chooses x[step, node, action, state], the expected share of arms there. A node is
a category, or those who are waiting to leave one. Every policy that spends its budget gives a
feasible x, so none of those beats the programme's total. One that leaves the budget unspent
can, where acting does harm. It bounds the total, not any single step.

With a clock the programme is too large for a general solver, and `rmab.solvers.flows` solves it.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse

from rmab.common.arrays import Array
from rmab.model.cohort import cohort_paths
from rmab.model.scenario import Scenario
from rmab.solvers.flows import Flow, bounding_curve, clock_lengths

MAX_VARIABLES = 25_000
MAX_COEFFICIENTS = 150_000
_MAX_CLOCKED_VARIABLES, _MAX_CLOCKED_STEPS = 1_500_000, 300
_TIME_LIMIT = 20.0
_OUT_OF_TIME = 1


@dataclass(frozen=True)
class Ceiling:
    curve: Array | None  # [step]: the total reward along the programme's best plan
    reason: str = ""  # why there is no curve
    timed_out: bool = False  # which says more of the computer than of the scenario
    plan: Array | None = None  # the shares [step, category, action, state], if there is no clock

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
    if reason := why_no_ceiling(scenario):
        return Ceiling(None, reason)
    if scenario.has_clock:
        return Ceiling(bounding_curve(Flow.of(scenario), _may_underspend(scenario)) * scenario.arms)
    return solved_programme(scenario)


def why_no_ceiling(scenario: Scenario) -> str | None:
    if scenario.change and scenario.capacity > scenario.arms:
        return "its programme does not cover newcomers who change behaviour"
    if scenario.change and scenario.has_clock:
        return "its programme does not cover a change of behaviour where states are unseen"
    unknowns, most_steps = programme_size(scenario)
    if scenario.steps > most_steps:
        return f"its programme has {unknowns * scenario.steps:,} unknowns and would be slow"
    return None


def programme_size(scenario: Scenario) -> tuple[int, int]:
    """The unknowns in each step, and the most steps that can be solved in good time."""
    model, categories = scenario.model, _nodes(scenario).category
    unknowns = len(categories) * model.rewards[0].size
    if scenario.has_clock:
        unknowns *= math.prod(clock_lengths(scenario))
        return unknowns, min(_MAX_CLOCKED_VARIABLES // unknowns, _MAX_CLOCKED_STEPS)
    coefficients = int(np.count_nonzero(model.transitions, axis=(1, 2, 3))[categories].sum())
    return unknowns, min(MAX_VARIABLES // unknowns, MAX_COEFFICIENTS // coefficients)


def _may_underspend(scenario: Scenario) -> bool:
    """With rest or drop-out too few may be eligible, so a policy may spend less than M."""
    return bool(scenario.may_skip or scenario.rest_steps or scenario.dropout_chances.any())


def solved_programme(scenario: Scenario) -> Ceiling:
    """Solve the programme of a scenario with no clock, and keep its plan."""
    nodes, model, steps = _nodes(scenario), scenario.model, scenario.steps
    rewards = model.rewards[nodes.category].ravel()
    flow, supply = _flow(scenario, nodes)
    costs = np.tile(
        np.repeat(np.array(model.payoff.costs, float), len(model.states)), len(nodes.category)
    )
    spending = sparse.kron(sparse.eye_array(steps), costs[None], format="csr")
    budget = np.full(steps, scenario.usable_budget / scenario.arms)
    may_underspend = _may_underspend(scenario)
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
            plan = np.zeros((steps, *model.rewards.shape))
            by_node = solution.x.reshape(steps, -1, *model.rewards.shape[1:])
            np.add.at(plan.swapaxes(0, 1), nodes.category, by_node.swapaxes(0, 1).clip(0))
            return Ceiling(solution.x.reshape(steps, -1) @ rewards * scenario.arms, plan=plan)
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
