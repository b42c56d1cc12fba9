"""The Report page: of a programme's own records, or of the scenario."""

from collections.abc import Callable
from datetime import date
from functools import partial

import streamlit as st

from rmab.budgets.text.measured import measured_finding
from rmab.model.scenario import Scenario
from rmab.programme.charts import course_chart
from rmab.programme.text.proposal import side_by_side
from rmab.report import Report, runs_needed
from rmab.report.measured import measured_html
from rmab.report.programme import ProgrammeReport
from rmab.ui import downloads, show
from rmab.ui.budget import measured
from rmab.ui.budget.own_budget import proposal_of
from rmab.ui.live import Live, fits_a_page
from rmab.ui.programme.session import Loaded
from rmab.ui.your_data import path


def _offer(finding: str, html: Callable[[], str], name: str = "report.html") -> None:
    show.finding(finding)
    with st.container(horizontal=True, vertical_alignment="center"):
        downloads.button("Download the report", html, name, type="primary")
        show.caption("One file that opens offline. Its first page prints on one A4 sheet.")


def of_programme(loaded: Loaded, live: Live) -> None:
    proposal, finished = proposal_of(loaded, live)
    if not finished:
        live.progress_bar("Preparing the report")
        return
    report = ProgrammeReport(
        proposal, path.effects(loaded), date.today(), path.before_lists(loaded)
    )
    _offer(report.finding, report.html, report.file_name)
    show.text(" ".join(report.observed))
    show.chart(
        course_chart(proposal, 260), "briefing", "The past, and the forecast going on from it"
    )
    show.section("The decision")
    st.markdown(f"**{show.escaped(report.decision)}**")
    show.bullets(report.reasons)
    show.table(side_by_side(proposal), "today_and_proposed")
    show.warnings(note.text for note in report.evidence if note.warning)
    show.caption(*(note.text for note in report.evidence if not note.warning), report.dateline)


def of_scenario(scenario: Scenario, live: Live) -> None:
    if scenario.contradicted:
        _offer(measured_finding(scenario), partial(measured_html, scenario))
        measured.draw(scenario)
    elif fits_a_page(runs_needed(scenario), "rmab report scenario.json --out report.html"):
        if report := Report.of(scenario, live.outcome):
            briefing = report.briefing
            _offer(briefing.decision, report.html)
            show.text(" ".join(briefing.reasons))
            show.chart(report.chart(), "briefing", "The outcome against the budget")
            show.bullets([*(each.text for each in briefing.evidence), *briefing.cost])
        else:
            live.progress_bar("Preparing the report")
