"""Paper: do the claims of Biswas et al. (2021) hold when we run its experiments?"""

import pandas as pd
import streamlit as st

from rmab.teaching.experiments import EXPERIMENTS
from rmab.text.claims import verdict_table
from rmab.ui import paper, show
from rmab.ui.frame import page

with page("Paper") as (_, live):
    runs = paper.runs(live)
    finished = [e for e in EXPERIMENTS if e.title in runs and runs[e.title].complete]
    verdicts = pd.concat([verdict_table(e, runs[e.title]) for e in finished]) if finished else None
    if len(finished) < len(runs):
        live.progress_bar()
    elif verdicts is None:
        show.finding("Do the paper's claims hold? Compute an experiment to find out.")
    else:
        show.finding(paper.tally(verdicts))
    st.caption(
        "Biswas, Aggarwal, Varakantham and Tambe, Learn to Intervene, IJCAI 2021. The paper leaves "
        "gaps that we had to fill, so a claim that fails here may fail because of our reading."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        titles = [experiment.title for experiment in EXPERIMENTS]
        if len(runs) < len(titles):
            st.button(
                "Compute all", type="primary", on_click=paper.requested().update, args=[titles]
            )
        if verdicts is not None:
            show.download(verdicts, "verdicts")
    paper.assumptions()
    for experiment in EXPERIMENTS:
        paper.card(experiment, runs.get(experiment.title))
