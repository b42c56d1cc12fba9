"""The model's forecast of the later periods, beside what happened."""

import numpy as np
import plotly.graph_objects as go

from rmab.charts import style
from rmab.programme.forecast import ModelCheck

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
    style.mark_x(chart, float(later[0]), "Forecast starts")
    return chart.update_xaxes(dtick=1 if np.ptp(periods) <= _FEW else None)
