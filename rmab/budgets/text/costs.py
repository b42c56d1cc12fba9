"""Named budgets, what they cost and what the next step up buys, as a sentence and a table."""

from itertools import zip_longest

import pandas as pd

from rmab.budgets.named import (
    Increment,
    NamedRuns,
    has_costs,
    paid_visits,
    step_cost,
    usable_visits,
)
from rmab.common.intervals import Estimate, estimate
from rmab.common.numbers import head_count, number, two_figures, with_interval
from rmab.common.shown_table import ShownTable
from rmab.comparison.measures import MEASURES
from rmab.comparison.settling import cannot_tell
from rmab.comparison.text.measures import measure_title, more_or_less
from rmab.model.parts import NamedBudget
from rmab.model.scenario import Scenario

# Its row's title, its text, and its numbers. Without a title it is only in the download.
Cell = tuple[str | None, str, dict[str, float | None]]
_COLUMNS = {"reward": "reward", "engaged": "engaged", "best": "in_best_state"}


def money(scenario: Scenario, value: float, signed: bool = False) -> str:
    return priced(value, scenario.currency, signed)


def priced(value: float, currency: str | None, signed: bool = False) -> str:
    return f"{number(value, 0 if value % 1 == 0 else None, signed)} {currency or ''}".strip()


def cost_finding(runs: NamedRuns) -> str | None:
    """What changing from today's way of choosing adds, and what the next budget up does."""
    scenario, today, said = runs.sweep.scenario, runs.today, []
    words, label = scenario.model.words, runs.choice.shown_as
    people = measure_title(runs.measure, words)
    if cannot_tell(scenario.fitted, runs.from_nothing(runs.plans[-1]).gain):
        return None
    if runs.present and runs.present != runs.choice:
        gain, against = runs.from_today(today, runs.present).gain, runs.present.shown_as
        change = (
            f"{more_or_less(gain, runs.measure)} {people} than"
            if gain.sign
            else "no clear change from"
        )
        said.append(f"On the current budget, {label} gives {change} today's way ({against}).")
    if larger := runs.next_up:
        step = runs.step(today, larger, runs.choice)
        opening = f"The next step up, to {larger.name},"
        if not step.unit_cost:
            said.append(f"{opening} brings no clear gain.")
        else:
            cost = ("" if scenario.currency else "a cost of ") + _unit_cost(scenario, step)
            price = f", at {cost} for each extra {words.arm}-{words.step}" if step.cost > 0 else ""
            said.append(f"{opening} adds {head_count(step.gain)} {people}{price}.")
    return " ".join(said) or None


def named_budgets_note(runs: NamedRuns) -> str:
    scenario = runs.sweep.scenario
    note = f"Under {runs.choice.shown_as}, in an average {scenario.model.words.step}."
    whole = " Costs are those of the whole budget, spent or not."
    return note + whole if scenario.may_skip and has_costs(scenario) else note


def named_budgets_table(runs: NamedRuns) -> ShownTable:
    """The outcomes and costs, with one column for each named budget."""
    shown, data = {}, []
    for plan, larger in zip_longest(runs.plans, runs.plans[1:]):
        cells = _outcomes(runs, plan) + _against_today(runs, plan) + _step_up(runs, plan, larger)
        shown[plan.name] = {title: text for title, text, _ in cells if title}
        numbers = {key: value for *_, each in cells for key, value in each.items()}
        data.append({"policy": runs.choice.shown_as, **plan.model_dump(), **numbers})
    table = pd.DataFrame(shown)
    return ShownTable(table[(table != "–").any(axis=1)].reset_index(names=" "), pd.DataFrame(data))


def _cell(title: str | None, key: str, found: Estimate | None, signed: bool = False) -> Cell:
    numbers = {key: found.mean if found else None, f"{key}_margin": found.margin if found else None}
    worded = with_interval if key == "reward" else head_count
    return title, worded(found, signed) if found else "–", numbers


def _outcomes(runs: NamedRuns, plan: NamedBudget) -> list[Cell]:
    scenario, words = runs.sweep.scenario, runs.sweep.scenario.model.words
    paid, used = paid_visits(scenario, plan), usable_visits(scenario, plan)
    idle = f" ({paid - used:,} idle)" if paid > used else ""
    cells: list[Cell] = [(words.budget_title, f"{paid:,}{idle}", {"budget": used})]
    if has_costs(scenario):
        total = step_cost(scenario, plan) * scenario.steps
        title = f"Total cost of {scenario.steps:,} {words.steps}"
        cells.append((title, money(scenario, total), {"total_cost": total}))
    for measure in MEASURES:
        found = estimate(runs.outcome(plan, runs.choice, measure))
        asked = measure in (runs.measure, scenario.measure)
        name = measure_title(measure, words).capitalize() if asked else None
        cells.append(_cell(name, _COLUMNS[measure], found))
    title = f"{measure_title(runs.measure, words).capitalize()}, against no {words.actions}"
    return [*cells, _cell(title, f"extra_{runs.measure}", runs.from_nothing(plan).gain, True)]


def _against_today(runs: NamedRuns, plan: NamedBudget) -> list[Cell]:
    if not runs.present:
        return []
    scenario, change = runs.sweep.scenario, runs.from_today(plan, runs.present)
    words, today = scenario.model.words, f"against today ({runs.present.shown_as})"
    title = f"{measure_title(runs.measure, words).capitalize()}, {today}"
    cells = [_cell(title, "against_today", change.gain, signed=True)]
    if has_costs(scenario):
        cost = money(scenario, change.cost, signed=True)
        cells.append((f"Cost a {words.step}, {today}", cost, {"cost_against_today": change.cost}))
    return cells


def _step_up(runs: NamedRuns, plan: NamedBudget, larger: NamedBudget | None) -> list[Cell]:
    scenario, words = runs.sweep.scenario, runs.sweep.scenario.model.words
    step = runs.step(plan, larger, runs.choice) if larger else None
    cells = [_cell("The next step up adds", "next_budget_adds", step.gain if step else None, True)]
    ways = {"next_step_cost": (f"Its cost for each extra {words.arm}-{words.step}", runs.choice)}
    if runs.present and runs.present != runs.choice and runs.present.name != "none":
        ways["next_step_cost_as_today"] = ("The same, choosing as today", runs.present)
    for key, (title, choice) in ways.items() if has_costs(scenario) else ():
        step = runs.step(plan, larger, choice) if larger else None
        known = step.unit_cost if step and not cannot_tell(scenario.fitted, step.gain) else None
        text = "–" if not step else _unit_cost(scenario, step) if known else "no clear gain"
        keys = (key, f"{key}_low", f"{key}_high")
        cells.append((title, text, dict(zip(keys, known or (None,) * 3, strict=True))))
    return cells


def _unit_cost(scenario: Scenario, step: Increment) -> str:
    assert step.unit_cost
    cost, low, high = step.unit_cost
    if not high > low:
        return money(scenario, cost)
    about = f"{two_figures(cost)} {scenario.currency or ''}".strip()
    least, most = two_figures(low), two_figures(high)
    return about if least == most else f"{about} ({least} to {most})"
