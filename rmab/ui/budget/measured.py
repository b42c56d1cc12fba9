"""What Budget and Report show in place of a forecast that the records contradict."""

from rmab.budgets.charts import measured_chart
from rmab.budgets.measured import measured_of
from rmab.budgets.text.measured import measured_limits, measured_table, why_no_forecast
from rmab.model.scenario import Scenario
from rmab.ui import focus, show


def draw(scenario: Scenario, with_picker: bool = True) -> None:
    show.text(why_no_forecast(scenario))
    if measured := measured_of(scenario):
        show.chart(measured_chart(scenario, measured), "measured", "The gain against the budget")
        if with_picker:
            focus.outcome_picker(scenario)
        show.table(measured_table(scenario, measured), "measured_gain")
    show.bullets(measured_limits(scenario))
