"""A fitted model's probabilities, with and without a visit."""

import pandas as pd
import plotly.graph_objects as go

from rmab.common import style
from rmab.model.domain import PASSIVE, PLAIN_ACTIONS

_MAX_ROWS = 12
_SYMBOLS = ("circle", "circle", "diamond", "square", "triangle-up", "x")


def _legend(actions: tuple[str, ...]) -> list[tuple[str, str]]:
    if actions == PLAIN_ACTIONS:
        return [("Not visited", style.NEUTRAL), ("Visited", style.ACTING)]
    kinds = zip(map(style.short, actions[1:]), style.INTERVENTION_COLOURS, strict=False)
    return [("Nothing", style.NEUTRAL), *kinds]


def fit_chart(table: pd.DataFrame) -> go.Figure:
    """The moves that a visit changes most, for the cohort and each type."""
    moves = table["state"].map(style.short) + "<br>to " + table["next_state"].map(style.short)
    actions, keys = tuple(table["action"].unique()), [moves, table["type"]]
    passive = table["probability"].where(table["action"] == PASSIVE).groupby(keys).transform("max")
    effect = (table["probability"] - passive).abs().groupby(keys).max()
    count = max(1, min(2, _MAX_ROWS // table["type"].nunique()))
    chosen = effect.groupby(level=0).max().nlargest(count).index
    rows = table.assign(move=moves, name=table["type"] + ": " + moves)[moves.isin(chosen)]
    rows = rows.sort_values("move", kind="stable")
    chart = style.figure(
        "Probability",
        "",
        120 + 20 * len(rows),
        hovermode="closest",
        xaxis_range=[-0.02, 1.02],
        yaxis={"type": "category", "autorange": "reversed"},
    )
    for action, (name, colour), symbol in zip(actions, _legend(actions), _SYMBOLS, strict=False):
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
            marker={"color": colour, "size": 10, "opacity": 0.85, "symbol": symbol},
        )
    return chart
