"""How a scenario's policies, states and steps are drawn, the same in every chart."""

from collections import Counter
from typing import Any

import plotly.graph_objects as go

from rmab.common.style import NEUTRAL, Pen, figure, mark_x, ranked_colours
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES

POLICY_COLOURS = {
    "opt": "#D55E00",
    "lp": "#A35FDB",
    "pooled": "#009E73",
    "wiql": "#1F7FD1",
    "greedy": "#E69F00",
    "myopic": "#CC79A7",
    "random": "#8A8F98",
    "ab": "#56B4E9",
    "fu": "#A89B00",
    "thompson": "#7B68C8",
    "memory": "#117A8B",
    "slipped": "#B5483A",
    "rota": "#7C9A3D",
    "none": "#9C6B4A",
}
CEILING_PEN = Pen(NEUTRAL, "6px,5px")  # shorter than OPT's dashes, which it often covers
CHANGE_TITLE = "Behaviour changes"
_REPEAT_DASHES = ("solid", "dot", "dashdot", "longdash")


def policy_pens(scenario: Scenario) -> dict[str, Pen]:
    """A pen for each label. A policy keeps its colour, and a second copy gets another dash."""
    found, seen = {}, Counter[str]()
    for choice in scenario.policies:
        colour = POLICY_COLOURS.get(choice.name, "#8E6BBF")
        dash = _REPEAT_DASHES[seen[choice.name] % len(_REPEAT_DASHES)]
        found[choice.shown_as] = Pen(colour, "dash" if POLICIES[choice.name].knows_model else dash)
        seen[choice.name] += 1
    return found


def state_colours(scenario: Scenario) -> list[str]:
    return ranked_colours(scenario.model.payoff.rewards[0])


def change_span(scenario: Scenario) -> tuple[float, float] | None:
    """Where on the axis of steps the change of behaviour starts and ends."""
    if not (change := scenario.change):
        return None
    return change.after_step + 0.5, change.after_step + change.spread + 0.5


def mark_change(chart: go.Figure, scenario: Scenario) -> None:
    if span := change_span(scenario):
        start, end = span
        mark_x(chart, start, CHANGE_TITLE)
        if end > start:
            shade = {"fillcolor": NEUTRAL, "opacity": 0.12, "line_width": 0}
            chart.add_shape(type="rect", x0=start, x1=end, y0=0, y1=1, yref="paper", **shade)


def step_range(scenario: Scenario) -> list[int]:
    return [1, scenario.steps] if scenario.steps > 1 else [0, 2]


def step_figure(scenario: Scenario, y_title: str, height: int = 380, **layout: Any) -> go.Figure:
    """A figure over the whole run, so that a growing curve does not move the axis."""
    x_title = scenario.model.words.step.capitalize()
    chart = figure(x_title, y_title, height, xaxis_range=step_range(scenario), **layout)
    mark_change(chart, scenario)
    return chart
