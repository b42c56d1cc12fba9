"""Model: edit the states, rewards, categories and probabilities."""

import streamlit as st

from rmab.analysis.wording import counted
from rmab.charts.diagram import state_diagram
from rmab.model.edits import with_edited_model
from rmab.model.errors import InputError
from rmab.simulation.loading import runnable
from rmab.ui import editor, show, state
from rmab.ui.frame import go_to, page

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
        st.graphviz_chart(state_diagram(draft.domain(), category), alt="The state diagram")
        st.caption(
            "Dashed grey: if not picked. Bold blue: if picked. Solid grey: either way. "
            "The least likely moves are left out."
        )

    edited = None
    try:
        edited = runnable(with_edited_model(visitor.scenario, draft.document()))
    except InputError as error:
        for place in (top, beside_tables):
            place.error(show.escaped(str(error).removeprefix("domain: ")), title="Not valid yet")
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
        if scenario.builtin and not editing.edited:
            show.caption(scenario.builtin.about)
        with st.container(horizontal=True):
            ready = edited is not None and editing.edited
            if st.button("Use this model", type="primary", disabled=not ready) and edited:
                visitor.adopt(edited)
                editing.edited = False
                go_to("Compare")
            editor.start_from(editing, scenario)
