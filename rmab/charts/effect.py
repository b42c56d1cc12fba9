"""What a visit added in each state, with its interval."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from rmab.charts import style
from rmab.programme.effect import Effect
from rmab.text.effect import reward_title, state_title


def effect_chart(found: Effect, beside: Sequence[Effect] = ()) -> go.Figure:
    """Only what helps has colour. A figure too thin for an interval is not drawn.

    The axis reaches as far as the effects `beside` it, so that kinds can be compared by eye.
    """
    rewards = [each.reward for each in (*found.by_state, found.overall)]
    names = [*map(style.short, found.assessment.history.states), "All"]
    helps = np.array([*found.results, found.result]) == "helps"
    means, margins = np.array([(each.mean, each.margin) for each in rewards]).T
    chart = style.figure(
        style.plain(reward_title(found.assessment)),
        state_title(found.assessment),
        100 + 36 * len(names),
        hovermode="closest",
        showlegend=False,
        xaxis={"rangemode": "tozero", "zeroline": True, "zerolinecolor": style.NEUTRAL},
        yaxis={
            "tickvals": list(range(len(names))),
            "ticktext": names,
            "range": [len(names) - 0.5, -0.5],
            "zeroline": False,
        },
    )
    for among, colour in ((helps, style.ACTING), (~helps, style.NEUTRAL)):
        rows = np.flatnonzero(among & ~np.isnan(margins))
        chart.add_scatter(
            x=means[rows],
            y=rows,
            error_x={"array": margins[rows], "width": 0, "thickness": 2.5, "color": colour},
            mode="markers",
            marker={"color": colour, "size": 10},
            hovertemplate="%{x:+.3f}<extra></extra>",
        )
    others = [row.reward for each in beside for row in (*each.by_state, each.overall)]
    ends = [end for each in others if each.margin > 0 for end in (each.low, each.high)]
    if len(beside) > 1 and ends:
        low, high = min(0, *ends), max(0, *ends)
        chart.update_xaxes(range=[low - (high - low) / 20, high + (high - low) / 20])
    return chart
