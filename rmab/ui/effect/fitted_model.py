"""The model that was fitted to the records, and whether it forecasts well."""

import streamlit as st

from rmab.common.shown_table import ShownTable
from rmab.effects.text.evidence import draw_notes
from rmab.fitting.charts.fit import fit_chart
from rmab.fitting.fit import MAX_TYPES
from rmab.fitting.text.fit import (
    fit_warnings,
    method_notes,
    rates_by_row,
    types_sentence,
    with_state_titles,
)
from rmab.records.text.kinds import one
from rmab.ui import show
from rmab.ui.effect import checks
from rmab.ui.programme.session import Loaded
from rmab.ui.widgets import bound
from rmab.ui.your_data import path


def draw(loaded: Loaded) -> None:
    upload, reading = loaded.upload, loaded.reading
    history, answer = reading.history, st.container()
    limits = {"value": None, "min_value": 1, "max_value": MAX_TYPES, "step": 1, "width": 190}
    types, edit = upload.answers.get("types"), upload.answer("types")
    bound(
        st.number_input,
        "Number of types",
        "fit types",
        types,
        edit,
        placeholder="From the data",
        **limits,
    )
    fit = path.fitted(loaded)
    with answer:
        show.finding(types_sentence(fit))
    notes = draw_notes(path.assessed(loaded))
    if calm := [note.text for note in notes if not note.warning] + method_notes(fit.history):
        show.caption(*calm)
    show.warnings([*(note.text for note in notes if note.warning), *fit_warnings(fit)])
    visit, worded = one(history.words.action), with_state_titles(fit)
    show.chart(fit_chart(worded), "fit", f"The fitted effect of {visit}")
    show.caption(
        f"The moves that {visit} changes most.",
        "Bars are 95% intervals, which allow for not knowing who is of which type.",
    )
    group = st.selectbox("Probabilities for", fit.table["type"].unique(), width=220)
    show.table(ShownTable(rates_by_row(worded[worded["type"] == group]), fit.table), "fitted_model")
    if not history.on_contact:
        show.section("Does the model forecast well?")
        checks.model_check(upload, fit.history, upload.key(reading.options), fit.model)
