"""The report where the records contradict the model: what was measured, and no forecast."""

from rmab.budgets.charts import measured_chart
from rmab.budgets.text.measured import (
    measured_finding,
    measured_limits,
    measured_table,
    why_no_forecast,
)
from rmab.common.phrases import counted
from rmab.model.scenario import Scenario
from rmab.report.rendering import embedded, rendered


def measured_html(scenario: Scenario) -> str:
    assert scenario.fitted
    measured = scenario.fitted.measured
    contents = {
        "people": counted(scenario.fitted.people, "person", "people"),
        "finding": measured_finding(scenario),
        "chart": measured and embedded(measured_chart(scenario, measured), "measured"),
        "budgets": measured and measured_table(scenario, measured).shown,
        "reasons": why_no_forecast(scenario),
        "limits": measured_limits(scenario),
    }
    return rendered("measured.html", contents, scenario)
