"""The sidebar, the same on every page. Each widget shows the draft, and edits it."""

import streamlit as st

from rmab.ui import show
from rmab.ui.sidebar import cohort, policies, rules
from rmab.ui.state import State


def draw(state: State) -> None:
    cohort.preset_and_domain(state)
    cohort.sizes(state)
    cohort.mix(state)
    cohort.behaviour(state)
    policies.choice(state)
    with st.expander("Programme rules"):
        rules.programme_rules(state)
    with st.expander("Policy options"):
        policies.options(state)
    with st.expander("Probabilities and start"):
        rules.probabilities(state)
        rules.start(state)
    with st.expander("Trials and seed"):
        rules.trials_and_seed(state)
    if state.token is None:
        st.info("This model is too large for a link. To keep or share it, save the file.")
        show.scenario_download(state.scenario, "sidebar")
