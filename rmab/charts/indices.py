"""Learned against exact indices."""

import math

import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from rmab.charts import style
from rmab.model.scenario import Scenario

_COLUMNS = 3
_EXACT_PEN = style.Pen(style.POLICY_COLOURS["opt"], "dash")


def index_chart(scenario: Scenario, table: pd.DataFrame) -> go.Figure:
    """One panel for each category, from the rows of `learned.over_time` for one state."""
    panels, pens = list(table["category"].unique()), style.pens(scenario)
    columns = 2 if len(panels) == 4 else min(_COLUMNS, len(panels))
    rows = math.ceil(len(panels) / columns)
    chart = make_subplots(
        rows,
        columns,
        shared_yaxes="all",
        subplot_titles=[style.short(name) for name in panels],
        horizontal_spacing=0.03,
        vertical_spacing=0.3 / rows,
        figure=style.figure("", "", 130 + 250 * rows),
    )
    wiql_labels = [choice.shown_as for choice in scenario.policies if choice.name == "wiql"]
    for at, name in enumerate(panels):
        panel, traces = table[table["category"] == name], []
        for label, own in panel.groupby("policy", sort=False):
            pen = pens[str(label)]
            traces.append(style.band(str(label), own.step, own.p10, own.p90, pen))
            traces.append(style.line(str(label), own.step, own.learned, pen, showlegend=at == 0))
        truth = panel.drop_duplicates("step")
        stepped = {"showlegend": at == 0, "line_shape": "vh"}
        traces.append(style.line("Exact index", truth.step, truth.exact, _EXACT_PEN, **stepped))
        if panel["policy"].isin(wiql_labels).any():
            pen = style.Pen(style.POLICY_COLOURS["wiql"], "dot")
            traces.append(
                style.line("Q difference", truth.step, truth.q_difference, pen, **stepped)
            )
        chart.add_traces(traces, rows=at // columns + 1, cols=at % columns + 1)
    title = "Worth per unit of cost" if scenario.model.payoff.several else "Index"
    chart.update_annotations(font_size=14)
    chart.update_xaxes(range=style.step_range(scenario))
    chart.update_xaxes(title=scenario.model.words.step.capitalize(), row=rows)
    chart.update_yaxes(hoverformat=",.3~r").update_yaxes(title=title, col=1)
    return chart.update_layout(legend_y=1 + 0.1 / rows)


def scatter_chart(points: pd.DataFrame, low: float, high: float) -> go.Figure:
    """The learned axis always spans `low` to `high`, so that the slider seldom moves it."""
    shown = points[["exact", "learned"]].to_numpy()
    low, high = min(low, shown.min()), max(high, shown.max())
    pad = 0.05 * (high - low) or 1
    chart = style.figure(
        "Exact index", "Learned index", hovermode="closest", yaxis_range=[low - pad, high + pad]
    )
    for group, own in points.groupby("group"):
        chart.add_scatter(
            name=style.short(own["category"].iloc[0]),
            x=own["exact"].to_numpy(),
            y=own["learned"].to_numpy(),
            text=[f"State {style.plain(state)}" for state in own["state"]],
            mode="markers",
            marker={"color": style.CATEGORY_COLOURS[int(str(group))], "opacity": 0.55, "size": 7},
        )
    ends = [points.exact.min() - pad, points.exact.max() + pad]
    return chart.add_trace(style.line("Perfect", ends, ends, style.CEILING_PEN, hoverinfo="skip"))


def agreement_chart(scenario: Scenario, table: pd.DataFrame) -> go.Figure:
    chart = style.figure(
        scenario.model.words.step.capitalize(),
        "Pairs ordered as OPT does",
        xaxis_range=style.step_range(scenario),
        yaxis={"range": [0, 1.02], "tickformat": ".0%", "hoverformat": ".1%"},
    )
    for label, pen in style.pens(scenario).items():
        if not (own := table[table["policy"] == label]).empty:
            chart.add_trace(style.band(label, own.step, own.ci_low, own.ci_high, pen))
            chart.add_trace(style.line(label, own.step, own.agreement, pen))
    chance = style.Pen(style.NEUTRAL, "dot")
    chart.add_trace(style.line("Guessing", style.step_range(scenario), [0.5, 0.5], chance))
    style.mark_change(chart, scenario)
    return chart
