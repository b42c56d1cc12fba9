"""Report: one page for a director, and an appendix."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from rmab.budgets.text.measured import measured_finding
from rmab.report import Report, runs_needed
from rmab.report.measured import measured_html
from rmab.ui import show, state
from rmab.ui.budget import measured
from rmab.ui.frame import page
from rmab.ui.live import fits_a_page


def offer(decision: str, html: Callable[[], str]) -> None:
    show.finding(decision)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.file_download("Download the report", html, "report.html", type="primary")
        show.caption("One file that opens offline. Its first page prints on one A4 sheet.")


with page("Report") as (_, live):
    scenario = state.current().scenario
    if scenario.contradicted:
        offer(measured_finding(scenario), partial(measured_html, scenario))
        measured.draw(scenario)
    elif fits_a_page(runs_needed(scenario), "rmab report scenario.json --out report.html"):
        if report := Report.of(scenario, live.outcome):
            briefing = report.briefing
            offer(briefing.decision, report.html)
            show.text(" ".join(briefing.reasons))
            show.chart(report.chart(), "briefing", "The outcome against the budget")
            show.bullets([*(each.text for each in briefing.evidence), *briefing.cost])
        else:
            live.progress_bar("Preparing the report")
