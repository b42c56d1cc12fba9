"""The sidebar: only the settings that affect the page. Each shows the draft, and edits it."""

import streamlit as st

from rmab.ui import downloads
from rmab.ui.sidebar import behaviour, cohort, policies, rules
from rmab.ui.state import State

_FOLDED = {
    "Programme rules": [rules.programme_rules, rules.sharing_and_spending],
    "Policy options": [policies.options],
    "More settings": [rules.probabilities, rules.start, rules.trials, rules.seed],
}


def everything(state: State) -> None:
    cohort.preset(state)
    cohort.domain(state)
    cohort.sizes(state)
    cohort.mix(state)
    behaviour.draw(state)
    cohort.length(state)
    policies.choice(state)
    for title, parts in _FOLDED.items():
        # Drawn only while open: their many boxes would slow every change of page.
        with (fold := st.expander(title, key=title, on_change="rerun")):
            for part in parts if fold.open else ():
                part(state)
    if state.token is None:
        st.info("This model is too large for a link. To keep or share it, save the file.")
        downloads.scenario_button(state.scenario, "sidebar")
