"""Budgets for the simulator's scenario: a sweep over them, and the advice from it."""

from functools import partial

import streamlit as st

from rmab.budgets.scaling import scaled, simulated, stand_in
from rmab.budgets.sufficient import sufficient_budget
from rmab.budgets.sweep import Sweep, at_budget, budget_grid
from rmab.budgets.text.advice import budget_finding, scale_note
from rmab.budgets.text.measured import measured_finding
from rmab.comparison.comparison import Source, gather
from rmab.comparison.text import description
from rmab.comparison.text.doubt import intervals_note
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.ui import downloads, focus, show
from rmab.ui.budget import measured, sweep_parts
from rmab.ui.live import Live, fits_a_page
from rmab.ui.widgets import inside


def draw(scenario: Scenario, live: Live) -> None:
    if scenario.contradicted:
        show.finding(measured_finding(scenario))
        measured.draw(scenario)
    else:
        _sweep(scenario, live)


def _enough_for(scenario: Scenario, grid: list[int], choice: PolicyChoice, source: Source) -> None:
    """Ask for one policy's runs alone, so that its sweep is refined while the others' run."""
    alone = Sweep.over(scenario.with_changes(policies=[choice]), grid, scaled(source))
    sufficient_budget(alone, choice, scenario.measure, scaled(source))


def _sweep(scenario: Scenario, live: Live) -> None:
    source, measure = scaled(live.outcome), scenario.measure
    answer, plot = st.container(), st.container()
    controls = st.container(horizontal=True, vertical_alignment="center")
    with controls:
        focus.outcome_picker(scenario)
        options = st.popover("Policy and range", type="tertiary")
    picker = options.container()
    with options:
        grid = budget_grid(scenario, sweep_parts.largest_budget(scenario))
    with answer:
        runs = simulated([at_budget(scenario, m) for m in grid])
        fits = fits_a_page(runs, sweep_parts.command(grid))
    if fits:
        live.search(lambda runs: gather(scenario, scaled(runs)))
        present = gather(scenario, source)
        choice = present.focus() if present.complete else None
        with inside(picker):
            focus.policy_picker(scenario, choice)
        if choice:
            live.search(partial(_enough_for, scenario, grid, choice))
        sweep = Sweep.over(scenario, grid, source)
        enough = sufficient_budget(sweep, choice, measure, source) if choice else None
        with answer:
            if choice and enough:
                show.finding(budget_finding(enough, choice.shown_as, measure))
            else:
                live.progress_bar("Trying budgets")
            setting = description.setting(scenario, stand_in(scenario).trials)
            show.caption(setting, scale_note(scenario, brief=True), intervals_note(scenario))
        with plot:
            sweep_parts.curves(enough.sweep if enough else sweep, measure, live)
        if enough:
            downloads.offer(partial(enough.sweep.curves, measure), "budget_sweep")
        with st.container():
            if enough:
                sweep_parts.spend_less(scenario, enough)
        sweep_parts.details(sweep, choice, enough, live)
