"""Budget advice, as sentences and tables."""

import pandas as pd

from rmab.analysis.budget.named import named_figures, usable_visits
from rmab.analysis.budget.sweep import Sweep
from rmab.analysis.budget.targets import reach
from rmab.analysis.comparison import Source
from rmab.analysis.intervals import Estimate, difference
from rmab.analysis.measures import Measure
from rmab.phrases import counted
from rmab.text.numbers import amount, measure_title, number, with_interval
from rmab.text.tables import Table


def budget_finding(sweep: Sweep, label: str, measure: Measure) -> str:
    words, samples = sweep.scenario.model.words, sweep.samples(label, measure)
    budget = sweep.scenario.budget or max(samples)
    gain = difference(samples[budget], samples[0])
    change = with_interval(Estimate(abs(gain.mean), gain.margin))
    opening = (
        f"With {label} and {counted(budget, words.action)} a {words.step}, expect "
        f"{amount(measure, number(samples[budget].mean()), words)}: {change} "
        f"{'less' if gain.mean < 0 else 'more'} than with none."
    )
    if (flat := sweep.flattens_at(label, measure)) == 0:
        return f"{opening} No increase in budget that was tried brings a clear gain."
    if peak := sweep.peak(label, measure):
        best = f"about {peak:,} {words.actions} give {number(samples[peak].mean())}"
        return f"{opening} More is not always better: {best}, and a larger budget gives less."
    if flat is None:
        return f"{opening} Further {words.actions} still pay at {max(samples):,}."
    return f"{opening} Beyond about {flat:,}, further {words.actions} add little or nothing."


def named_budgets_table(sweep: Sweep, label: str) -> Table:
    """One column for each named budget."""
    scenario, words, shown, data = sweep.scenario, sweep.scenario.model.words, {}, []
    titles = {
        "engaged": "Engaged (out of the worst state)",
        "in_best_state": "In the best state",
        "reward": f"Reward per {words.step}",
        "extra_engaged": f"Extra engaged, against no {words.actions}",
        "next_budget_adds": "Extra engaged with the next budget",
        "total_cost": f"Total cost of {scenario.steps:,} {words.steps}",
        "cost_per_extra_engaged": f"Cost per extra engaged {words.arm}-{words.step}",
    }
    for plan, figures in named_figures(sweep, label).items():
        budget = usable_visits(scenario, plan)
        idle = f" ({plan.visits - budget:,} idle)" if plan.visits > budget else ""
        shown[plan.name] = {
            f"{words.actions.capitalize()} a {words.step}": number(plan.visits, 0) + idle,
            **{titles[key]: with_interval(each) if each else "–" for key, each in figures.items()},
        }
        data.append(row := {"policy": label, **plan.model_dump(), "budget": budget})
        for key, each in figures.items():
            row[key], row[f"{key}_margin"] = (each.mean, each.margin) if each else (None, None)
    numbers = pd.DataFrame(data).drop(columns="total_cost_margin", errors="ignore")
    return Table(pd.DataFrame(shown).reset_index(names=" "), numbers)


def reach_table(sweep: Sweep, measure: Measure, target: float, source: Source) -> Table | None:
    words, shown, data = sweep.scenario.model.words, [], []
    for choice in sweep.scenario.policies:
        if (found := reach(sweep, choice, measure, target, source)) is None:
            return None
        needed = f"never, up to {max(sweep.points):,}"
        if found.budget is not None:
            needed = f"{found.budget:,}"
            needed += f" (short again at {found.lost_at:,})" if found.lost_at else ""
        outcome = ("at best " if found.budget is None else "") + with_interval(found.outcome)
        shown.append((choice.shown_as, needed, outcome))
        data.append((choice.shown_as, target, found.budget, found.outcome.mean, found.lost_at))
    titles = [
        "Policy",
        f"{words.actions.capitalize()} needed",
        measure_title(measure, words).capitalize(),
    ]
    columns = ["policy", "target", "budget", "outcome", "short_again_at"]
    return Table(pd.DataFrame(shown, columns=titles), pd.DataFrame(data, columns=columns))
