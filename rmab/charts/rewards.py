"""Reward over time."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from rmab.analysis.comparison import Comparison, View, viewed
from rmab.charts import style
from rmab.model.arrays import Array

MAX_POINTS = 1_000
VIEW_TITLES: dict[View, str] = {
    "step": "Reward per {step}",
    "average": "Average reward per {step} so far",
    "cumulative": "Reward so far",
}


def reward_chart(
    comparison: Comparison,
    view: View = "step",
    per_person: bool = False,
    ceiling: Array | None = None,
    height: int = 380,
) -> go.Figure:
    scenario, words = comparison.scenario, comparison.scenario.model.words
    title = VIEW_TITLES[view].format(step=words.step) + (f", per {words.arm}" if per_person else "")
    chart = style.figure(
        words.step.capitalize(), title, height, xaxis_range=style.step_range(scenario)
    )
    for label, pen in style.pens(scenario).items():
        if label in comparison.outcomes:
            curve = thinned(comparison.curve(label, view, per_person))
            chart.add_trace(style.band(label, curve.step, curve.ci_low, curve.ci_high, pen))
            chart.add_trace(style.line(label, curve.step, curve.reward, pen))
    if ceiling is not None:
        bound = viewed(scenario, ceiling, view, per_person)
        curve = thinned(pd.DataFrame({"step": np.arange(1, len(bound) + 1), "reward": bound}))
        chart.add_trace(style.line("Ceiling", curve.step, curve.reward, style.CEILING_PEN))
    style.mark_change(chart, scenario)
    return chart


def pinned_chart(runs: dict[str, tuple[Comparison, str]]) -> go.Figure:
    """One policy in each of two scenarios, per person, since their sizes may differ."""
    chart = style.figure("Step", "Reward per step, per person")
    for (name, (comparison, label)), dash in zip(runs.items(), ("solid", "dot"), strict=False):
        curve = thinned(comparison.curve(label, per_person=True))
        pen = style.Pen(style.pens(comparison.scenario)[label].colour, dash)
        chart.add_trace(style.band(name, curve.step, curve.ci_low, curve.ci_high, pen))
        chart.add_trace(style.line(name, curve.step, curve.reward, pen))
    return chart


def thinned(curve: pd.DataFrame) -> pd.DataFrame:
    """Averaged over runs of steps, where there are more than a screen can show."""
    if len(curve) <= MAX_POINTS:
        return curve
    runs = np.arange(len(curve)) * MAX_POINTS // len(curve)
    return curve.groupby(runs).mean(numeric_only=True)
