"""The visit list and the fitted model."""

from collections.abc import Hashable
from functools import partial

import streamlit as st

from rmab.charts.fit import fit_chart
from rmab.files.spreadsheet import csv_text, excel_would_retype
from rmab.model.limits import MAX_ARMS, MAX_SEED, MAX_STEPS
from rmab.model.validation import checked
from rmab.programme.fit import MAX_TYPES, fit_model
from rmab.programme.visit_list import Learner, ListOptions, VisitList, learned_indices, visit_list
from rmab.records.history import History
from rmab.text.fit import fit_warnings, rates_by_row, types_sentence
from rmab.text.tables import Table
from rmab.text.visit_list import list_notes, list_table
from rmab.ui import show, state
from rmab.ui.frame import go_to
from rmab.ui.widgets import bound, whole
from rmab.ui.your_data.upload import Upload

_LEARNERS = {"pooled": "Pooled (recommended)", "wiql": "WIQL (the paper's)"}
_WIDTH = 170


def plan(upload: Upload, history: History, reading: Hashable) -> VisitList:
    def number(key: str, title: str, default: int, most: int, **more: object) -> int:
        value = int(upload.answers.get(key, default))
        whole(title, f"plan {key}", value, upload.answer(key), max_value=most, width=_WIDTH, **more)
        return value

    steps = history.words.steps.capitalize()
    usual = history.usual_visits or max(1, len(history.people.ids) // 5)
    learner: Learner = upload.answers.get("learner", "pooled")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        budget = number("budget", "People to visit (M)", usual, MAX_ARMS)
        rest = number("rest", f"{steps} of rest", 0, MAX_STEPS, help="After each visit.")
        why = "A share picked by lot keeps the estimates honest, and the programme learning."
        random = number("random", "Picked by lot (%)", 0, 100, help=why)
        with st.popover("More"):
            options = {"options": list(_LEARNERS), "format_func": _LEARNERS.get}
            bound(
                st.selectbox,
                "Learner",
                "plan learner",
                learner,
                upload.answer("learner"),
                **options,
            )
            why = "Someone with no row for this long is taken to have left."
            absence = number("absence", f"{steps} of absence", 1, MAX_STEPS, min_value=1, help=why)
            seed = number("seed", "Seed", 0, MAX_SEED)
    learn = partial(learned_indices, history, learner, seed)
    indices = upload.remembered("Learning from the records", (reading, learner, seed), learn)
    asked = {"budget": budget, "rest": rest, "absence": absence, "random_share": random / 100}
    return visit_list(history, indices, checked(ListOptions, asked | {"seed": seed}))


def show_list(found: VisitList) -> None:
    for note in list_notes(found):
        show.text(note.text)
    table = list_table(found)
    index = {"Index": st.column_config.NumberColumn(format="%.2f", help="What a visit is worth.")}
    shown = table.rename(columns=str.capitalize)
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


def model(upload: Upload, history: History, reading: Hashable, rules: ListOptions) -> None:
    answer, types = st.container(), upload.answers.get("types")
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        limits = {"value": None, "min_value": 1, "max_value": MAX_TYPES, "step": 1, "width": 220}
        title, edit = "Number of types", upload.answer("types")
        bound(
            st.number_input, title, "fit types", types, edit, placeholder="From the data", **limits
        )
    fit = upload.remembered("Fitting", (reading, types), partial(fit_model, history, types))
    with answer:
        show.text(types_sentence(fit))
    if row.button("Use this model as the scenario", type="primary"):
        state.current().switch_to(fit.scenario(rules))
        go_to("Compare")
    st.warning("\n\n".join(map(show.escaped, fit_warnings(fit))))
    show.chart(fit_chart(fit.table), "fit", "The fitted effect of a visit")
    show.caption(
        "The moves that a visit changes most.",
        "Bars are 95% intervals, which allow for not knowing who is of which type.",
    )
    group = st.selectbox("Probabilities for", fit.table["type"].unique(), width=220)
    show.table(
        Table(rates_by_row(fit.table[fit.table["type"] == group]), fit.table), "fitted_model"
    )
