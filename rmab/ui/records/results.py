"""The visit list and the fitted model."""

from collections.abc import Hashable
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from rmab.analysis.spreadsheet import csv_text, excel_would_retype
from rmab.analysis.tables import Table
from rmab.analysis.wording import counted, joined, percent
from rmab.charts.fit import fit_chart
from rmab.model.fields import MAX_ARMS, MAX_SEED, MAX_STEPS
from rmab.records.fit import COHORT, MAX_TYPES, Fit, fit_model
from rmab.records.history import History
from rmab.records.plan import Learner, Rules, VisitList, learned_indices, visit_list
from rmab.ui import show, state
from rmab.ui.frame import go_to
from rmab.ui.records.upload import Upload, without_flags
from rmab.ui.widgets import bound, whole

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
    return visit_list(history, indices, Rules(budget, rest, absence, random / 100, seed))


def show_list(found: VisitList) -> None:
    for note in found.notes:
        show.text(without_flags(note))
    index = {"Index": st.column_config.NumberColumn(format="%.2f", help="What a visit is worth.")}
    shown = found.table.rename(columns=str.capitalize)
    st.dataframe(shown, hide_index=True, column_config=index, height="auto")
    with st.container(horizontal=True):
        show.download(found.table, "visit_list", "Download the list for Excel")
        if excel_would_retype(found.table["id"]):
            st.download_button(
                "Plain CSV, for other programs",
                partial(csv_text, found.table),
                "visit_list_plain.csv",
                on_click="ignore",
                type="tertiary",
                help='The Excel file writes an id such as 007 as ="007", so that Excel keeps it.',
            )


def model(upload: Upload, history: History, reading: Hashable, rules: Rules) -> None:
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
        show.text(_types_sentence(fit))
    if row.button("Use this model as the scenario", type="primary"):
        state.current().switch_to(fit.scenario(rules))
        go_to("Compare")
    st.warning("\n\n".join(map(show.escaped, fit.warnings)))
    show.chart(fit_chart(fit.table), "fit", "The fitted effect of a visit")
    show.caption(
        "The moves that a visit changes most.",
        "Bars are 95% intervals, which allow for not knowing who is of which type.",
    )
    group = st.selectbox("Probabilities for", fit.table["type"].unique(), width=220)
    show.table(Table(_by_row(fit.table[fit.table["type"] == group]), fit.table), "fitted_model")


def _types_sentence(fit: Fit) -> str:
    names, shares = fit.model.categories, fit.model.shares
    if names == (COHORT,):
        return "Everyone is modelled alike, as one type."
    parts = [f"{name} ({percent(share)})" for name, share in zip(names, shares, strict=True)]
    return (
        f"People fall into {counted(len(names), 'type')}, most responsive first: {joined(parts)}."
    )


def _by_row(table: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for (state_name, action), moves in table.groupby(["state", "action"], sort=False):
        thin = " (too few)" * bool(np.any(moves["too_little_data"]))
        row = {
            "From": state_name,
            "Visited": "yes" if action == "active" else "no",
            "Moves seen": f"{moves['out_of'].iloc[0]:,.0f}{thin}",
        }
        for move in moves.to_dict("records"):
            cell = "{probability:.2f} ({ci_low:.2f} to {ci_high:.2f}), n = {count:,.0f}"
            row[f"To {move['next_state']}"] = cell.format_map(move)
        rows.append(row)
    return pd.DataFrame(rows)
