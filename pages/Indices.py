"""Indices: do the learners find the right people?"""

import streamlit as st

from rmab.policies import POLICIES
from rmab.ui import indices, indices_by_clock
from rmab.ui.frame import page
from rmab.ui.live import fits_a_page

with page("Indices") as (scenario, live):
    learners = [choice for choice in scenario.policies if POLICIES[choice.name].learns]
    if scenario.has_clock:
        indices_by_clock.draw(scenario, learners, live)
    elif learners and fits_a_page([scenario], "rmab run scenario.json --out results"):
        comparison = live.comparison(scenario)
        indices.one_learner(comparison, learners, live)
        indices.details(comparison)
    else:
        if not learners:
            able = "Pooled" if scenario.model.payoff.several else "WIQL or Pooled"
            st.info(f"None of the chosen policies learns. Add {able} in the sidebar.")
        indices.exact_table(scenario)
