"""The parts of the Compare page."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from rmab.analysis import coverage
from rmab.analysis.comparison import Comparison, View
from rmab.analysis.fairness import FloorCost, floor_runs
from rmab.charts.coverage import spread_chart, states_chart, visits_chart
from rmab.charts.rewards import reward_chart
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES
from rmab.solvers.ceiling import Ceiling
from rmab.text import description, findings, tables
from rmab.text.doubt import rests_on
from rmab.text.fairness import floor_finding
from rmab.ui import focus, show, state
from rmab.ui.live import Live, fits_a_page


def exploration_fix(scenario: Scenario) -> None:
    """Say so if WIQL hardly gets to use what it learns, and offer the fix."""
    slot = st.container()
    if not (warning := findings.exploration_warning(scenario)):
        return
    visitor, scale = state.current(), findings.quicker_exploration_scale(scenario)
    fixed = [
        choice.model_dump()
        | (
            {"exploration_scale": scale}
            if findings.final_exploration(scenario, choice) > 0.5
            else {}
        )
        for choice in visitor.scenario.policies
    ]
    with slot.container(horizontal=True, vertical_alignment="center"):
        st.warning(show.escaped(warning))
        st.button(f"Explore less (k = {scale})", on_click=lambda: visitor.edit(policies=fixed))


def reward_curves(comparison: Comparison, bound: Ceiling | None, glimpse: bool) -> None:
    """A glimpse is the chart alone, which a browser draws sooner."""
    words = comparison.scenario.model.words
    views: dict[View, str] = {
        "step": f"Per {words.step}",
        "average": "Running average",
        "cumulative": "Cumulative",
    }
    plot, alt = st.container(), "Each policy's reward over time, with 95% bands"
    if glimpse:
        with plot:
            show.chart(reward_chart(comparison), "rewards", alt)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        view = show.switch("Curve", views, "view")
        per_person = show.switch("Scale", {False: "Total", True: f"Per {words.arm}"}, "scale")
        if comparison.complete:
            show.download(comparison.curves(view, per_person), "curves")
    with plot:
        figure = reward_chart(comparison, view, per_person, bound.curve if bound else None)
        show.chart(figure, "rewards", alt)
    show.caption(
        "Bands are 95% intervals.",
        rests_on(comparison.scenario),
        findings.ceiling_note(bound, comparison.scenario.may_skip) if bound else None,
        findings.wiql_note(comparison.scenario),
        findings.pooled_note(comparison.scenario),
    )


def summary(comparison: Comparison) -> None:
    for note in filter(
        None, [findings.unused_note(comparison), *findings.model_notes(comparison.scenario)]
    ):
        st.info(show.escaped(note))
    notes = (
        tables.SUMMARY_KEY,
        findings.gain_share_note(comparison),
        rests_on(comparison.scenario),
    )
    show.table(tables.summary_table(comparison), "summary", *notes)


def one_policy(comparison: Comparison, live: Live) -> None:
    scenario, words = comparison.scenario, comparison.scenario.model.words
    show.section("Who is reached, and who is left out")
    focus.policy_picker(scenario, comparison.focus())
    label = comparison.focus().shown_as
    if scenario.builtin:
        show.caption(scenario.builtin.about)
    parts: dict[str, Callable[[Comparison, str], None]] = {
        "States over time": _states,
        f"Who gets the {words.actions}": _visits,
        "Who is left out": partial(_left_out, live),
    }
    show.tabs({title: partial(part, comparison, label) for title, part in parts.items()}, "detail")


def _states(comparison: Comparison, label: str) -> None:
    show.chart(states_chart(comparison, label), "states", "The share in each state over time")
    gap = "The gap at the top is those who have left." * any(comparison.scenario.dropout.values())
    show.footer(
        coverage.state_shares(comparison, label), "states", gap, rests_on(comparison.scenario)
    )


def _visits(comparison: Comparison, label: str) -> None:
    show.chart(visits_chart(comparison, label), "visits", "Visits by category and state")
    which = " and intervention" * comparison.scenario.model.payoff.several
    note = f"By category{which}, and by the state that each was in when picked."
    show.footer(
        coverage.visits_by_state(comparison, label), "visits", note, rests_on(comparison.scenario)
    )


def _floor(scenario: Scenario, choice: PolicyChoice, live: Live) -> None:
    runs = floor_runs(scenario, choice)
    if not (runs and fits_a_page(runs, "rmab report scenario.json --out report.html")):
        return
    if not (found := FloorCost.of(runs, live.outcome)):
        live.progress_bar("Trying a floor")
        return
    show.text(floor_finding(scenario, choice.shown_as, found))
    if found.below_floor and not scenario.fair_share:
        st.button("Use this floor", on_click=partial(state.current().edit, fair_share=found.floor))


def _left_out(live: Live, comparison: Comparison, label: str) -> None:
    with st.container():
        _floor(comparison.scenario, comparison.focus(), live)
    show.chart(spread_chart(comparison, label), "spread", "How many visits each person gets")
    note = "Over the whole run, by the category that each began in."
    show.table(
        tables.left_out_table(comparison, label), "left_out", note, rests_on(comparison.scenario)
    )


def background(scenario: Scenario) -> None:
    with st.expander("What the policies do"):
        chosen = dict.fromkeys(POLICIES[choice.name] for choice in scenario.policies)
        st.markdown(
            "\n".join(f"- **{policy.title}.** {description.about(policy)}" for policy in chosen)
        )
    if assumptions := description.assumptions(scenario):
        with st.expander("Our assumptions, which are not the paper's"):
            show.bullets(assumptions)
