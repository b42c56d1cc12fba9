"""Report: one page for a director, and an appendix."""

import streamlit as st

from rmab.report import Report, runs_needed
from rmab.ui import show, state
from rmab.ui.frame import page
from rmab.ui.live import fits_a_page

with page("Report") as (_, live):
    scenario = state.current().scenario
    fits = fits_a_page(runs_needed(scenario), "rmab report scenario.json --out report.html")
    report = Report.of(scenario, live.outcome) if fits else None
    if fits and not report:
        live.progress_bar("Preparing the report")
    if report:
        briefing = report.briefing
        show.finding(briefing.decision)
        with st.container(horizontal=True, vertical_alignment="center"):
            show.file_download("Download the report", report.html, "report.html", type="primary")
            show.caption("One file that opens offline. Its first page prints on one A4 sheet.")
        show.text(" ".join(briefing.reasons))
        show.chart(report.chart(), "briefing", "The outcome against the budget")
        show.bullets([*(each.text for each in briefing.evidence), *briefing.cost])
