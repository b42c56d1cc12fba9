"""The parts of the Compare page."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from rmab.comparison import coverage
from rmab.comparison.aims import learning_curve
from rmab.comparison.charts.coverage import spread_chart, states_chart, visits_chart
from rmab.comparison.charts.replay import replay_data
from rmab.comparison.comparison import Comparison, View, has_a_choice
from rmab.comparison.fairness import FloorCost, floor_runs
from rmab.comparison.opt_gap import OptGap, may_fall_short
from rmab.comparison.recovery import can_be_judged, change_costs
from rmab.comparison.seeing import worth_of_seeing
from rmab.comparison.text import description, findings, indices, tables
from rmab.comparison.text.by_clock import seeing_finding
from rmab.comparison.text.diagonal import diagonal_note
from rmab.comparison.text.doubt import basis, intervals_note, rests_on
from rmab.comparison.text.fairness import floor_finding
from rmab.comparison.text.opt_gap import gap_note, offers_lp
from rmab.comparison.text.recovery import change_finding, change_note, cost_key
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES
from rmab.solvers.ceiling import Ceiling
from rmab.teaching.arrival import ARRIVAL, CHANGES, POINT
from rmab.ui import downloads, focus, show, state
from rmab.ui.live import Live, fits_a_page

_CEILING_KEY = "The ceiling is the most that spending this budget can earn, over the whole run."


def _is_arrival() -> bool:
    return state.current().scenario.runs_like(ARRIVAL)


def exploration_fix(scenario: Scenario) -> None:
    """Say so if WIQL hardly gets to use what it learns, and offer the fix."""
    slot = st.container()
    if _is_arrival():
        with slot:
            show.caption(CHANGES)
        return
    if not (warning := findings.exploration_warning(scenario)):
        return
    visitor, scale = state.current(), findings.quicker_exploration_scale(scenario)
    fixed = [choice.model_dump() for choice in visitor.scenario.policies]
    for entry, choice in zip(fixed, visitor.scenario.policies, strict=True):
        if findings.final_exploration(scenario, choice) > 0.5:
            entry["exploration_scale"] = scale
    with slot.container(horizontal=True, vertical_alignment="center"):
        st.warning(show.escaped(warning))
        st.button(f"Explore less (k = {scale})", on_click=lambda: visitor.edit(policies=fixed))


def headline(comparison: Comparison, live: Live) -> None:
    """Say which policy does best and, first, what any change of behaviour cost the learners."""
    scenario, costs = comparison.scenario, None
    is_dynamic = has_a_choice(scenario) and can_be_judged(scenario)
    if not comparison.complete:
        live.progress_bar()
    elif _is_arrival():
        show.finding(POINT)
        found, model = learning_curve(comparison, "WIQL"), scenario.model
        show.text(indices.headline(model, found, list(range(len(model.states)))))
    elif not is_dynamic or findings.open_finding(comparison):
        show.finding(findings.finding(comparison))
    elif costs := change_costs(scenario, live.outcome):
        show.finding(change_finding(scenario, costs))
    else:
        live.progress_bar("Trying without the change")
    show.caption(
        *((cost_key(costs), findings.finding(comparison)) if costs else ()),
        description.setting(scenario),
        *description.clock_notes(scenario),
        intervals_note(scenario),
    )


def pictures(comparison: Comparison, bound: Ceiling | None, glimpse: bool) -> None:
    """Draw both pictures and their controls. A glimpse is the pictures alone, which show sooner."""
    scenario, words = comparison.scenario, comparison.scenario.model.words
    views: dict[View, str] = {
        "step": f"Per {words.step}",
        "average": "Running average",
        "cumulative": "Cumulative",
    }
    plot = st.container()
    if glimpse:
        with plot:
            show.live_chart(replay_data(comparison))
        return
    ceiling = bound.curve if bound else None
    with st.container(gap="xxsmall"):
        show.caption(
            description.policy_key(scenario),
            None if ceiling is None else _CEILING_KEY,
        )
        if note := diagonal_note(scenario):
            show.caption(note)
    with st.container(horizontal=True, vertical_alignment="center"):
        focus.outcome_picker(scenario)
        with st.popover("Chart options", type="tertiary"):
            view = show.switch("Curve", views, "view")
            per_person = show.switch("Scale", {False: "Total", True: f"Per {words.arm}"}, "scale")
    if comparison.complete:
        downloads.offer(partial(comparison.curves, view, per_person), "curves")
    with plot:
        show.live_chart(replay_data(comparison, view, per_person, ceiling))


def what_more_could_give(comparison: Comparison, live: Live) -> None:
    """Say what seeing everyone would be worth, and whether OPT leaves much of the ceiling."""
    scenario, slot = comparison.scenario, st.container()
    with slot:
        if scenario.on_contact and has_a_choice(scenario):
            if gains := worth_of_seeing(scenario, live.outcome):
                show.text(seeing_finding(scenario, gains))
            else:
                live.progress_bar("Trying with every state seen")
    bound = live.ceiling(scenario) if may_fall_short(comparison) else None
    if not (gap := bound and OptGap.of(comparison, bound)):
        return
    if not offers_lp(scenario):
        slot.info(show.escaped(gap_note(scenario, gap)))
        return
    visitor, (note, offer) = state.current(), slot.columns([7, 1], vertical_alignment="center")
    note.info(show.escaped(gap_note(scenario, gap)))
    policies = [*visitor.draft["policies"], {"name": "lp"}]
    offer.button("Add LP", on_click=partial(visitor.edit, policies=policies), width="stretch")


def details(comparison: Comparison, bound: Ceiling | None, live: Live) -> None:
    scenario = comparison.scenario
    for note in filter(None, [findings.unused_note(comparison), *findings.model_notes(scenario)]):
        st.info(show.escaped(note))
    parts: dict[str, Callable[[], None]] = {
        "Ranking": partial(_ranking, comparison),
        "States over time": partial(_one_policy, _states, comparison),
        f"Who gets the {scenario.model.words.actions}": partial(_one_policy, _visits, comparison),
        "Who is left out": partial(_one_policy, partial(_left_out, live), comparison),
        "How to read this": partial(_background, scenario, bound),
    }
    show.tabs(parts, "detail")


def _ranking(comparison: Comparison) -> None:
    scenario = comparison.scenario
    why_no_share = findings.gain_share_note(comparison) if has_a_choice(scenario) else None
    has_share = comparison.gain_share(comparison.recommended())
    key = tables.SUMMARY_KEY if has_share else tables.END_KEY
    show.table(tables.summary_table(comparison), "summary", key, why_no_share, rests_on(scenario))


def _one_policy(part: Callable[[Comparison, str], None], comparison: Comparison) -> None:
    focus.policy_picker(comparison.scenario, choice := comparison.focus())
    part(comparison, choice.shown_as)


def _states(comparison: Comparison, label: str) -> None:
    scenario = comparison.scenario
    show.chart(states_chart(comparison, label), "states", "The share in each state over time")
    gap = "The gap at the top is those who have left." if any(scenario.dropout.values()) else None
    show.footer(coverage.state_shares(comparison, label), "states", gap, rests_on(scenario))


def _visits(comparison: Comparison, label: str) -> None:
    scenario = comparison.scenario
    show.chart(visits_chart(comparison, label), "visits", "Visits by category and state")
    which = " and intervention" if scenario.model.payoff.several else ""
    note = f"By category{which}, and by the state that each was in when picked."
    show.footer(coverage.visits_by_state(comparison, label), "visits", note, rests_on(scenario))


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


def _background(scenario: Scenario, bound: Ceiling | None) -> None:
    notes = [
        basis(scenario),
        " ".join(description.domain_notes(scenario.builtin)) if scenario.builtin else None,
        description.outcome_note(scenario),
        findings.ceiling_note(bound, scenario.may_skip) if bound else None,
        change_note(scenario) if scenario.change else None,
        findings.wiql_note(scenario),
        findings.pooled_note(scenario),
    ]
    st.markdown("**The figures**")
    show.bullets([note for note in notes if note])
    st.markdown("**The policies**")
    chosen = dict.fromkeys(POLICIES[choice.name] for choice in scenario.policies)
    show.bullets([f"{policy.title}: {description.about(policy)}" for policy in chosen])
    if assumptions := description.assumptions(scenario):
        st.markdown("**Our assumptions, which are not the paper's**")
        show.bullets(assumptions)
