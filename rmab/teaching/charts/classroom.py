"""Pictures for a projector: large marks and few words."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import unlabel_rgb

from rmab.common import style
from rmab.common.arrays import Array
from rmab.common.phrases import joined
from rmab.comparison.charts.pens import state_colours
from rmab.model.scenario import Scenario
from rmab.teaching.classroom import Frame, Game
from rmab.teaching.price import PriceCurves

_RING = "#7B4FD0"
_ORIGIN = {"color": style.NEUTRAL, "size": 11}
_LARGE = {"size": 15}
_DASHES = ("solid", "dash", "dot")


def people_chart(
    scenario: Scenario, states: Array, last: Frame | None, captions: Sequence[str], title: str
) -> go.Figure:
    """Each person in the lane of their state. The last step's picks are ringed, its moves drawn."""
    names, seats = scenario.model.state_titles, np.arange(1, len(states) + 1)
    chart = style.figure(title, "", 330 if len(names) <= 5 else 400, hovermode=False)
    if last:
        for seat in np.flatnonzero(last.before != last.after):
            moved = [last.before[seat], last.after[seat]]
            trail = {"color": style.NEUTRAL, "width": 3}
            chart.add_scatter(
                x=[seat + 1] * 2, y=moved, line=trail, marker=_ORIGIN, showlegend=False, zorder=-1
            )
        ring = {"color": "rgba(0,0,0,0)", "line": {"color": _RING, "width": 4}}
        chart.add_trace(
            _tokens(seats[last.picked], states[last.picked], 0.96, name="Picked", marker=ring)
        )
        chart.add_scatter(name="Came from", x=[None], y=[None], mode="markers", marker=_ORIGIN)
    colours = np.array(state_colours(scenario))[states]
    labels = {
        "text": [f"<b>{seat}</b>" for seat in seats],
        "textfont": {"size": 20, "color": [_ink(colour) for colour in colours]},
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
    }
    chart.add_trace(_tokens(seats, states, 0.76, marker_color=colours, showlegend=False, **labels))
    fixed = {"fixedrange": True, "zeroline": False, "title_font": _LARGE}
    chart.update_xaxes(tickvals=seats, ticktext=[style.short(c) for c in captions], **fixed)
    chart.update_yaxes(
        tickvals=list(range(len(names))), ticktext=list(map(_on_two_lines, names)), **fixed
    )
    return chart.update_layout(
        xaxis={"range": [0.3, len(states) + 0.7], "tickfont": {"size": 13}},
        yaxis={
            "range": [-0.6, len(names) - 0.4],
            "tickfont": {"size": 15 if len(names) <= 10 else 9},
        },
        legend_font=_LARGE,
        yaxis_title=None,
        margin_t=40,
        barmode="overlay",
        barcornerradius="35%",
    )


def _on_two_lines(name: str) -> str:
    return "<br>".join(map(style.plain, textwrap.wrap(name, 13, max_lines=2, placeholder="…")))


def _tokens(seats: Array, states: Array, size: float, **trace: Any) -> go.Bar:
    """Draw people as bars, which unlike markers fill a projector and still fit a phone."""
    return go.Bar(x=seats, y=np.full(len(seats), size), base=states - size / 2, width=size, **trace)


def _ink(colour: str) -> str:
    red, green, blue = unlabel_rgb(colour)
    return "#10141A" if 0.3 * red + 0.6 * green + 0.1 * blue > 135 else "#FFFFFF"


def history_chart(scenario: Scenario, game: Game) -> go.Figure:
    """Each person's states so far, with a dot where they were picked."""
    words, colours = scenario.model.words, state_colours(scenario)
    states = np.array([*(frame.before for frame in game.frames), game.states])
    chart = style.figure(
        words.arm.capitalize(),
        words.step.capitalize(),
        300,
        hovermode=False,
        xaxis={"dtick": 1, "range": [0.4, scenario.arms + 0.6]},
        yaxis={"range": [scenario.steps + 1.7, 0.3], "dtick": 2, "showgrid": False},
    )
    for state in np.unique(states):
        step, seat = np.nonzero(states == state)
        square = {"symbol": "square", "size": 14, "color": colours[state]}
        name = style.short(scenario.model.state_titles[state])
        chart.add_scatter(name=name, x=seat + 1, y=step + 1, mode="markers", marker=square)
    step, seat = np.nonzero(
        np.reshape([frame.picked for frame in game.frames], (-1, scenario.arms))
    )
    dot = {"size": 7, "color": "#FFFFFF", "line": {"color": "#10141A", "width": 2}}
    return chart.add_scatter(name="Picked", x=seat + 1, y=step + 1, mode="markers", marker=dot)


def price_chart(curves: PriceCurves, at: int, answered: bool) -> go.Figure:
    """Each state's advantage by price. Until answered, only from 0 to the present price."""
    drawn = slice(None) if answered else slice(min(at, curves.free), max(at, curves.free) + 1)
    chart = style.figure("Price of acting", "Q(s,1) − Q(s,0)", 340, font_size=15)
    reach = 1.1 * np.array([curves.advantages.min(), curves.advantages.max()])
    chart.update_layout(xaxis_range=curves.prices[[0, -1]], yaxis_range=reach)
    chart.add_hline(y=0, line={"color": style.NEUTRAL, "width": 1.5})
    alike: dict[bytes, list[int]] = {}  # equal lines would hide each other
    for state, advantage in enumerate(curves.advantages.T):
        alike.setdefault((advantage.round(9) + 0.0).tobytes(), []).append(state)
    for number, states in enumerate(alike.values()):
        colour = style.CATEGORY_COLOURS[number % len(style.CATEGORY_COLOURS)]
        pen = style.Pen(colour, _DASHES[number % len(_DASHES)])
        name = joined([curves.model.state_titles[state] for state in states])
        name = f"State {name}" if name[0].isdigit() else name
        advantage = curves.advantages[:, states[0]]
        line = style.line(name, curves.prices[drawn], advantage[drawn], pen, line_width=3)
        chart.add_trace(line | {"name": style.plain(textwrap.shorten(name, 50, placeholder="…"))})
        dot = {"color": colour, "size": 11}
        chart.add_scatter(
            x=[curves.prices[at]], y=[advantage[at]], marker=dot, showlegend=False, hoverinfo="skip"
        )
    if answered and not np.isnan(curves.whittle).any():
        diamond = {"symbol": "diamond-open", "size": 15, "color": "#D55E00", "line_width": 3}
        zeros = np.zeros(len(curves.whittle))
        chart.add_scatter(
            name="Whittle index", x=curves.whittle, y=zeros, mode="markers", marker=diamond
        )
    style.mark_x(chart, curves.prices[at], "Price")
    return chart
