"""Named budgets side by side, in a manager's units, and against the programme as it is today.

Where interventions have costs, a worker's visits are units of cost, as the budget is.
"""

import math
from dataclasses import dataclass

from rmab.budgets.sweep import Sweep
from rmab.common.errors import InputError
from rmab.common.intervals import Estimate, Samples, difference
from rmab.comparison.comparison import Source, present_choice
from rmab.model.limits import MAX_ARMS
from rmab.model.parts import Measure, NamedBudget, PolicyChoice
from rmab.model.scenario import Scenario

CURRENT = "Current"
_USUAL_SHARE = 0.2  # of everyone: the budget to look around where there is none yet
_USUAL_LOAD = 10


def staffed(name: str, visits: int, each: int) -> NamedBudget:
    each = max(each, math.ceil(visits / MAX_ARMS))  # which is the most workers too
    return NamedBudget(name=name, workers=math.ceil(visits / max(1, each)), visits_per_worker=each)


def named_budgets(scenario: Scenario) -> tuple[NamedBudget, ...]:
    """The scenario's named budgets, or else about 0.5, 1 and 1.5 times its budget.

    One that would only repeat the current budget is left out.
    """
    if scenario.plans:
        return scenario.plans
    usual = scenario.budget or max(1, round(_USUAL_SHARE * scenario.most_budget))
    each = min(_USUAL_LOAD * max(scenario.model.payoff.costs), max(1, usual // 4))
    lean = max(scenario.least_budget, round(usual / 2))
    ample = min(scenario.most_budget, round(usual * 1.5))
    sizes = {"Lean": lean, CURRENT: scenario.budget, "Ample": ample}
    return tuple(
        staffed(name, size, each)
        for name, size in sizes.items()
        if name == CURRENT or size != scenario.budget
    )


def is_current(scenario: Scenario, plan: NamedBudget) -> bool:
    """Whether a plan stands for the budget M, even if its last worker has time to spare."""
    return plan.visits >= scenario.budget and plan == staffed(
        CURRENT, scenario.budget, plan.visits_per_worker
    )


def paid_visits(scenario: Scenario, plan: NamedBudget) -> int:
    return scenario.budget if is_current(scenario, plan) else plan.visits


def usable_visits(scenario: Scenario, plan: NamedBudget) -> int:
    """A plan's visits, up to the cost of the dearest intervention for everyone. More are idle."""
    if 0 < plan.visits < scenario.least_budget:
        raise InputError(
            f"The budget {plan.name!r} has {scenario.model.words.budget(plan.visits)}, fewer than "
            f"the priority group needs ({scenario.least_budget:,}). Add workers, or lower the "
            "priority share."
        )
    return min(paid_visits(scenario, plan), scenario.most_budget)


def budgets_to_simulate(scenario: Scenario) -> list[int]:
    named = (usable_visits(scenario, plan) for plan in named_budgets(scenario))
    return sorted({0, scenario.budget, *named})


def has_costs(scenario: Scenario) -> bool:
    return scenario.cost_per_visit is not None or scenario.cost_per_worker is not None


def step_cost(scenario: Scenario, plan: NamedBudget) -> float:
    """The money that a plan's workers and visits cost in each step."""
    wages = (scenario.cost_per_worker or 0) * plan.workers
    return wages + (scenario.cost_per_visit or 0) * paid_visits(scenario, plan)


@dataclass(frozen=True)
class Increment:
    """The gain and extra cost of going from one way of running the programme to another."""

    gain: Estimate
    cost: float  # extra, in each step

    @property
    def unit_cost(self) -> tuple[float, float, float] | None:
        """The cost for each unit of gain, and its interval. None if the gain may be nothing."""
        if self.gain.mean <= 0 or self.gain.low <= 0:
            return None
        return self.cost / self.gain.mean, self.cost / self.gain.high, self.cost / self.gain.low


@dataclass(frozen=True)
class NamedRuns:
    """The chosen policy at each named budget, beside the present way of choosing, if named."""

    sweep: Sweep
    choice: PolicyChoice
    present: PolicyChoice | None
    measure: Measure  # always a count of people, as money is weighed against people

    @classmethod
    def of(cls, scenario: Scenario, choice: PolicyChoice, source: Source) -> "NamedRuns":
        present = present_choice(scenario)
        both = scenario.with_changes(
            policies=[choice, present] if present and present != choice else [choice]
        )
        sweep = Sweep.over(both, budgets_to_simulate(scenario), source)
        return cls(sweep, choice, present, "best" if scenario.outcome == "best" else "engaged")

    @property
    def plans(self) -> list[NamedBudget]:
        scenario = self.sweep.scenario
        return sorted(named_budgets(scenario), key=lambda plan: paid_visits(scenario, plan))

    @property
    def today(self) -> NamedBudget:
        scenario = self.sweep.scenario
        usual = staffed(CURRENT, scenario.budget, max(1, self.plans[0].visits_per_worker))
        return next((plan for plan in self.plans if is_current(scenario, plan)), usual)

    @property
    def next_up(self) -> NamedBudget | None:
        """The smallest named budget above today's."""
        scenario = self.sweep.scenario
        return next((p for p in self.plans if paid_visits(scenario, p) > scenario.budget), None)

    def outcome(self, plan: NamedBudget, choice: PolicyChoice, measure: Measure) -> Samples:
        return self.sweep.samples(choice.shown_as, measure)[
            usable_visits(self.sweep.scenario, plan)
        ]

    def step(self, start: NamedBudget, end: NamedBudget, choice: PolicyChoice) -> Increment:
        return self._increment(start, choice, end, choice)

    def from_nothing(self, plan: NamedBudget) -> Increment:
        return self.step(staffed("None", 0, 1), plan, self.choice)

    def from_today(self, plan: NamedBudget, present: PolicyChoice) -> Increment:
        today = staffed("None", 0, 1) if present.name == "none" else self.today
        return self._increment(today, present, plan, self.choice)

    def _increment(
        self, start: NamedBudget, old: PolicyChoice, end: NamedBudget, new: PolicyChoice
    ) -> Increment:
        before, after = self.outcome(start, old, self.measure), self.outcome(end, new, self.measure)
        scenario = self.sweep.scenario
        return Increment(
            difference(after, before), step_cost(scenario, end) - step_cost(scenario, start)
        )
