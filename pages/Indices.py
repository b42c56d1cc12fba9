"""Indices: do the learners find the right people?"""

from functools import partial

import streamlit as st

from rmab.analysis import learned
from rmab.policies import POLICIES
from rmab.text import findings
from rmab.ui import compare, indices, show
from rmab.ui.frame import page
from rmab.ui.live import fits_a_page

with page("Indices") as (scenario, live):
    compare.exploration_fix(scenario)
    if not any(POLICIES[choice.name].learns for choice in scenario.policies):
        learners = "Pooled" if scenario.model.payoff.several else "WIQL or Pooled"
        st.info(f"None of the chosen policies learns. Add {learners} in the sidebar.")
    elif fits_a_page([scenario], "rmab run scenario.json --out results"):
        comparison = live.comparison(scenario)
        finished, agreement = comparison.complete, learned.rank_agreement(comparison)
        if finished:
            show.finding(findings.agreement_finding(scenario, agreement))
        else:
            live.progress_bar()
        show.caption(
            "An index scores what acting on someone is worth. The highest are picked.",
            "The charts show each person's best value for a unit of cost."
            * scenario.model.payoff.several,
            findings.pooled_note(scenario),
        )
        parts = {
            "Index over time": partial(indices.over_time, comparison),
            "Learned against exact": partial(indices.scatter, comparison),
            "Ranking against OPT's": partial(indices.ranking, scenario, agreement),
        }
        if learned.traces(comparison):
            show.tabs(parts, "index view")
    indices.exact_table(scenario)
