"""Each policy's outcome over time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from rmab.common import style
from rmab.common.arrays import Array
from rmab.common.chart_data import Line
from rmab.comparison.charts.pens import CEILING_PEN, policy_pens, step_figure
from rmab.comparison.comparison import Comparison, View, viewed
from rmab.comparison.text.measures import measure_title
from rmab.model.domain import Words
from rmab.model.parts import Measure

MAX_POINTS = 1_000
_SHARE_AXIS = {"tickformat": ".0%", "hoverformat": ".0%"}


def outcome_title(measure: Measure, words: Words, view: View, per_person: bool) -> str:
    what, each = measure_title(measure, words), f", per {words.arm}" if per_person else ""
    if measure == "reward":
        titles = {"step": what, "average": f"average {what} so far", "cumulative": "reward so far"}
        return (titles[view] + each).capitalize()
    if view == "cumulative":
        title = f"{words.steps if per_person else f'{words.arm}-{words.steps}'} "
        title += f"{words.engaged if measure == 'engaged' else words.best} so far{each}"
        return title.capitalize()
    title = f"share of {what}" if per_person else what
    return (title + (", average so far" if view == "average" else "")).capitalize()


def _y_axis(measure: Measure, words: Words, per_person: bool) -> dict[str, str]:
    title = {"title": style.plain(outcome_title(measure, words, "step", per_person))}
    if measure == "reward":
        return title
    return title | (_SHARE_AXIS if per_person else {"hoverformat": ",.0f"})


def reward_lines(
    comparison: Comparison, view: View, per_person: bool, ceiling: Array | None
) -> Iterator[Line]:
    """Each policy's name, pen and curve. The ceiling's comes last, and bounds the reward only."""
    for label, pen in policy_pens(comparison.scenario).items():
        if label in comparison.outcomes:
            yield label, pen, thinned(comparison.curve(label, view, per_person))
    if ceiling is not None and comparison.measure == "reward":
        bound = viewed(comparison.scenario, ceiling, view, per_person)
        curve = pd.DataFrame({"step": np.arange(1, len(bound) + 1), "reward": bound})
        yield "Ceiling", CEILING_PEN, thinned(curve)


def reward_chart(comparison: Comparison, ceiling: Array | None = None) -> go.Figure:
    scenario, measure = comparison.scenario, comparison.measure
    chart = step_figure(scenario, "", yaxis=_y_axis(measure, scenario.model.words, False))
    for name, pen, curve in reward_lines(comparison, "step", False, ceiling):
        if "ci_low" in curve:
            chart.add_trace(style.band(name, curve.step, curve.ci_low, curve.ci_high, pen))
        chart.add_trace(style.line(name, curve.step, curve[measure], pen))
    return chart


def pinned_chart(runs: dict[str, tuple[Comparison, str]]) -> go.Figure:
    """One policy in each of two scenarios, per person, since their sizes may differ."""
    first, second = (comparison for comparison, _ in runs.values())
    words = first.scenario.model.words
    words = words if words == second.scenario.model.words else Words()
    axis = _y_axis(first.measure, words, per_person=True)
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
