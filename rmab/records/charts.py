"""The records as they were read."""

import numpy as np
import plotly.graph_objects as go

from rmab.common import style
from rmab.model.domain import state_titles
from rmab.records.history import History
from rmab.records.text.overview import standing
from rmab.records.time.periods import short_name

_HEIGHT = 280
_TIMELINE_PERIODS = 16
_VISIT = {"size": 8, "color": "white", "line_width": 1.5}
_SYMBOLS = ("circle", "triangle-up", "diamond", "x", "star")


def _periods(history: History) -> list[str]:
    return [style.plain(short_name(name)) for name in history.overview.periods]


def with_time_axis(chart: go.Figure, periods: list[str]) -> go.Figure:
    ticks = periods[::-1][:: -(-len(periods) // 3)]
    return chart.update_xaxes(
        type="category", categoryarray=periods, tickvals=ticks, tickangle=0, showgrid=False
    )


def timelines_chart(history: History) -> go.Figure:
    seen, recent = history.overview, slice(-_TIMELINE_PERIODS, None)
    periods, states = _periods(history)[recent], seen.states[:, recent]
    people = [style.short(history.people.ids[at]) + standing(history, at) for at in seen.sample]
    rows = {"tickvals": list(range(len(people))), "ticktext": people, "zeroline": False}
    chart = style.figure("", "", _HEIGHT, hovermode="closest", yaxis=rows)
    colours = style.ranked_colours(history.payoff.rewards[0])
    kinds = history.payoff.actions[1:] if history.payoff.several else ("Visit",)
    marks = [
        *(
            (name, states == at, {"symbol": "square", "size": 16, "color": colours[at]})
            for at, name in enumerate(state_titles(history.states))
        ),
        ("No state", states == -1, {"symbol": "square-open", "size": 14, "color": style.NEUTRAL}),
        *(
            (name, seen.actions[:, recent] == at, _VISIT | {"symbol": _SYMBOLS[at - 1]})
            for at, name in enumerate(kinds, 1)
        ),
    ]
    for name, cells, marker in marks:
        if cells.any():
            person, period = np.nonzero(cells)
            chart.add_scatter(
                name=style.short(name),
                x=[periods[at] for at in period],
                y=person,
                mode="markers",
                marker={"line_color": "black"} | marker,
                hoverinfo="x+name",
            )
    chart.update_xaxes(range=[-0.7, len(periods) - 0.3])
    return with_time_axis(chart.update_yaxes(range=[len(people) - 0.4, -0.6]), periods)


def attendance_chart(history: History) -> go.Figure:
    seen, periods = history.overview, _periods(history)
    chart = style.figure("", "People", _HEIGHT, barmode="overlay")
    chart.add_bar(
        name="In the records", x=periods, y=seen.people, marker_color=style.NEUTRAL, opacity=0.45
    )
    reached = "With an intervention" if history.payoff.several else "Visited"
    chart.add_bar(name=reached, x=periods, y=seen.visits, marker_color=style.ACTING)
    return with_time_axis(chart, periods)
