"""What a visit added in each state, with its interval."""

import numpy as np
import plotly.graph_objects as go

from rmab.charts import style
from rmab.programme.effect import Effect
from rmab.text.effect import reward_title, state_title


def effect_chart(found: Effect) -> go.Figure:
    """Only what helps has colour. A figure too thin for an interval is not drawn."""
    rewards = [each.reward for each in (*found.by_state, found.overall)]
    names = [*map(style.short, found.assessment.history.states), "All"]
    helps = np.array([*found.results, found.result]) == "helps"
    means, margins = np.array([(each.mean, each.margin) for each in rewards]).T
    chart = style.figure(
        reward_title(found.assessment),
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
    return chart
