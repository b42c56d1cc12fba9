"""The parts of the Indices page."""

import numpy as np
import pandas as pd
import streamlit as st

from rmab.analysis import exact, learned
from rmab.analysis.comparison import Comparison
from rmab.charts.indices import agreement_chart, index_chart, scatter_chart
from rmab.model.scenario import Scenario
from rmab.text import findings
from rmab.text.numbers import number
from rmab.text.tables import Table
from rmab.ui import show

_WHY_THEY_DIFFER = {
    "wiql": "**WIQL (the paper's method)** aims at the Q difference: what acting now is worth if "
    "all later actions are free. The Whittle index is the price at which acting is just worth it, "
    "when later actions cost that price too. The paper treats them as one, but they differ, and "
    "can rank states differently. WIQL also gets there slowly: its values start at 0, and each "
    "person has few steps to learn from.",
    "pooled": "**Pooled (this project's own method)** estimates the Whittle index itself. It looks "
    "only 10 to 20 steps ahead during the first 80, and hedges between types, so its early "
    "values are lower and closer together than the exact ones. The order is what counts.",
    "greedy": "**Greedy** estimates only the reward gained in the very next step.",
}


def over_time(comparison: Comparison) -> None:
    scenario, states = comparison.scenario, comparison.scenario.model.states
    most_telling = int(learned.exact_scores(scenario).mean(axis=0).argmax())
    key = f"index state {states}"
    state = st.selectbox("State", states, most_telling, key=key, width=240, persist_state="session")
    table = learned.over_time(comparison)
    figure = index_chart(scenario, table[table["state"] == state])
    show.chart(figure, "indices", "Learned and exact indices over time, for each category")
    show.footer(
        table,
        "learned_indices",
        "One panel for each category. Lines are the mean over a sample of "
        f"{scenario.model.words.arms}; bands hold the middle 80% of them.",
    )
    with st.expander("Why the learned and exact values differ"):
        names = dict.fromkeys(choice.name for choice in scenario.policies)
        for name in filter(_WHY_THEY_DIFFER.__contains__, names):
            st.markdown(_WHY_THEY_DIFFER[name])
        st.markdown("Every learner also needs to have seen a state under every action.")


def ranking(scenario: Scenario, agreement: pd.DataFrame) -> None:
    show.chart(agreement_chart(scenario, agreement), "agreement", "Agreement with OPT over time")
    show.footer(
        agreement,
        "rank_agreement",
        "Only the order decides who is picked. Pairs that OPT ranks alike are left out, and a "
        "learner's tie counts as half right.",
    )


def scatter(comparison: Comparison) -> None:
    scenario, traces = comparison.scenario, learned.traces(comparison)
    left, right = st.columns([1, 3], gap="medium")
    label = left.selectbox("Learner", list(traces), key="learner", persist_state="session")
    trace = traces[label]
    steps: list[int] = trace.steps[: trace.filled].tolist()
    step = steps[-1]
    if len(steps) > 1:
        title = scenario.model.words.step.capitalize()
        step = right.select_slider(title, steps, step, key=f"scatter step {steps}")
    points = learned.scatter(scenario, trace, steps.index(step))
    low, high = np.quantile(trace.scores, [0.001, 0.999])
    show.chart(scatter_chart(points, low, high), "scatter", "Learned against exact index")
    show.caption(f"One dot for each sampled {scenario.model.words.arm} and state.")


def exact_table(scenario: Scenario) -> None:
    show.section("The exact indices")
    for note in findings.model_notes(scenario):
        st.info(show.escaped(note))
    data, several = exact.exact_table(scenario.model), scenario.model.payoff.several
    shown = {
        "Category": data["category"],
        "State": data["state"],
        **({"Intervention": data["intervention"], "Cost": data["cost"]} if several else {}),
        "Worth per unit of cost" if several else "Whittle index": [
            number(value, 3) or "none" for value in data["whittle"]
        ],
        "Q difference": [number(value, 3) for value in data["q_difference"]],
        "Indexable": np.where(data["indexable"], "yes", "no"),
    }
    show.table(
        Table(pd.DataFrame(shown), data), "exact_indices", findings.index_unit_note(scenario.model)
    )
