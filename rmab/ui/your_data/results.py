"""The visit list and the fitted model."""

from functools import partial

import streamlit as st

from rmab.charts.fit import fit_chart
from rmab.files.printed_sheets import MIME
from rmab.files.spreadsheet import csv_text, excel_would_retype
from rmab.programme.evidence import assess
from rmab.programme.fit import MAX_TYPES
from rmab.programme.outlook import learned_indices
from rmab.programme.roster import Roster
from rmab.programme.visit_list import VisitList, visit_list
from rmab.tasks import fit_assessed, fits_workbook, list_workbook
from rmab.text.evidence import draw_notes
from rmab.text.fit import fit_warnings, rates_by_row, types_sentence
from rmab.text.kinds import one
from rmab.text.list_notes import list_notes
from rmab.text.tables import Table
from rmab.text.visit_list import list_finding, list_table, own_columns, own_title
from rmab.ui import show, state
from rmab.ui.frame import go_to
from rmab.ui.widgets import bound
from rmab.ui.your_data import checks, rules
from rmab.ui.your_data.reading import Reading
from rmab.ui.your_data.upload import Upload


def plan(upload: Upload, reading: Reading) -> None:
    answer, history, traits = st.container(), reading.history, reading.layout.named("trait")
    roster = Roster.of(history, reading.layout)
    asked = rules.ask_for_list(upload, reading, roster)
    learn = partial(learned_indices, history, asked.policy, asked.seed, traits)
    inputs = (reading.key, asked.policy, asked.seed)
    outlook = upload.remembered("Learning from the records", inputs, learn)
    found = visit_list(history, outlook, asked, roster)
    with answer:
        show.finding(list_finding(found))
    _show_list(found)


def _show_list(found: VisitList) -> None:
    notes = list_notes(found)
    if calm := [note.text for note in notes if not note.warning]:
        show.bullets(calm)
    if warnings := [note.text for note in notes if note.warning]:
        st.warning("\n\n".join(map(show.escaped, warnings)))
    table = list_table(found)
    index = {
        "Index": st.column_config.NumberColumn(format="%.2f", help="What it is worth to them.")
    }
    shown = table.rename(columns={name: own_title(name) for name in own_columns(found)})
    st.dataframe(shown, hide_index=True, column_config=index, height="auto")
    with st.container(horizontal=True):
        if fits_workbook(found):
            st.download_button(
                "Sheets to print, one for each worker"
                if found.roster.workers
                else "Sheet to print",
                partial(list_workbook, found, table),
                "visit_list.xlsx",
                MIME,
                on_click="ignore",
                type="tertiary",
                icon=":material/print:",
            )
        show.download(table, "visit_list", "Download the list for Excel")
        if excel_would_retype(table.drop(columns=["rank", "index"]).to_numpy().ravel()):
            st.download_button(
                "Plain CSV, for other programs",
                partial(csv_text, table),
                "visit_list_plain.csv",
                on_click="ignore",
                type="tertiary",
                help='The Excel file writes an id such as 007 as ="007", so that Excel keeps it.',
            )


def model(upload: Upload, reading: Reading) -> None:
    history = reading.history
    answer, types = st.container(), upload.answers.get("types")
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        design = rules.ask_for_design(upload, history, reading.lot_columns)
        limits = {"value": None, "min_value": 1, "max_value": MAX_TYPES, "step": 1, "width": 190}
        title, edit = "Number of types", upload.answer("types")
        bound(
            st.number_input, title, "fit types", types, edit, placeholder="From the data", **limits
        )
    inputs = (reading.key, design)
    assessment = upload.remembered("Checking the visits", inputs, partial(assess, history, design))
    fit = upload.remembered("Fitting", (inputs, types), partial(fit_assessed, assessment, types))
    with answer:
        show.finding(types_sentence(fit))
    if row.button("Use this model as the scenario", type="primary"):
        asked = rules.list_options(upload, history, Roster.of(history, reading.layout))
        state.current().switch_to(fit.scenario(asked).with_changes(spend_all=asked.spend_all))
        go_to("Compare")
    notes = draw_notes(assessment)
    if calm := [note.text for note in notes if not note.warning]:
        show.caption(*calm)
    if warnings := [*(note.text for note in notes if note.warning), *fit_warnings(fit)]:
        st.warning("\n\n".join(map(show.escaped, warnings)))
    visit = one(history.words.action)
    show.chart(fit_chart(fit.table), "fit", f"The fitted effect of {visit}")
    show.caption(
        f"The moves that {visit} changes most.",
        "Bars are 95% intervals, which allow for not knowing who is of which type.",
    )
    group = st.selectbox("Probabilities for", fit.table["type"].unique(), width=220)
    show.table(
        Table(rates_by_row(fit.table[fit.table["type"] == group]), fit.table), "fitted_model"
    )
    show.section("Does the model forecast well?")
    checks.model_check(upload, history, reading.key, len(fit.model.categories))
