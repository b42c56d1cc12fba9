"""Paper: do the claims of Biswas et al. (2021) hold when we run its experiments?"""

import streamlit as st

from rmab.teaching.text.claims import finding, verdict_table
from rmab.ui import paper, show
from rmab.ui.frame import page

with page("Paper") as (_, live):
    answer = st.container()
    paper.name(experiment := paper.chosen())
    run = experiment.run(live.outcome)
    verdicts = verdict_table(experiment, run) if run.complete else None
    with answer:
        if verdicts is None:
            live.progress_bar()
        else:
            show.finding(finding(verdicts))
    with st.container():
        if verdicts is None:
            show.bullets([f"{claim.text}." for claim in experiment.claims])
        else:
            paper.result(experiment, run, verdicts)
    show.caption(
        "The paper is Biswas, Aggarwal, Varakantham and Tambe, Learn to Intervene, IJCAI 2021. It "
        "leaves gaps that we had to fill, so a claim may fail here because of our reading.",
        experiment.caveat,
    )
    paper.tally(live)
    paper.assumptions()
