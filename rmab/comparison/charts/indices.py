"""Learned against exact indices."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from rmab.common import style
from rmab.comparison.aims import LearningCurve
from rmab.comparison.charts.pens import policy_pens, state_colours, step_figure
from rmab.comparison.text.indices import aim_title, state_name
from rmab.model.scenario import Scenario

_MOST_BANDS = 5
_RING = {"symbol": "circle-open", "size": 7}


def index_chart(scenario: Scenario, found: LearningCurve, states: Sequence[int]) -> go.Figure:
    """A line for each of several states, or else for each category, with its exact index dashed.

    A learner's own target, if that is something else, is a row of rings.
    """
    model, title = scenario.model, aim_title(scenario.model, "whittle")
    has_own_target = found.aim != "whittle"
    if len(states) > 1:
        colours = state_colours(scenario)
        lines = [(state_name(model, state), colours[state], 0, state) for state in states]
    else:
        coloured = enumerate(zip(found.cohorts, cycle(style.CATEGORY_COLOURS)))
        lines = [
            (model.category_title(name), colour, cohort, states[0])
            for cohort, (name, colour) in coloured
        ]
    chart = step_figure(
        scenario,
        title[0].upper() + title[1:],
        340,
        legend_title="Category" if len(states) == 1 else "",
        yaxis={"range": _settled_range(found, states), "hoverformat": ",.3~r", "zeroline": False},
    )
    for name, colour, cohort, state in lines:
        at, pen = np.s_[cohort, :, state], style.Pen(colour)
        if len(lines) <= _MOST_BANDS:
            chart.add_trace(style.band(name, found.steps, found.low[at], found.high[at], pen))
        chart.add_trace(style.line(name, found.steps, found.learned[at], pen))
        exact = {"legendgroup": name, "showlegend": False, "line_shape": "vh", "line_width": 1.5}
        dashed = style.Pen(colour, "dash")
        chart.add_trace(style.line(f"{name}, exact", found.steps, found.exact[at], dashed, **exact))
        if has_own_target:
            rings = exact | {"mode": "markers", "marker": _RING | {"color": colour}}
            chart.add_trace(
                style.line(f"{name}, target", found.steps, found.target[at], pen, **rings)
            )
    _add_key_to_exact(chart)
    if has_own_target:
        name, ring = aim_title(model, found.aim), _RING | {"color": style.NEUTRAL}
        name = name[0].upper() + name[1:]
        chart.add_scatter(name=name, x=[None], y=[None], mode="markers", marker=ring)
    return chart


def _settled_range(found: LearningCurve, states: Sequence[int]) -> list[float]:
    """The y range without the first few guesses, which can be wild."""
    later = found.learned[:, len(found.steps) // 5 :]
    shown = np.concatenate([found.exact, found.target, later], axis=1)[..., states]
    low, high = min(0, shown.min()), max(0, shown.max())
    pad = 0.15 * (high - low) or 1
    return [low - pad, high + pad]


def agreement_chart(scenario: Scenario, table: pd.DataFrame) -> go.Figure:
    chart = step_figure(
        scenario,
        "Pairs ordered as OPT does",
        yaxis={"range": [0, 1.02], "tickformat": ".0%", "hoverformat": ".1%"},
    )
    for label, pen in policy_pens(scenario).items():
        if not (own := table[table["policy"] == label]).empty:
            chart.add_trace(style.band(label, own.step, own.ci_low, own.ci_high, pen))
            chart.add_trace(style.line(label, own.step, own.agreement, pen))
    chance = style.Pen(style.NEUTRAL, "dot")
    chart.add_trace(style.line("Guessing", chart.layout.xaxis.range, [0.5, 0.5], chance))
    return chart


def clock_chart(shown: pd.DataFrame, clock: str, x_title: str, y_title: str) -> go.Figure:
    """Each category's exact index along a clock, dashed, with any learned one beside it."""
    axis = {"hoverformat": ",.3~r", "rangemode": "tozero"}
    chart = style.figure(x_title, y_title, 340, legend_title="Category", yaxis=axis)
    has_learned = "learned" in shown
    for (name, own), colour in zip(
        shown.groupby("category", sort=False), cycle(style.CATEGORY_COLOURS)
    ):
        exact = {"legendgroup": name, "showlegend": not has_learned}
        title = f"{name}, exact" if has_learned else str(name)
        chart.add_trace(
            style.line(title, own[clock], own["exact"], style.Pen(colour, "dash"), **exact)
        )
        if has_learned:
            chart.add_trace(style.line(str(name), own[clock], own["learned"], style.Pen(colour)))
    if has_learned:
        _add_key_to_exact(chart)
    return chart


def _add_key_to_exact(chart: go.Figure) -> None:
    grey = {"color": style.NEUTRAL, "dash": "dash"}
    chart.add_scatter(name="Exact index", x=[None], y=[None], mode="lines", line=grey)
