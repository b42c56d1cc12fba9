"""The parts of the Paper page."""

import pandas as pd
import streamlit as st

from rmab.analysis.comparison import Comparison, View
from rmab.charts.rewards import reward_chart
from rmab.phrases import counted
from rmab.teaching.experiments import EXPERIMENTS, WINDOWS, Experiment
from rmab.teaching.verdicts import Verdict
from rmab.text import description
from rmab.text.claims import verdict_table
from rmab.ui import show, state
from rmab.ui.frame import go_to
from rmab.ui.live import Live, is_cached

_TALLIED = {Verdict.HOLDS: "confirmed", Verdict.FAILS: "not", Verdict.CLOSE: "too close"}
_COLOURS = {Verdict.HOLDS: "green", Verdict.FAILS: "red", Verdict.CLOSE: "gray"}


def requested() -> set[str]:
    titles: set[str] = st.session_state.setdefault("experiments", set())
    return titles


def runs(live: Live) -> dict[str, Comparison]:
    """Those that were asked for, and those that anyone has computed already."""
    return {
        each.title: each.run(live.outcome)
        for each in EXPERIMENTS
        if each.title in requested()
        or all(is_cached(each.scenario, c) for c in each.scenario.policies)
    }


def tally(verdicts: pd.DataFrame) -> str:
    whole, last = (
        ", ".join(
            f"{(verdicts[window] == verdict).sum()} {words}" for verdict, words in _TALLIED.items()
        )
        for window in WINDOWS
    )
    claims = counted(len(verdicts), "claim")
    return f"{claims} checked. Over the whole run: {whole}. In its last tenth: {last}."


def card(experiment: Experiment, run: Comparison | None) -> None:
    title = experiment.title
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(title, anchor=False)
            if run is None:
                st.button("Compute", key=f"compute {title}", on_click=requested().add, args=[title])
            if st.button("Open in Compare", key=f"open {title}"):
                state.current().switch_to(experiment.scenario)
                go_to("Compare")
        if run and run.complete:
            left, right = st.columns(2, gap="medium")
            with left:
                for row in verdict_table(experiment, run).to_dict("records"):
                    lines = [f"**{show.escaped(row['claim'])}.**"] + [
                        f"{window.replace('_', ' ').capitalize()}: "
                        f":{_COLOURS[row[window]]}-badge[{row[window]}] "
                        f":small[{show.escaped(row[f'{window}_evidence'])}]"
                        for window in WINDOWS
                    ]
                    st.markdown("  \n".join(lines))
            with right:
                view: View = "average" if experiment.scenario.steps > 100 else "step"
                show.chart(
                    reward_chart(run, view, height=300), title, f"Reward over time in {title}"
                )
        else:
            show.bullets([f"{claim.text}." for claim in experiment.claims])
        show.caption("Computing." if run and not run.complete else None, experiment.caveat)


def assumptions() -> None:
    sentences = (text for each in EXPERIMENTS for text in description.assumptions(each.scenario))
    with st.expander("How claims are judged, and what we assumed"):
        st.markdown(
            "Each experiment has 30 trials, in which all policies meet the same luck. A claim "
            "**holds** if every 95% interval of the paired differences is on its side of zero, and "
            "**does not hold** if one is on the other side. The evidence shown is the weakest "
            "comparison. A learner improves with time, so each claim is judged over the whole run "
            "and over its last tenth. The numerical examples run for 1,000 steps, which is our "
            "choice. The sidebar has no effect on this page."
        )
        show.bullets(list(dict.fromkeys(sentences)))
