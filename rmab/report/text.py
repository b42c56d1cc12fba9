"""The report's first page: the decision, its evidence and its cost, in everyday words."""

from dataclasses import dataclass

import pandas as pd

from rmab.budgets.named import NamedRuns, has_costs, paid_visits, step_cost
from rmab.budgets.sufficient import SufficientBudget
from rmab.budgets.text.advice import NEARLY_ALL, budget_question, rounded_budget
from rmab.budgets.text.costs import money
from rmab.common.errors import Message
from rmab.common.intervals import Estimate, difference, estimate
from rmab.common.phrases import counted
from rmab.comparison.comparison import Comparison
from rmab.comparison.text.doubt import evidence_note
from rmab.comparison.text.measures import about, likely, measure_title, outcome_name
from rmab.model.parts import Measure, PolicyChoice
from rmab.model.scenario import Scenario

_WAYS = {
    "opt": "as if we knew how each one responds, which no real programme can",
    "pooled": "by a list that learns who responds",
    "greedy": "by who has gained most at once before",
    "myopic": "by taking the worst off first",
    "memory": "by a list that learns from each one's past",
    "slipped": "by taking those who just slipped",
    "rota": "in turn",
    "random": "by lot",
    "none": "not at all",
    **dict.fromkeys(("wiql", "ab", "fu", "thompson"), "by learning from each one's own record"),
}


@dataclass(frozen=True)
class Briefing:
    decision: str
    reasons: list[str]
    evidence: list[Message]
    cost: list[str]
    budgets: pd.DataFrame | None  # None where no budget can be advised


def way(choice: PolicyChoice) -> str:
    return _WAYS.get(choice.name, f"by the rule called {choice.shown_as}")


def briefing(comparison: Comparison, enough: SufficientBudget, named: NamedRuns) -> Briefing:
    scenario, choice = comparison.scenario, named.choice
    evidence, cost = _evidence(scenario), [_present_cost(named)]
    if question := budget_question(enough, choice.shown_as, scenario.measure):
        return Briefing(question, [], evidence, cost, None)
    if not enough.budget:
        decision = (
            f"No budget is advised: here, {scenario.model.words.actions} bring no clear gain."
        )
        return Briefing(decision, [], evidence, cost, None)
    reasons = [_present_gain(scenario, enough, choice), *_against_others(comparison, named)]
    decision = (
        f"Choose the {scenario.model.words.arms} {way(choice)}. {_how_much(scenario, enough)}"
    )
    return Briefing(decision, reasons, evidence, cost + _next_step(named), _budgets(named))


def _how_much(scenario: Scenario, enough: SufficientBudget) -> str:
    words, shown = scenario.model.words, " that the records can show" if scenario.refits else ""
    if enough.budget > NEARLY_ALL * scenario.most_budget:
        return f"Each further {words.unit} adds to the gain, so spend what you can afford."
    text = f"About {words.budget(rounded_budget(enough.budget))} get most of the gain{shown}."
    if enough.falls:
        return (
            f"{text} A much larger budget gives less, as this way makes needless {words.actions}."
        )
    skipping = scenario.may_skip and scenario.rest_steps
    return f"{text} Skip those who would gain nothing." if skipping else text


def _change(gain: Estimate, measure: Measure) -> str:
    if gain.low <= 0 <= gain.high:
        return "no clear change"
    size = likely(gain.absolute, measure)
    return f"a {'gain' if gain.mean > 0 else 'loss'} of {size}"


def _present_gain(scenario: Scenario, enough: SufficientBudget, choice: PolicyChoice) -> str:
    words, budget = scenario.model.words, scenario.budget or enough.budget
    outcomes = enough.sweep.samples(choice.shown_as, scenario.measure)
    gain = difference(outcomes[budget], outcomes[0])
    which = "the current " if scenario.budget else ""
    expected = f"{about(estimate(outcomes[budget]), scenario.measure)} {outcome_name(scenario)}"
    return (
        f"With {which}{words.budget(budget)}, expect about {expected}. "
        f"Against no {words.actions}, that is {_change(gain, scenario.measure)}."
    )


def _against_others(comparison: Comparison, named: NamedRuns) -> list[str]:
    scenario, choice, said = comparison.scenario, named.choice, []
    if (present := named.present) and present != choice and present.name != "none":
        now, then = (named.outcome(named.today, c, scenario.measure) for c in (present, choice))
        change = _change(difference(then, now), scenario.measure)
        said.append(f"Against choosing {way(present)}, as today, it is {change}.")
    ranked = comparison.by(scenario.measure)
    best = next(c for c in scenario.policies if c.shown_as == ranked.recommended())
    if (lead := ranked.lead(best.shown_as, choice.shown_as)).sign > 0:
        more = likely(lead, scenario.measure)
        said.append(f"This is not the best way. Choosing {way(best)} would add {more}.")
    return said


def _evidence(scenario: Scenario) -> list[Message]:
    words, fitted = scenario.model.words, scenario.fitted
    forecast = f"They are a forecast for {counted(scenario.steps, words.step)}, not something seen."
    if not fitted:
        source = "assumed behaviour" if scenario.builtin else "behaviour that was typed in"
        assumed = f"These figures come from {source}, not from a programme's records."
        luck = "Their ranges allow for luck alone, and not for that behaviour being wrong."
        return [Message(assumed, warning=True), Message(f"{forecast} {luck}")]
    records = (
        f"These figures come from the records of {counted(fitted.people, 'person', 'people')}, "
        f"with about {counted(fitted.periods, words.step)} each. {forecast}"
    )
    ranges = Message("The ranges allow for the limits of those records, and for luck.")
    if not fitted.refits:
        ranges = Message(
            "The model was edited by hand, so the ranges are too narrow.", warning=True
        )
    return [Message(records), evidence_note(fitted.evidence), ranges]


def _present_cost(named: NamedRuns) -> str:
    scenario, today = named.sweep.scenario, named.today
    words, each = scenario.model.words, step_cost(scenario, today)
    staff = ""
    if scenario.plans or scenario.cost_per_worker is not None:
        staff = (
            f"The current budget needs {counted(today.workers, 'worker')}, if each manages "
            f"{words.budget(today.visits_per_worker)}. "
        )
    if not has_costs(scenario):
        return f"{staff}No prices were given, so there is no cost in money."
    return (
        f"{staff}The budget costs {money(scenario, each)} a {words.step}, or "
        f"{money(scenario, each * scenario.steps)} in all."
    )


def _next_step(named: NamedRuns) -> list[str]:
    scenario, words = named.sweep.scenario, named.sweep.scenario.model.words
    if not (larger := named.next_up):
        return []
    step = named.step(named.today, larger, named.choice)
    opening = f"Going up to {words.budget(paid_visits(scenario, larger))}"
    if not step.unit_cost:
        return [f"{opening} brings no clear gain."]
    adds = (
        f"{opening} adds {likely(step.gain, named.measure)} {measure_title(named.measure, words)}"
    )
    each = money(scenario, float(f"{step.unit_cost[0]:.2g}"))
    return [f"{adds}, at about {each} a {words.step} for each." if step.cost > 0 else f"{adds}."]


def _budgets(named: NamedRuns) -> pd.DataFrame:
    scenario, words, rows = named.sweep.scenario, named.sweep.scenario.model.words, []
    for plan in named.plans:
        row = {"Budget": plan.name, words.budget_title: f"{paid_visits(scenario, plan):,}"}
        if has_costs(scenario):
            row[f"Cost a {words.step}"] = money(scenario, step_cost(scenario, plan))
        outcome = estimate(named.outcome(plan, named.choice, scenario.measure))
        rows.append(row | {outcome_name(scenario).capitalize(): likely(outcome, scenario.measure)})
    return pd.DataFrame(rows)
