"""What every chart shares. Nothing here assumes a light or a dark background."""

import html
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike
from plotly.colors import hex_to_rgb, sample_colorscale, unlabel_rgb

NEUTRAL = "#7A808A"
ACTING = "#1F7FD1"
CATEGORY_COLOURS = (
    *("#7B68C8", "#44AA99", "#CC6677", "#C9A227"),
    *("#5AA9D6", "#AA4499", "#8A8A2E", "#8A8F98"),
)
INTERVENTION_COLOURS = ("#5AA9D6", "#AA4499", "#C9A227", "#7B68C8", "#CC6677")
_STATE_SCALE = ["#B5483A", "#E3B23C", "#2A7F9E"]
_LONGEST_NAME = 28
_LEGEND = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"}
# A figure checks each trace that it is given, so a ready `go.Scatter` would be checked twice.
Trace = dict[str, Any]


@dataclass(frozen=True)
class Pen:
    colour: str
    dash: str = "solid"


def ranked_colours(rewards: ArrayLike) -> list[str]:
    """Colour the states from red, for the one that pays least, to blue."""
    ranks = np.asarray(rewards).argsort(kind="stable").argsort()
    return list(sample_colorscale(_STATE_SCALE, list(ranks / max(1, len(ranks) - 1))))


def plain(text: object) -> str:
    """Escape a user's text, as Plotly reads tags and templates in its labels."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def short(text: str) -> str:
    """Escape and shorten a name, as a long one in a legend would squeeze the plot."""
    return plain(text if len(text) <= _LONGEST_NAME else f"{text[:17]}…{text[-10:]}")


def figure(x_title: str, y_title: str, height: int = 380, **layout: Any) -> go.Figure:
    numbers = {"separatethousands": True, "exponentformat": "none", "hoverformat": ",.4~r"}
    chart = go.Figure(
        layout={
            "height": height,
            "margin": {"l": 8, "r": 8, "t": 28, "b": 8},
            "legend": _LEGEND,
            "showlegend": True,
            "xaxis": {"title": plain(x_title), "automargin": True} | numbers,
            "yaxis": {"title": plain(y_title), "automargin": True} | numbers,
            "hovermode": "x unified",
        }
    )
    return chart.update_layout(**layout)


def line(name: str, x: ArrayLike, y: ArrayLike, pen: Pen, **trace: Any) -> Trace:
    defaults = {
        "name": short(name),
        "legendgroup": name,
        "mode": "lines" if np.size(x) > 1 else "markers",
        "line": {"color": pen.colour, "dash": pen.dash, "width": 2.2},
    }
    return {"type": "scatter", "x": np.asarray(x), "y": np.asarray(y)} | defaults | trace


def band(name: str, x: ArrayLike, low: ArrayLike, high: ArrayLike, pen: Pen) -> Trace:
    """Shade an interval. Points that have none, as with one trial, are left out."""
    known = ~np.isnan(np.asarray(low, dtype=float))
    across, below, above = (np.asarray(values, dtype=float)[known] for values in (x, low, high))
    red, green, blue = (hex_to_rgb if pen.colour.startswith("#") else unlabel_rgb)(pen.colour)
    return {
        "type": "scatter",
        "x": np.concatenate([across, across[::-1]]),
        "y": np.concatenate([above, below[::-1]]),
        "mode": "lines",
        "fill": "toself",
        "fillcolor": f"rgba({red},{green},{blue},0.18)",
        "line": {"width": 0},
        "hoverinfo": "skip",
        "legendgroup": name,
        "showlegend": False,
    }


def whiskers(margins: ArrayLike | None) -> dict[str, Any] | None:
    if margins is None:
        return None
    return {"array": np.asarray(margins), "width": 0, "color": NEUTRAL, "thickness": 1.5}


def mark_x(chart: go.Figure, x: float, text: str) -> None:
    dotted = {"color": NEUTRAL, "dash": "dot", "width": 1.5}
    chart.add_shape(type="line", x0=x, x1=x, y0=0, y1=1, yref="paper", line=dotted)
    chart.add_annotation(
        x=x, y=0, yref="paper", text=plain(text), showarrow=False, xanchor="left", yanchor="bottom"
    )
