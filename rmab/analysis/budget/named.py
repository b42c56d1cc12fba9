"""Named budgets side by side, in a manager's units."""

import math
from itertools import zip_longest

from rmab.analysis.budget.sweep import Sweep
from rmab.analysis.intervals import Estimate, difference, estimate
from rmab.analysis.measures import MEASURES
from rmab.errors import InputError
from rmab.model.scenario import NamedBudget, Scenario

_USUAL_PLANS = {"Lean": 0.5, "Current": 1.0, "Ample": 1.5}


def named_budgets(scenario: Scenario) -> tuple[NamedBudget, ...]:
    """The scenario's own, or else half, all and one and a half times its budget."""
    if scenario.plans:
        return scenario.plans
    budgets = {
        name: min(scenario.arms, max(scenario.priority_size, round(scenario.budget * multiple)))
        for name, multiple in _USUAL_PLANS.items()
    }
    each = math.gcd(10, *budgets.values())
    return tuple(
        NamedBudget(name=name, workers=budget // each, visits_per_worker=each)
        for name, budget in budgets.items()
    )


def usable_visits(scenario: Scenario, plan: NamedBudget) -> int:
    """Nobody is visited twice in a step, so visits beyond N are paid for and idle."""
    if 0 < plan.visits < scenario.priority_size:
        raise InputError(
            f"The budget {plan.name!r} has {plan.visits:,} visits, fewer than the priority group "
            f"of {scenario.priority_size:,}. Add workers, or lower the priority share."
        )
    return min(plan.visits, scenario.arms)


def budgets_to_simulate(scenario: Scenario) -> list[int]:
    return sorted({0, *(usable_visits(scenario, plan) for plan in named_budgets(scenario))})


def named_figures(sweep: Sweep, label: str) -> dict[NamedBudget, dict[str, Estimate | None]]:
    """Smallest budget first. The sweep must hold `budgets_to_simulate`."""
    scenario, found = sweep.scenario, {}
    reward, engaged, best = (sweep.samples(label, measure) for measure in MEASURES)
    plans = sorted(named_budgets(scenario), key=lambda plan: plan.visits)
    for plan, larger in zip_longest(plans, plans[1:]):
        budget = usable_visits(scenario, plan)
        here, gain = engaged[budget], difference(engaged[budget], engaged[0])
        step_up = difference(engaged[usable_visits(scenario, larger)], here) if larger else None
        found[plan] = {
            "engaged": estimate(here),
            "in_best_state": estimate(best[budget]),
            "reward": estimate(reward[budget]),
            "extra_engaged": gain,
            "next_budget_adds": step_up,
        }
        if (price := scenario.cost_per_visit) is not None:
            found[plan]["total_cost"] = Estimate(price * plan.visits * scenario.steps, 0)
            found[plan]["cost_per_extra_engaged"] = _unit_cost(price * plan.visits, gain)
    return found


def _unit_cost(cost: float, gain: Estimate) -> Estimate | None:
    """Left out where the gain may be nothing, as the ratio then has no bound."""
    if gain.mean <= 0 or gain.low <= 0:
        return None
    return Estimate(cost / gain.mean, cost * gain.margin / gain.mean**2)
