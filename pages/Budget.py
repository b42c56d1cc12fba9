"""Budget: how much is worth spending, and on what?"""

from rmab.budgets.text.measured import measured_finding
from rmab.ui import show
from rmab.ui.budget import forecast, measured
from rmab.ui.frame import page

with page("Budget") as (scenario, live):
    if scenario.contradicted:
        show.finding(measured_finding(scenario))
        measured.draw(scenario)
    else:
        forecast.draw(scenario, live)
