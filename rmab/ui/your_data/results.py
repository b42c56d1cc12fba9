"""The visit list and the fitted model."""

from collections.abc import Hashable
from functools import partial

import streamlit as st

from rmab.charts.fit import fit_chart
from rmab.files.spreadsheet import csv_text, excel_would_retype
from rmab.programme.evidence import assess
from rmab.programme.fit import MAX_TYPES
from rmab.programme.outlook import learned_indices
from rmab.programme.visit_list import VisitList, visit_list
from rmab.records.history import History
from rmab.tasks import fit_assessed
from rmab.text.effect import draw_notes
from rmab.text.fit import fit_warnings, rates_by_row, types_sentence
from rmab.text.tables import Table
from rmab.text.visit_list import list_finding, list_notes, list_table
from rmab.ui import show, state
from rmab.ui.frame import go_to
from rmab.ui.widgets import bound
from rmab.ui.your_data import checks, rules
from rmab.ui.your_data.upload import Upload


def plan(upload: Upload, history: History, reading: Hashable) -> None:
    answer = st.container()
    asked = rules.ask_for_list(upload, history)
    learn = partial(learned_indices, history, asked.policy, asked.seed)
    inputs = (reading, asked.policy, asked.seed)
    indices = upload.remembered("Learning from the records", inputs, learn)
    found = visit_list(history, indices, asked)
    with answer:
        show.finding(list_finding(found))
    _show_list(found)


def _show_list(found: VisitList) -> None:
    for note in list_notes(found):
        show.text(note.text)
    table = list_table(found)
    index = {"Index": st.column_config.NumberColumn(format="%.2f", help="What a visit is worth.")}
    shown = table.rename(columns=lambda name: name.replace("_", " ").capitalize())
    st.dataframe(shown, hide_index=True, column_config=index, height="auto")
    with st.container(horizontal=True):
        show.download(table, "visit_list", "Download the list for Excel")
        if excel_would_retype(table["id"]):
            st.download_button(
                "Plain CSV, for other programs",
                partial(csv_text, table),
                "visit_list_plain.csv",
                on_click="ignore",
                type="tertiary",
                help='The Excel file writes an id such as 007 as ="007", so that Excel keeps it.',
            )


def model(upload: Upload, history: History, reading: Hashable, columns: list[str]) -> None:
    answer, types = st.container(), upload.answers.get("types")
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        design = rules.ask_for_design(upload, history, columns)
        limits = {"value": None, "min_value": 1, "max_value": MAX_TYPES, "step": 1, "width": 190}
        title, edit = "Number of types", upload.answer("types")
        bound(
            st.number_input, title, "fit types", types, edit, placeholder="From the data", **limits
        )
    inputs = (reading, design)
    assessment = upload.remembered("Checking the visits", inputs, partial(assess, history, design))
    fit = upload.remembered("Fitting", (inputs, types), partial(fit_assessed, assessment, types))
    with answer:
        show.finding(types_sentence(fit))
    if row.button("Use this model as the scenario", type="primary"):
        state.current().switch_to(fit.scenario(rules.list_options(upload, history)))
        go_to("Compare")
    notes = draw_notes(assessment)
    if calm := [note.text for note in notes if not note.warning]:
        show.caption(*calm)
    if warnings := [*(note.text for note in notes if note.warning), *fit_warnings(fit)]:
        st.warning("\n\n".join(map(show.escaped, warnings)))
    show.chart(fit_chart(fit.table), "fit", "The fitted effect of a visit")
    show.caption(
        "The moves that a visit changes most.",
        "Bars are 95% intervals, which allow for not knowing who is of which type.",
    )
    group = st.selectbox("Probabilities for", fit.table["type"].unique(), width=220)
    show.table(
        Table(rates_by_row(fit.table[fit.table["type"] == group]), fit.table), "fitted_model"
    )
    show.section("Does the model forecast well?")
    checks.model_check(upload, history, reading, len(fit.model.categories))
