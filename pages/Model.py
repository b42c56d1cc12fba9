"""Model: edit the states, rewards, categories, interventions and probabilities."""

import streamlit as st

from rmab.common.errors import InputError
from rmab.common.phrases import counted, joined
from rmab.comparison.charts.diagram import state_diagram
from rmab.comparison.text.doubt import edit_note
from rmab.model.edits import with_edited_model
from rmab.simulation.loading import checked_scenario, with_able_policies
from rmab.ui import show, state
from rmab.ui.frame import page
from rmab.ui.menu import go_to
from rmab.ui.model import editor
from rmab.ui.set_aside import SetAside

with page("Model") as (scenario, _):
    visitor, editing = state.current(), editor.current(scenario)
    top = st.container()
    editor.name_and_timing(editing)
    left, right = st.columns([3, 2], gap="medium")
    table, hint = st.columns([3, 2], gap="medium", vertical_alignment="center")
    with table:  # first, as their names head the columns of rewards
        editor.interventions(editing)
    hint.caption(
        "Each person gets at most one in a step. With several, or a cost above 1, the budget is "
        "in units of cost. A new one starts as a copy of the last."
    )
    with left:
        editor.states(editing)
    with right:
        editor.categories(editing)

    show.section("How each category moves")
    category, action = editor.choose_matrices(editing)
    beside_tables = st.container()
    left, right = st.columns(2, gap="medium")
    with left:
        editor.matrices(editing, category, action)
    draft = editing.draft
    with right:
        st.graphviz_chart(state_diagram(draft.model(), category, action), alt="The state diagram")
        picked = f"with {draft.actions[action]}" if len(draft.interventions) > 1 else "if picked"
        show.caption(
            f"Dashed grey: if not picked. Bold blue: {picked}. Solid grey: either way. "
            "The least likely moves are left out."
        )

    edited = None
    try:
        built = with_edited_model(visitor.scenario, draft.document(), draft.renames())
        edited = checked_scenario(with_able_policies(built))
    except InputError as error:
        for place in (top, beside_tables):
            place.error(show.escaped(error.worded(state.labelled)), title="Not valid yet")
    with top:
        counts = [
            counted(len(draft.states), "state"),
            counted(len(draft.categories), "category", "categories"),
            counted(len(draft.interventions), "intervention"),
        ]
        size = joined(counts if len(draft.interventions) > 1 else counts[:2])
        if edited:
            use = (
                "Your edits are valid, and not yet in use." if editing.edited else "Edit any cell."
            )
            show.finding(f"{draft.name} has {size}. {use}")
        if edited and (note := edit_note(scenario, edited)):
            (st.info if edited.refits else st.warning)(note)
        if edited and (note := SetAside.between(visitor.scenario, edited).notice):
            st.info(show.escaped(note))
        if scenario.builtin and not editing.edited:
            show.caption(scenario.builtin.about)
        with st.container(horizontal=True):
            ready = edited is not None and editing.edited
            if st.button("Use this model", type="primary", disabled=not ready) and edited:
                visitor.change_model(lambda: built)
                editing.edited = False
                go_to("Compare")
            editor.start_from(editing, scenario)
