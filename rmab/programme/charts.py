"""A programme's past, and the forecast going on from it."""

import numpy as np
import plotly.graph_objects as go

from rmab.common import style
from rmab.programme.progress import Observed
from rmab.programme.proposal import Forecast, Proposal
from rmab.programme.text.progress import counting
from rmab.records.charts import with_time_axis
from rmab.records.time.periods import short_name

_PAST_PERIODS = 26
_OBSERVED, _PROPOSED = style.Pen(style.ACTING), style.Pen("#C77700", "dash")
_NO_VISITS = style.Pen(style.NEUTRAL, "dot")
_WHOLE = {"yaxis_rangemode": "tozero", "yaxis_hoverformat": ",.0f"}


def past_chart(observed: Observed, height: int = 240) -> go.Figure:
    periods = np.arange(observed.history.span)[-_PAST_PERIODS:]
    names = [style.plain(short_name(observed.history.periods.name(at))) for at in periods]
    chart = style.figure("", counting(observed).capitalize(), height, showlegend=False, **_WHOLE)
    line = style.line("Observed", names, observed.outcome[periods], _OBSERVED, mode="lines+markers")
    return with_time_axis(chart.add_trace(line), names)


def course_chart(proposal: Proposal, height: int = 300) -> go.Figure:
    """Chart the past periods, and from there the proposed budget and no visits."""
    observed, forecast = proposal.observed, proposal.forecast
    words = observed.history.words
    if not forecast:
        return past_chart(observed, height)
    past = observed.outcome[-_PAST_PERIODS:]
    chart = style.figure(
        f"{words.steps.capitalize()} from now", counting(observed).capitalize(), height, **_WHOLE
    )
    chart.add_trace(style.line("Observed", 1 + np.arange(-len(past), 0), past, _OBSERVED))
    futures = {
        0: (f"No {words.actions}", _NO_VISITS),
        proposal.budget: (f"Proposed: {proposal.budget:,} a {words.step}", _PROPOSED),
    }
    for budget, (name, pen) in reversed(futures.items()):
        curve = forecast.by_period(budget)
        curve.loc[0] = past[-1]
        curve = curve.sort_index()
        chart.add_trace(style.band(name, curve.index, curve.ci_low, curve.ci_high, pen))
        chart.add_trace(style.line(name, curve.index, curve.outcome, pen))
    style.mark_x(chart, 0, "Now")
    return chart.update_layout(xaxis_zeroline=False)


def budgets_chart(proposal: Proposal, forecast: Forecast, height: int = 280) -> go.Figure:
    observed, curve, name = proposal.observed, forecast.by_budget(), "Forecast, with a list"
    words = observed.history.words
    title = f"Budget, in {words.budget_title.lower()}"
    chart = style.figure(title, counting(observed).capitalize(), height, **_WHOLE)
    chart.add_trace(style.band(name, curve.index, curve.ci_low, curve.ci_high, _PROPOSED))
    chart.add_trace(style.line(name, curve.index, curve.outcome, _PROPOSED))
    today = [observed.budget], [observed.level]
    chart.add_trace(style.line("Today, as observed", *today, _OBSERVED, marker={"size": 11}))
    style.mark_x(chart, proposal.budget, "Proposed")
    return chart
