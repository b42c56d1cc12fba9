"""What visits added: in each state, and in each period after them."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from rmab.common import style
from rmab.effects.effect import Effect
from rmab.effects.text.effect import in_people, people_by_lag, per_hundred, unit_of_time
from rmab.model.domain import state_titles
from rmab.records.text.kinds import one, opening

_SYMBOLS = ("circle", "diamond-open")
_APART = 0.3  # of a row
_TALLEST = 400


def course_chart(found: Effect) -> go.Figure:
    """Chart what the average visit added in each period after it."""
    lags, steps = np.arange(1, found.over + 1), found.assessment.history.words.steps
    chart = style.figure(
        f"{opening(steps)} after {one(found.intervention)}",
        f"More people, {per_hundred(found)}",
        min(_height(found), _TALLEST),
        hovermode="closest",
        showlegend=False,  # that of the chart beside it serves
        xaxis_dtick=max(1, found.over // 8),
        yaxis={"rangemode": "tozero", "zeroline": True, "zerolinecolor": style.NEUTRAL},
    )
    outcomes = people_by_lag(found)
    colour = style.ACTING if found.result == "helps" else style.NEUTRAL
    for at, (outcome, gaps) in enumerate(outcomes.items()):
        chart.add_scatter(
            name=style.short(opening(outcome)),
            x=lags + _APART / 2 * (at - (len(outcomes) - 1) / 2),
            y=[gap.mean for gap in gaps],
            error_y={"array": [gap.margin for gap in gaps], "width": 0, "color": colour},
            mode="lines+markers",
            line={"color": colour, "width": 1, "dash": "dot"},
            marker={"color": colour, "size": 10, "symbol": _SYMBOLS[at]},
            hovertemplate="%{y:+.0f}",
        )
    return chart


def _height(found: Effect) -> int:
    return 154 + 44 * len(found.by_state)


def effect_chart(found: Effect, beside: Sequence[Effect] = ()) -> go.Figure:
    """Chart each effect that has an interval, in colour where it helps.

    The axis reaches as far as the effects `beside` it, so that kinds can be compared by eye.
    """
    names = [*map(style.short, state_titles(found.assessment.history.states)), "All"]
    helps = np.array([*found.results, found.result]) == "helps"
    chart = style.figure(
        f"More {unit_of_time(found)}, {per_hundred(found)}",
        "",
        _height(found),
        hovermode="closest",
        showlegend=True,
        xaxis={"rangemode": "tozero", "zeroline": True, "zerolinecolor": style.NEUTRAL},
        yaxis={
            "tickvals": list(range(len(names))),
            "ticktext": names,
            "range": [len(names) - 0.5, -0.5],
            "zeroline": False,
            "showgrid": False,
        },
    )
    outcomes = in_people(found)
    for at, (outcome, gaps) in enumerate(outcomes.items()):
        means, margins = np.array([(each.mean, each.margin) for each in gaps]).T
        unnamed = True
        for among, colour in ((helps, style.ACTING), (~helps, style.NEUTRAL)):
            if not len(rows := np.flatnonzero(among & ~np.isnan(margins))):
                continue
            chart.add_scatter(
                name=style.short(opening(outcome)),
                legendgroup=str(at),
                showlegend=unnamed,
                x=means[rows],
                y=rows + _APART * (at - (len(outcomes) - 1) / 2),
                error_x={"array": margins[rows], "width": 0, "thickness": 2.5, "color": colour},
                mode="markers",
                marker={"color": colour, "size": 10, "symbol": _SYMBOLS[at]},
                hovertemplate="%{x:+.0f}",
            )
            unnamed = False
    others = [gap for each in beside for gaps in in_people(each).values() for gap in gaps]
    ends = [end for each in others if each.margin > 0 for end in (each.low, each.high)]
    if len(beside) > 1 and ends:
        low, high = min(0, *ends), max(0, *ends)
        chart.update_xaxes(range=[low - (high - low) / 20, high + (high - low) / 20])
    return chart
