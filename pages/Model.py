"""Model: edit the states, rewards, categories and probabilities."""

import streamlit as st

from rmab.charts.diagram import state_diagram
from rmab.errors import InputError
from rmab.model.edits import with_edited_model
from rmab.phrases import counted
from rmab.simulation.loading import checked_scenario
from rmab.text.doubt import edit_note
from rmab.ui import show, state
from rmab.ui.frame import go_to, page
from rmab.ui.model import editor

with page("Model") as (scenario, _):
    visitor, editing = state.current(), editor.current(scenario)
    top = st.container()
    editor.name_and_timing(editing)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        editor.states(editing)
    with right:
        editor.categories(editing)

    show.section("How each category moves")
    category = editor.choose_category(editing)
    beside_tables = st.container()
    left, right = st.columns(2, gap="medium")
    with left:
        editor.matrices(editing, category)
    draft = editing.draft
    with right:
        st.graphviz_chart(state_diagram(draft.model(), category), alt="The state diagram")
        st.caption(
            "Dashed grey: if not picked. Bold blue: if picked. Solid grey: either way. "
            "The least likely moves are left out."
        )

    edited = None
    try:
        edited = checked_scenario(
            with_edited_model(visitor.scenario, draft.document(), *draft.renames())
        )
    except InputError as error:
        for place in (top, beside_tables):
            place.error(show.escaped(error.worded(state.labelled)), title="Not valid yet")
    with top:
        size = (
            f"{counted(len(draft.states), 'state')} and "
            f"{counted(len(draft.categories), 'category', 'categories')}"
        )
        if edited:
            use = (
                "Your edits are valid, and not yet in use." if editing.edited else "Edit any cell."
            )
            show.finding(f"{draft.name} has {size}. {use}")
        if edited and (note := edit_note(scenario, edited)):
            (st.info if edited.refits else st.warning)(note)
        if scenario.builtin and not editing.edited:
            show.caption(scenario.builtin.about)
        with st.container(horizontal=True):
            ready = edited is not None and editing.edited
            if st.button("Use this model", type="primary", disabled=not ready) and edited:
                visitor.adopt(edited)
                editing.edited = False
                go_to("Compare")
            editor.start_from(editing, scenario)
