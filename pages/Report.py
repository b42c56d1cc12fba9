"""Report: one page for a director, and an appendix."""

from rmab.ui import report, state
from rmab.ui.frame import page
from rmab.ui.programme import opening
from rmab.ui.your_data import path, questions, upload

with page("Report") as (_, live):
    if not upload.current():
        opening.offer_kept()
        report.of_scenario(state.current().scenario, live)
    elif loaded := path.records():
        with questions.messages():
            report.of_programme(loaded, live)
