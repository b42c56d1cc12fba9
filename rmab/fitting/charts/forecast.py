"""The model's forecast of the later periods, beside what happened."""

import numpy as np
import plotly.graph_objects as go

from rmab.common import style
from rmab.fitting.forecast import ModelCheck

_HAPPENED = style.Pen(style.CATEGORY_COLOURS[2])
_FORECAST = style.Pen(style.ACTING, "dash")
_UNCHANGED = style.Pen(style.NEUTRAL, "dot")
_MOST_SHOWN = 104
_FEW = 16


def forecast_chart(check: ModelCheck) -> go.Figure:
    periods, happened = check.periods[-_MOST_SHOWN:], check.happened[-_MOST_SHOWN:]
    chart = style.figure(
        f"{check.words.step.capitalize()} of the records", "Reward per person", 340
    )
    # Both guesses set out from the last period that the model saw.
    later, start = periods[-check.ahead - 1 :], happened[-check.ahead - 1]
    forecast, margins = np.append(start, check.forecast), np.append(0, check.margins)
    mode = "lines+markers" if len(periods) <= _FEW else "lines"
    chart.add_traces(
        [
            style.band("Forecast", later, forecast - margins, forecast + margins, _FORECAST),
            style.line("What happened", periods, happened, _HAPPENED, mode=mode, legendrank=1),
            style.line("Forecast", later, forecast, _FORECAST),
            style.line("Nothing changes", later, np.append(start, check.unchanged), _UNCHANGED),
        ]
    )
    left, right = periods[0] - 0.4, periods[-1] + 0.4
    # Shaded, since a dotted rule would pass for "Nothing changes".
    shade = {"fillcolor": style.NEUTRAL, "opacity": 0.1, "line_width": 0, "layer": "below"}
    chart.add_shape(type="rect", x0=left, x1=later[0], y0=0, y1=1, yref="paper", **shade)
    corner = {"yref": "paper", "xanchor": "right", "yanchor": "top", "showarrow": False}
    chart.add_annotation(x=later[0], y=1, text="Seen by the model", xshift=-4, **corner)
    return chart.update_xaxes(range=[left, right], dtick=1 if right - left < 12 else None)
