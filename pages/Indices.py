"""Indices: do the learners find the right people?"""

import streamlit as st

from rmab.analysis import findings, learned
from rmab.policies import POLICIES
from rmab.ui import compare, indices, show
from rmab.ui.frame import page
from rmab.ui.live import fits_a_page

with page("Indices") as (scenario, live):
    compare.exploration_fix(scenario)
    if not any(POLICIES[choice.name].learns for choice in scenario.policies):
        st.info("None of the chosen policies learns. Add WIQL or Pooled in the sidebar.")
    elif fits_a_page([scenario], "rmab run scenario.json --out results"):
        comparison = live.comparison(scenario)
        agreement = learned.rank_agreement(comparison) if comparison.complete else None
        if agreement is None:
            live.progress_bar()
        else:
            show.finding(findings.agreement_finding(scenario, agreement))
        show.caption(
            "An index scores what acting on someone is worth. The highest are picked.",
            findings.pooled_note(scenario),
        )
        if learned.traces(comparison):
            indices.over_time(comparison)
        if agreement is not None:
            indices.ranking(scenario, agreement)
            indices.scatter(comparison)
    indices.exact_table(scenario)
