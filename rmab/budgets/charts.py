"""Outcome against budget, and against our assumptions."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from rmab.budgets.measured import nearby_gains
from rmab.budgets.named import CURRENT, is_current
from rmab.budgets.sensitivity import Sensitivity
from rmab.budgets.split import Split
from rmab.budgets.sweep import Sweep
from rmab.common import style
from rmab.common.chart_data import Json, Line, lines_data
from rmab.comparison.charts.pens import CEILING_PEN, policy_pens
from rmab.comparison.text.measures import measure_title, outcome_name
from rmab.model.domain import Words
from rmab.model.fitted import Measured
from rmab.model.parts import Measure
from rmab.model.scenario import Scenario


def _budget_axis(words: Words, budgets: Iterable[int]) -> Json:
    largest = max(budgets) or 1
    return {"title": f"{words.budget_title} (M)", "range": [-0.01 * largest, 1.01 * largest]}


def _budget_figure(words: Words, budgets: Iterable[int], y_title: str, height: int) -> go.Figure:
    axis = _budget_axis(words, budgets)
    return style.figure(axis["title"], y_title, height, xaxis_range=axis["range"])


def _sweep_lines(sweep: Sweep, measure: Measure) -> list[Line]:
    curves, pens = sweep.curves(measure), policy_pens(sweep.scenario)
    return [(label, pen, curves[curves["policy"] == label]) for label, pen in pens.items()]


def _own_budget_title(scenario: Scenario) -> str:
    taken = any(plan.name == CURRENT and not is_current(scenario, plan) for plan in scenario.plans)
    return "M" if taken else CURRENT


def sweep_chart(sweep: Sweep, measure: Measure) -> go.Figure:
    words = sweep.scenario.model.words
    chart = _budget_figure(words, sweep.points, measure_title(measure, words).capitalize(), 340)
    if measure != "reward":
        chart.update_yaxes(hoverformat=",.0f")
    for label, pen, own in _sweep_lines(sweep, measure):
        chart.add_trace(style.band(label, own.budget, own.ci_low, own.ci_high, pen))
        chart.add_trace(style.line(label, own.budget, own.outcome, pen, mode="lines+markers"))
    style.mark_x(chart, sweep.scenario.budget, _own_budget_title(sweep.scenario))
    return chart.update_layout(yaxis_rangemode="tozero")


def sweep_data(sweep: Sweep, measure: Measure, ceilings: Mapping[int, float]) -> Json:
    """Describe the sweep's chart for a page, with the ceilings that are known."""
    scenario, words = sweep.scenario, sweep.scenario.model.words
    bounds = pd.DataFrame(sorted(ceilings.items()), columns=["budget", "outcome"])
    lines = [*_sweep_lines(sweep, measure), ("Ceiling", CEILING_PEN, bounds)]
    own = {"start": scenario.budget, "end": scenario.budget, "title": _own_budget_title(scenario)}
    return {
        "curves": {
            "title": measure_title(measure, words).capitalize(),
            "alt": "Each policy's outcome against budget",
            "across": _budget_axis(words, sweep.points),
            "fromZero": True,
            "mark": own,
            "lines": lines_data(lines, "budget", "outcome"),
        }
    }


def marginal_chart(sweep: Sweep, label: str, measure: Measure, enough: int) -> go.Figure:
    words = sweep.scenario.model.words
    chart = _budget_figure(words, sweep.points, f"Gain from one more {words.unit}", 300)
    gains, pen = sweep.marginal_gains(label, measure), policy_pens(sweep.scenario)[label]
    across = gains[["from", "to"]].to_numpy().ravel()
    gain, low, high = (np.repeat(gains[key], 2) for key in ("gain_per_visit", "ci_low", "ci_high"))
    chart.add_traces(
        [style.band(label, across, low, high, pen), style.line(label, across, gain, pen)]
    )
    if enough:
        style.mark_x(chart, enough, "Most of what is possible")
    return chart.update_layout(yaxis_rangemode="tozero")


def split_chart(scenario: Scenario, label: str, split: Split) -> go.Figure:
    """The outcome of the mix of interventions against budget, beside each one alone."""
    words, table = scenario.model.words, split.table()
    title = measure_title(scenario.measure, words).capitalize()
    chart = _budget_figure(words, table["budget"], title, 340)
    curves = [("The mix", table[["outcome", "ci_low", "ci_high"]], policy_pens(scenario)[label])]
    for name, colour in zip(split.names, style.INTERVENTION_COLOURS, strict=False):
        columns = [f"{key}only_{name}" for key in ("", "ci_low_", "ci_high_")]
        curves.append((f"Only {name}", table[columns], style.Pen(colour, "dot")))
    for name, values, pen in curves:
        known = values.iloc[:, 0].notna()
        budgets, (mean, low, high) = table["budget"][known], values[known].to_numpy().T
        chart.add_trace(style.band(name, budgets, low, high, pen))
        chart.add_trace(style.line(name, budgets, mean, pen, mode="lines+markers"))
    return chart


def shares_chart(scenario: Scenario, split: Split) -> go.Figure:
    """Each intervention's share of each budget. The gap at the top is unspent."""
    chart = style.figure(
        f"{scenario.model.words.budget_title} (M)",
        "Share of the budget",
        340,
        barmode="stack",
        xaxis_type="category",
        yaxis={"range": [0, 1], "tickformat": ".0%", "hoverformat": ".0%"},
    )
    budgets = [f"{mix.budget:,}" for mix in split.mixes]
    shares = np.transpose([mix.shares for mix in split.mixes])
    for name, own, colour in zip(split.names, shares, style.INTERVENTION_COLOURS, strict=False):
        chart.add_bar(name=style.short(name), x=budgets, y=own, marker_color=colour)
    return chart


def sensitivity_chart(sensitivity: Sensitivity, measure: Measure) -> go.Figure:
    scenario = next(iter(sensitivity.runs.values())).scenario
    chart = style.figure(
        measure_title(measure, scenario.model.words).capitalize(),
        "",
        130 + 44 * len(sensitivity.runs),
        hovermode="closest",
        yaxis={"type": "category", "autorange": "reversed"},
    )
    outcomes = sensitivity.outcomes(measure)
    for label, pen in policy_pens(scenario).items():
        own = outcomes[outcomes["policy"] == label]
        chart.add_scatter(
            name=style.short(label),
            x=own["outcome"].to_numpy(),
            y=[style.plain(name) for name in own["variant"]],
            error_x={"array": own["margin"].fillna(0).to_numpy(), "width": 0},
            mode="markers",
            marker={"color": pen.colour, "size": 11},
            marker_symbol="circle" if pen.dash == "solid" else "diamond-open",
        )
    return chart


def measured_chart(scenario: Scenario, measured: Measured) -> go.Figure:
    """Chart the measured gain near the budget tried. The axis shows how little that covers."""
    gains, pen = nearby_gains(scenario, measured), style.Pen(style.ACTING)
    title, name = scenario.model.words.budget_title, "Measured gain"
    chart = style.figure(title, f"More {outcome_name(scenario)}", 270, showlegend=False)
    chart.add_trace(style.band(name, gains.budget, gains.gain_low, gains.gain_high, pen))
    chart.add_trace(style.line(name, gains.budget, gains.gain, pen))
    style.mark_x(chart, measured.budget, "As tried")
    return chart.update_layout(xaxis_range=[0, 2 * measured.budget], yaxis_rangemode="tozero")
