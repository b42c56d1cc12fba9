"""The parts of the Indices page."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from rmab.common.numbers import number
from rmab.common.shown_table import ShownTable
from rmab.comparison import exact, learned
from rmab.comparison.aims import learning_curve
from rmab.comparison.charts.indices import agreement_chart, index_chart
from rmab.comparison.comparison import Comparison
from rmab.comparison.text import findings, indices, tables
from rmab.model.domain import Model
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.ui import compare, show
from rmab.ui.live import Live

_MOST_STATE_LINES = 5


def one_learner(comparison: Comparison, learners: list[PolicyChoice], live: Live) -> None:
    scenario, model = comparison.scenario, comparison.scenario.model
    with st.container(horizontal=True, vertical_alignment="center"):
        choice, states = learner_picker(learners), _states(scenario)
    label = choice.shown_as
    found = learning_curve(comparison, label) if label in learned.traces(comparison) else None
    with st.container(gap="xsmall"):
        if found and comparison.complete:
            show.finding(indices.headline(model, found, states))
            show.text(indices.agreement_finding(model, found))
        else:
            live.progress_bar()
        if choice.name == "wiql":
            compare.exploration_fix(scenario)
    if found:
        figure = index_chart(scenario, found, states)
        show.chart(figure, "indices", "What is learned over time, beside the exact values")
        note = indices.aim_note(scenario, choice, found.aim)
        own = findings.pooled_note(scenario) if choice.name == "pooled" else None
        if comparison.complete:
            show.footer(partial(learned.over_time, comparison), "learned_indices", note, own)


def learner_picker(learners: list[PolicyChoice]) -> PolicyChoice:
    """Let the visitor choose a learner. Pooled comes first, as it arrives soonest."""
    ordered = {c.shown_as: c for c in sorted(learners, key=lambda each: each.name != "pooled")}
    if len(ordered) == 1:
        return learners[0]
    titles = {label: show.escaped(label) for label in ordered}
    return ordered[show.switch("Learner", titles, f"learner {list(ordered)}")]


def _states(scenario: Scenario) -> list[int]:
    """The states to draw: all if everyone is alike, or else one that the visitor chooses."""
    model, every = scenario.model, list(range(len(scenario.model.states)))
    all_alike = np.count_nonzero(scenario.sizes) == 1 and not scenario.change
    if all_alike and len(every) <= _MOST_STATE_LINES:
        return every
    return [state_picker(model, int((scenario.shares @ learned.exact_scores(scenario)).argmax()))]


def state_picker(model: Model, first: int, prefix: str = "") -> int:
    names = [prefix + indices.state_name(model, each) for each in range(len(model.states))]
    return st.selectbox(
        "State",
        range(len(names)),
        first,
        format_func=names.__getitem__,
        key=f"index state {prefix}{model.states}",
        label_visibility="collapsed",
        width=260,
        persist_state="session",
    )


def details(comparison: Comparison) -> None:
    parts = {
        "Learned and exact": partial(_learned_table, comparison),
        "Every learner's ranking": partial(_ranking, comparison),
        "The model's indices": partial(exact_table, comparison.scenario),
    }
    show.tabs(parts, "index view")


def _learned_table(comparison: Comparison) -> None:
    scenario = comparison.scenario
    if not comparison.complete:
        show.caption("This follows once the run has finished.")
        return
    last = f"Each learner's mean index in {scenario.model.words.step} {scenario.steps:,}."
    show.table(
        tables.learned_table(comparison), "last_indices", last, *findings.model_notes(scenario)
    )


def _ranking(comparison: Comparison) -> None:
    agreement = learned.rank_agreement(comparison)
    figure = agreement_chart(comparison.scenario, agreement)
    show.chart(figure, "agreement", "Agreement with OPT over time")
    note = "Pairs that OPT ranks alike are left out, and a learner's tie counts as half right."
    show.footer(agreement, "rank_agreement", note, indices.RANKING_SCALE)


def exact_table(scenario: Scenario) -> None:
    for note in findings.model_notes(scenario):
        st.info(show.escaped(note))
    model = scenario.model
    data, several = exact.exact_table(model), model.payoff.several
    shown = {
        "Category": data["category"].map(model.category_title),
        "State": data["state"].map(dict(zip(model.states, model.state_titles, strict=True))),
        **({"Intervention": data["intervention"], "Cost": data["cost"]} if several else {}),
        "Worth per unit of cost" if several else "Whittle index": [
            number(value) or "none" for value in data["whittle"]
        ],
        "Q difference": [number(value) for value in data["q_difference"]],
    }
    show.table(
        ShownTable(pd.DataFrame(shown), data), "exact_indices", findings.index_unit_note(model)
    )
