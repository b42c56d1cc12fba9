"""Each policy's outcome over time."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from rmab.common import style
from rmab.common.arrays import Array
from rmab.comparison.charts.pens import CEILING_PEN, policy_pens, step_figure
from rmab.comparison.comparison import Comparison, View, viewed
from rmab.comparison.text.measures import measure_title
from rmab.model.domain import Words
from rmab.model.parts import Measure

MAX_POINTS = 1_000
_SHARE_AXIS = {"tickformat": ".0%", "hoverformat": ".0%"}


def _y_axis(measure: Measure, words: Words, view: View, per_person: bool) -> dict[str, str]:
    what, each = measure_title(measure, words), f", per {words.arm}" if per_person else ""
    if measure == "reward":
        titles = {"step": what, "average": f"average {what} so far", "cumulative": "reward so far"}
        return {"title": style.plain((titles[view] + each).capitalize())}
    if view == "cumulative":
        title = f"{words.steps if per_person else f'{words.arm}-{words.steps}'} "
        title += f"{words.engaged if measure == 'engaged' else words.best} so far{each}"
        return {"title": style.plain(title.capitalize())}
    title = f"share of {what}" if per_person else what
    title += ", average so far" if view == "average" else ""
    digits = _SHARE_AXIS if per_person else {"hoverformat": ",.0f"}
    return {"title": style.plain(title.capitalize())} | digits


def reward_chart(
    comparison: Comparison,
    view: View = "step",
    per_person: bool = False,
    ceiling: Array | None = None,
    height: int = 380,
) -> go.Figure:
    """Draws the comparison's measure. The ceiling bounds the reward only."""
    scenario, measure = comparison.scenario, comparison.measure
    axis = _y_axis(measure, scenario.model.words, view, per_person)
    chart = step_figure(scenario, "", height, yaxis=axis)
    for label, pen in policy_pens(scenario).items():
        if label in comparison.outcomes:
            curve = thinned(comparison.curve(label, view, per_person))
            chart.add_trace(style.band(label, curve.step, curve.ci_low, curve.ci_high, pen))
            chart.add_trace(style.line(label, curve.step, curve[measure], pen))
    if ceiling is not None and measure == "reward":
        bound = viewed(scenario, ceiling, view, per_person)
        curve = thinned(pd.DataFrame({"step": np.arange(1, len(bound) + 1), "reward": bound}))
        chart.add_trace(style.line("Ceiling", curve.step, curve.reward, CEILING_PEN))
    return chart


def pinned_chart(runs: dict[str, tuple[Comparison, str]]) -> go.Figure:
    """One policy in each of two scenarios, per person, since their sizes may differ."""
    first, second = (comparison for comparison, _ in runs.values())
    words = first.scenario.model.words
    words = words if words == second.scenario.model.words else Words()
    axis = _y_axis(first.measure, words, "step", per_person=True)
    chart = style.figure(words.step.capitalize(), "", yaxis=axis)
    for (name, (comparison, label)), dash in zip(runs.items(), ("solid", "dot"), strict=False):
        curve = thinned(comparison.by(first.measure).curve(label, per_person=True))
        pen = style.Pen(policy_pens(comparison.scenario)[label].colour, dash)
        chart.add_trace(style.band(name, curve.step, curve.ci_low, curve.ci_high, pen))
        chart.add_trace(style.line(name, curve.step, curve[first.measure], pen))
    return chart


def thinned(curve: pd.DataFrame) -> pd.DataFrame:
    """Average a curve over runs of steps, if it has more points than a screen can show."""
    if len(curve) <= MAX_POINTS:
        return curve
    runs = np.arange(len(curve)) * MAX_POINTS // len(curve)
    return curve.groupby(runs).mean(numeric_only=True)
