"""Budget: how much is worth spending? For a programme's own records, or else for the scenario."""

from rmab.ui import menu
from rmab.ui.budget import forecast, own_budget
from rmab.ui.frame import page
from rmab.ui.programme import opening
from rmab.ui.your_data import path, questions, upload

with page("Budget") as (scenario, live):
    if not upload.current():
        opening.offer_kept()
        forecast.draw(scenario, live)
        menu.lead_on("Budget")
    elif loaded := path.records():
        with questions.messages():
            own_budget.draw(loaded, live)
        menu.lead_on("Budget")
