"""What 100 visits added in each state, in people, with its interval."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from rmab.common import style
from rmab.effects.effect import Effect
from rmab.effects.text.effect import in_people, per_hundred
from rmab.model.domain import state_titles
from rmab.records.text.kinds import opening

_SYMBOLS = ("circle", "diamond-open")
_APART = 0.3  # of a row


def effect_chart(found: Effect, beside: Sequence[Effect] = ()) -> go.Figure:
    """Chart each effect that has an interval, in colour where it helps.

    The axis reaches as far as the effects `beside` it, so that kinds can be compared by eye.
    """
    names = [*map(style.short, state_titles(found.assessment.history.states)), "All"]
    helps = np.array([*found.results, found.result]) == "helps"
    chart = style.figure(
        f"More people, {per_hundred(found)}",
        "",
        110 + 44 * len(names),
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
