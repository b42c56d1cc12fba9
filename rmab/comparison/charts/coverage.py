"""Where people are, and who gets the visits."""

import numpy as np
import plotly.graph_objects as go

from rmab.common import style
from rmab.common.intervals import doubt_margins
from rmab.comparison import coverage
from rmab.comparison.charts.pens import state_colours, step_figure
from rmab.comparison.charts.rewards import thinned
from rmab.comparison.comparison import Comparison
from rmab.model.scenario import Scenario

_HEIGHT = 320
_MAX_BARS = 20


def _states(scenario: Scenario) -> list[tuple[str, str, str]]:
    """Each state's key, title and colour."""
    model = scenario.model
    return list(zip(model.states, model.state_titles, state_colours(scenario), strict=True))


def states_chart(comparison: Comparison, label: str) -> go.Figure:
    scenario, words = comparison.scenario, comparison.scenario.model.words
    table = coverage.state_shares(comparison, label)
    chart = step_figure(
        scenario,
        f"Share of {words.arms}",
        _HEIGHT,
        yaxis={"range": [0, 1], "tickformat": ".0%", "hoverformat": ".0%"},
    )
    for state, title, colour in _states(scenario):
        own, pen = thinned(table[table["state"] == state]), style.Pen(colour)
        area = {"stackgroup": "states", "fillcolor": colour}
        if scenario.refits:  # lines, as stacked areas have no room for bands
            low, high = own.share - own.share_margin, own.share + own.share_margin
            chart.add_trace(style.band(title, own.step, low, high, pen))
            area = {}
        chart.add_trace(style.line(title, own.step, own.share, pen, **area))
    return chart


def visits_chart(comparison: Comparison, label: str) -> go.Figure:
    """Visits by category and state, with a bar for each intervention if there are several."""
    scenario, words = comparison.scenario, comparison.scenario.model.words
    table, payoff = coverage.visits_by_state(comparison, label), scenario.model.payoff
    columns = {f"per_step_{name}": f"per_step_{name}_margin" for name in payoff.actions[1:]}
    if not payoff.several:
        columns = {"visits_per_step": "visits_margin"}
    chart = style.figure(
        "Category",
        f"{words.actions.capitalize()} per {words.step}",
        _HEIGHT,
        barmode="group" if scenario.refits else "stack",
        xaxis_type="multicategory" if payoff.several else "category",
    )
    kinds = [style.short(name) for name in payoff.actions[1:]]
    for state, title, colour in _states(scenario):
        rows = table[table["state"] == state]
        groups = [style.short(name) for name in rows["category"] for _ in kinds]
        doubt = rows[list(columns.values())].to_numpy().ravel() if scenario.refits else None
        chart.add_bar(
            name=style.short(title),
            x=[groups, kinds * len(rows)] if payoff.several else groups,
            y=rows[list(columns)].to_numpy().ravel(),
            marker_color=colour,
            error_y=style.whiskers(doubt),
        )
    return chart.update_yaxes(rangemode="nonnegative")


def spread_chart(comparison: Comparison, label: str) -> go.Figure:
    """How many visits each person gets. Those who get none have a bar of their own."""
    words, outcome = comparison.scenario.model.words, comparison.outcomes[label]
    most = int(np.flatnonzero(outcome.visit_counts.any(axis=0))[-1])
    width = most // _MAX_BARS + 1
    edges = np.array([0, *range(1, most + 1, width)])
    names = [f"{a}" if a == 0 or width == 1 else f"{a}–{a + width - 1}" for a in edges]
    chart = style.figure(
        f"{words.actions.capitalize()} received over the whole run",
        words.arms.capitalize(),
        _HEIGHT,
        barmode="group" if outcome.refits else "stack",
        xaxis_type="category",
    )
    groups = zip(outcome.groups, outcome.visit_counts, style.CATEGORY_COLOURS, strict=False)
    for at, (name, counts, colour) in enumerate(groups):
        if counts.any():
            people = np.add.reduceat(counts, edges) / comparison.scenario.trials
            doubt = None
            if refits := outcome.refits:
                doubt = doubt_margins(np.add.reduceat(refits.visit_counts[:, at], edges, axis=1))
            chart.add_bar(
                name=style.short(name),
                x=names,
                y=people,
                marker_color=colour,
                error_y=style.whiskers(doubt),
            )
    return chart.update_yaxes(rangemode="nonnegative")
