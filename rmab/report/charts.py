"""The one chart on the report's first page."""

import plotly.graph_objects as go

from rmab.budgets.sweep import Sweep
from rmab.common import style
from rmab.comparison.charts.pens import policy_pens
from rmab.comparison.text.measures import outcome_name
from rmab.model.parts import PolicyChoice
from rmab.report.text import way


def briefing_chart(sweep: Sweep, advised: PolicyChoice, present: PolicyChoice | None) -> go.Figure:
    """The advised way against today's, or else against a lottery, by budget."""
    scenario, curves = sweep.scenario, sweep.curves(sweep.scenario.measure)
    chart = style.figure(
        scenario.model.words.budget_title, outcome_name(scenario).capitalize(), 270
    )
    names = {c.shown_as: "Choosing by lot" for c in scenario.policies if c.name == "random"}
    if present and present in scenario.policies:
        names = {present.shown_as: "Choosing as today"}
    pens = policy_pens(scenario)
    for label, name in (names | {advised.shown_as: f"Choosing {way(advised)}"}).items():
        own = curves[curves["policy"] == label]
        chart.add_trace(style.band(name, own.budget, own.ci_low, own.ci_high, pens[label]))
        chart.add_trace(
            style.line(name, own.budget, own.outcome, pens[label]) | {"name": style.plain(name)}
        )
    style.mark_x(chart, scenario.budget, "Current budget")
    return chart.update_layout(yaxis_rangemode="tozero")
