"""A fitted model's probabilities, with and without a visit."""

import pandas as pd
import plotly.graph_objects as go

from rmab.charts import style

_MAX_ROWS = 12
_ACTIONS = (("passive", "Not visited", style.NEUTRAL), ("active", "Visited", style.ACTING))


def fit_chart(table: pd.DataFrame) -> go.Figure:
    """The moves that a visit changes most, for the cohort and each type."""
    moves = table["state"].map(style.short) + " to " + table["next_state"].map(style.short)
    sign = table["action"].map({"passive": -1, "active": 1})
    effect = (sign * table["probability"]).groupby([moves, table["type"]]).sum().abs()
    count = max(1, min(2, _MAX_ROWS // table["type"].nunique()))
    chosen = effect.groupby(level=0).max().nlargest(count).index
    rows = table.assign(move=moves, name=table["type"] + ": " + moves)[moves.isin(chosen)]
    rows = rows.sort_values("move", kind="stable")
    chart = style.figure(
        "Probability",
        "",
        120 + 17 * len(rows),
        hovermode="closest",
        xaxis_range=[-0.02, 1.02],
        yaxis={"type": "category", "autorange": "reversed"},
    )
    for action, name, colour in _ACTIONS:
        own = rows[rows["action"] == action]
        chart.add_scatter(
            name=name,
            x=own["probability"].to_numpy(),
            y=own["name"].tolist(),
            error_x={
                "array": (own["ci_high"] - own["probability"]).to_numpy(),
                "arrayminus": (own["probability"] - own["ci_low"]).to_numpy(),
                "width": 0,
            },
            mode="markers",
            marker={"color": colour, "size": 10, "opacity": 0.85},
        )
    return chart
