"""Named budgets side by side, in a manager's units."""

import math
from itertools import zip_longest

import pandas as pd

from rmab.analysis.budget.sweep import Sweep
from rmab.analysis.intervals import Estimate, difference, estimate
from rmab.analysis.measures import ENGAGED, REWARD, THRIVING
from rmab.analysis.tables import Table
from rmab.analysis.wording import number, with_interval
from rmab.model.errors import InputError
from rmab.model.scenario import Plan, Scenario

_USUAL_PLANS = {"Lean": 0.5, "Current": 1.0, "Ample": 1.5}


def plans_of(scenario: Scenario) -> tuple[Plan, ...]:
    """The scenario's own, or else half, all and one and a half times its budget."""
    if scenario.plans:
        return scenario.plans
    budgets = {
        name: min(scenario.arms, max(scenario.priority_size, round(scenario.budget * multiple)))
        for name, multiple in _USUAL_PLANS.items()
    }
    each = math.gcd(10, *budgets.values())
    return tuple(
        Plan(name=name, workers=budget // each, visits_per_worker=each)
        for name, budget in budgets.items()
    )


def plan_budget(scenario: Scenario, plan: Plan) -> int:
    """Nobody is visited twice in a step, so visits beyond N are paid for and idle."""
    if 0 < plan.visits < scenario.priority_size:
        raise InputError(
            f"The budget {plan.name!r} has {plan.visits:,} visits, fewer than the priority group "
            f"of {scenario.priority_size:,}. Add workers, or lower the priority share."
        )
    return min(plan.visits, scenario.arms)


def plan_budgets(scenario: Scenario) -> list[int]:
    return sorted({0, *(plan_budget(scenario, plan) for plan in plans_of(scenario))})


def plans_table(sweep: Sweep, label: str) -> Table:
    """One column for each named budget. The sweep must hold `plan_budgets`."""
    scenario, words = sweep.scenario, sweep.scenario.model.words
    engaged, thriving, reward = (sweep.samples(label, m) for m in (ENGAGED, THRIVING, REWARD))
    plans = sorted(plans_of(scenario), key=lambda plan: plan.visits)
    shown, data = {}, []
    for plan, larger in zip_longest(plans, plans[1:]):
        budget = plan_budget(scenario, plan)
        here, gain = engaged[budget], difference(engaged[budget], engaged[0])
        step_up = difference(engaged[plan_budget(scenario, larger)], here) if larger else None
        figures: dict[tuple[str, str], Estimate | None] = {
            ("engaged", "Engaged (out of the worst state)"): estimate(here),
            ("in_best_state", "In the best state"): estimate(thriving[budget]),
            ("reward", f"Reward per {words.step}"): estimate(reward[budget]),
            ("extra_engaged", f"Extra engaged, against no {words.actions}"): gain,
            ("next_budget_adds", "Extra engaged with the next budget"): step_up,
        }
        if (price := scenario.cost_per_visit) is not None:
            total = Estimate(price * plan.visits * scenario.steps, 0)
            figures["total_cost", f"Total cost of {scenario.steps:,} {words.steps}"] = total
            title = f"Cost per extra engaged {words.arm}-{words.step}"
            figures["cost_per_extra_engaged", title] = _unit_cost(price * plan.visits, gain)
        idle = f" ({plan.visits - budget:,} idle)" if plan.visits > budget else ""
        shown[plan.name] = {
            f"{words.actions.capitalize()} a {words.step}": number(plan.visits, 0) + idle,
            **{title: with_interval(f) if f else "–" for (_, title), f in figures.items()},
        }
        row = {"policy": label, **plan.model_dump(), "budget": budget}
        for (key, _), figure in figures.items():
            row[key] = figure.mean if figure else math.nan
            row[f"{key}_margin"] = figure.margin if figure else math.nan
        data.append(row)
    side_by_side = pd.DataFrame(shown).reset_index(names=" ")
    return Table(
        side_by_side, pd.DataFrame(data).drop(columns="total_cost_margin", errors="ignore")
    )


def _unit_cost(cost: float, gain: Estimate) -> Estimate | None:
    """Left out where the gain may be nothing, as the ratio then has no bound."""
    if gain.mean <= 0 or gain.low <= 0:
        return None
    return Estimate(cost / gain.mean, cost * gain.margin / gain.mean**2)
