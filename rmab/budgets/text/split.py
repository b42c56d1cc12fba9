"""How to split the money among several interventions, as a sentence and a table."""

import math

import pandas as pd

from rmab.budgets.split import Mix, Split
from rmab.common.intervals import Estimate, estimate
from rmab.common.numbers import head_count, number, percent
from rmab.common.phrases import joined
from rmab.common.shown_table import ShownTable
from rmab.comparison.settling import cannot_tell
from rmab.comparison.text.measures import difference_in, figure, measure_title, more_or_less
from rmab.model.scenario import Scenario

_WORTH_NAMING = 0.005  # of the budget


def split_finding(scenario: Scenario, label: str, split: Split) -> str:
    """Say how the scenario's own budget is split, and whether that beats one intervention."""
    words, mix = scenario.model.words, split.nearest(scenario.budget)
    parts = [
        f"{percent(mix.shares[at])} on {name} ({_count(mix, at)} a {words.step})"
        for at, name in enumerate(split.names)
        if mix.shares[at] >= _WORTH_NAMING
    ]
    spends = joined(parts) if parts else "next to nothing"
    left = f", and leaves {percent(mix.unspent)}" if parts and mix.unspent >= _WORTH_NAMING else ""
    opening = f"Of {words.budget(mix.budget)}, {label} spends {spends}{left}."
    return f"{opening} {_against_one_alone(scenario, mix)}"


def _against_one_alone(scenario: Scenario, mix: Mix) -> str:
    lead, rival = mix.lead, f"{mix.best_alone} alone"
    if cannot_tell(scenario.fitted, lead):
        return f"These records cannot tell whether that beats {rival}."
    if math.isnan(lead.margin):
        return f"One trial cannot tell whether that beats {rival}."
    if not lead.sign:
        return f"That is no clear gain over {rival}."
    advice = "the best single choice" if lead.sign > 0 else "so use only that"
    measure = scenario.measure
    change = difference_in(measure, more_or_less(lead, measure), scenario.model.words)
    return f"That gives {change} than {rival}, {advice}."


def _count(mix: Mix, at: int) -> str:
    count = float(mix.counts[at])
    if mix.doubt is not None and mix.doubt[at] > 0:
        return head_count(Estimate(count, float(mix.doubt[at])))
    return number(count, int(count < 10))


def split_table(scenario: Scenario, split: Split) -> ShownTable:
    rows = []
    for mix in split.mixes:
        row = {scenario.model.words.budget_title: f"{mix.budget:,}"}
        for at, name in enumerate(split.names):
            row[f"Mix: {name}"] = f"{_count(mix, at)} ({mix.shares[at]:.0%})"
        row |= {
            "Unspent": f"{mix.unspent:.0%}",
            "With the mix": figure(scenario.measure, estimate(mix.together)),
        }
        for name in split.names:
            alone = mix.alone.get(name)
            row[f"Only {name}"] = figure(scenario.measure, estimate(alone)) if alone else "–"
        rows.append(row)
    shown = pd.DataFrame(rows)
    all_spent = (shown["Unspent"] == "0%").all()
    return ShownTable(shown.drop(columns="Unspent") if all_spent else shown, split.table())


def split_note(scenario: Scenario, label: str, split: Split) -> str:
    words = scenario.model.words
    gaps = any(len(mix.alone) < len(split.names) for mix in split.mixes)
    return (
        f"The mix is the one that {label} arrives at: how many of each in an average {words.step}, "
        f"and their share of the budget. Outcomes are in {measure_title(scenario.measure, words)}."
    ) + (" A dash: the budget cannot give that to the whole priority group." if gaps else "")
