"""The sidebar, the same on every page. Each widget shows the draft, and edits it."""

import streamlit as st

from rmab.ui import show
from rmab.ui.sidebar import cohort, policies, rules
from rmab.ui.state import State

_FOLDED = {
    "Programme rules": [rules.programme_rules, rules.sharing_and_spending],
    "Policy options": [policies.options],
    "Probabilities and start": [rules.probabilities, rules.start],
    "Trials and seed": [rules.trials_and_seed],
}


def draw(state: State) -> None:
    cohort.preset_and_domain(state)
    cohort.sizes(state)
    cohort.mix(state)
    cohort.behaviour(state)
    policies.choice(state)
    for title, parts in _FOLDED.items():
        # Drawn only while open: their many boxes would slow every change of page.
        with (fold := st.expander(title, key=title, on_change="rerun")):
            for part in parts if fold.open else ():
                part(state)
    if state.token is None:
        st.info("This model is too large for a link. To keep or share it, save the file.")
        show.scenario_download(state.scenario, "sidebar")
