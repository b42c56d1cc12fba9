"""The parts of the Paper page."""

import pandas as pd
import streamlit as st

from rmab.comparison.comparison import Comparison
from rmab.comparison.text import description
from rmab.teaching.charts.claims import claims_chart
from rmab.teaching.experiments import EXPERIMENTS, OPENING, WINDOWS, Experiment
from rmab.teaching.text.claims import SMALL_LEAD_RULE, tally_finding, verdict_counts, verdict_table
from rmab.teaching.verdicts import Verdict
from rmab.ui import downloads, show, state
from rmab.ui.live import Live, is_cached
from rmab.ui.menu import go_to
from rmab.ui.widgets import bound

_BY_TITLE = {experiment.title: experiment for experiment in EXPERIMENTS}
_WINDOW_TITLES = {window: window.replace("_", " ").capitalize() for window in WINDOWS}
_COLOURS = {
    Verdict.HOLDS: "green",
    Verdict.FAILS: "red",
    Verdict.SMALL: "orange",
    Verdict.CLOSE: "gray",
}


def chosen() -> Experiment:
    return _BY_TITLE[st.session_state.get("chosen experiment", OPENING)]


def picker(_: state.State) -> None:
    def choose(title: str) -> None:
        st.session_state["chosen experiment"] = title

    bound(st.radio, "Experiment", "experiment", chosen().title, choose, options=list(_BY_TITLE))


def name(experiment: Experiment) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"The experiment: **{experiment.title}**", width="content")
        if st.button("Open in Compare"):
            state.current().switch_to(experiment.scenario)
            state.current().edit(outcome="reward")  # in which the claims are made
            go_to("Compare")


def result(experiment: Experiment, run: Comparison, verdicts: pd.DataFrame) -> None:
    left, right = st.columns([2, 3], gap="medium")
    with left:
        for row in verdicts.to_dict("records"):
            judged = {
                title: f":{_COLOURS[row[window]]}-badge[{row[window]}] "
                f":small[{show.escaped(row[f'{window}_evidence'])}]"
                for window, title in _WINDOW_TITLES.items()
            }
            lines = [f"{title}: {verdict}" for title, verdict in judged.items()]
            if len(alike := set(judged.values())) == 1:  # exact, or about the end alone
                lines = list(alike)
            st.markdown("  \n".join([f"**{show.escaped(row['claim'])}.**", *lines]))
    with right:
        alt = f"Reward in each tenth of the run, in {experiment.title}"
        show.chart(claims_chart(experiment, run), "claims", alt)
        scenario, words = run.scenario, run.scenario.model.words
        show.caption(
            f"Policies pick {scenario.budget:,} of {scenario.arms:,} {words.arms} a {words.step}.",
            "Each point is the mean over a tenth of the run, with its 95% band. The last tenth is "
            "shaded. The paper's claims are in reward, so this page is too.",
        )


def tally(live: Live) -> None:
    """Count the verdicts of the experiments that anyone has computed, or of all if asked."""
    show.section("All experiments")
    wants_all = st.session_state.get("all experiments", False)
    runs = [
        (each, each.run(live.outcome))
        for each in EXPERIMENTS
        if wants_all or all(is_cached(each.scenario, c) for c in each.scenario.policies)
    ]
    tables = [verdict_table(each, run) for each, run in runs if run.complete]
    with st.container():
        if len(tables) < len(runs):
            live.progress_bar()
    if not tables:
        return
    verdicts = pd.concat(tables)
    show.text(tally_finding(verdicts))
    if len(tables) > 1:
        counts = verdicts.groupby("experiment", sort=False)[list(WINDOWS)].agg(verdict_counts)
        shown = counts.rename(columns=_WINDOW_TITLES).reset_index(names="Experiment")
        st.table(shown, border="horizontal", hide_index=True)
    if len(runs) < len(EXPERIMENTS):
        st.button(
            "Compute all", on_click=lambda: st.session_state.update({"all experiments": True})
        )
    downloads.offer(verdicts, "verdicts")


def assumptions() -> None:
    sentences = (text for each in EXPERIMENTS for text in description.assumptions(each.scenario))
    with st.expander("How claims are judged, and what we assumed"):
        st.markdown(
            "Each experiment has 30 trials, in which all policies meet the same luck. A claim "
            "**holds** if every 95% interval of the paired differences is on its side of zero, and "
            f"**does not hold** if one is on the other side. {SMALL_LEAD_RULE} The evidence "
            "shown is the weakest comparison. A learner improves with time, so each claim is "
            "judged over the whole run and over its last tenth. The numerical examples run for "
            "1,000 steps, which is our choice. Your own scenario has no effect on this page."
        )
        show.bullets(list(dict.fromkeys(sentences)))
