"""Budget: how much is worth spending, and on what?"""

import streamlit as st

from rmab.analysis.budget.bend import find_bend
from rmab.analysis.budget.scaling import scaled, simulated, stand_in
from rmab.analysis.budget.sweep import Sweep, at_budget, budget_grid
from rmab.analysis.comparison import gather
from rmab.text import description
from rmab.text.budget import budget_finding, budget_question, scale_note
from rmab.ui import focus, show
from rmab.ui.budget import named_budgets, sweep_parts
from rmab.ui.frame import page
from rmab.ui.live import fits_a_page

with page("Budget") as (scenario, live):
    answer, source, measure = st.container(), scaled(live.outcome), scenario.measure
    controls = st.container(horizontal=True)
    picker = controls.container(width="content")
    with controls:
        focus.outcome_picker(scenario)
        grid = budget_grid(scenario, sweep_parts.largest_budget(scenario))
    if fits_a_page(simulated([at_budget(scenario, m) for m in grid]), sweep_parts.command(grid)):
        present = gather(scenario, source)
        choice = present.focus() if present.complete else None
        with picker:
            focus.policy_picker(scenario, choice)
        sweep = Sweep.over(scenario, grid, source)
        bend = find_bend(sweep, choice, measure, source) if choice else None
        with answer:
            if choice and bend:
                show.finding(budget_finding(bend, choice.shown_as, measure))
            else:
                live.progress_bar("Trying budgets")
            headline = description.headline(scenario, stand_in(scenario).trials)
            show.caption(headline, scale_note(scenario))
            if bend:
                sweep_parts.spend_less(scenario, bend)
        sweep_parts.curves(bend.sweep if bend else sweep, measure, live)
        advisable = choice and bend and not budget_question(bend, choice.shown_as, measure)
        with st.container():
            if choice and advisable and scenario.model.payoff.several:
                sweep_parts.split(scenario, grid, choice, live)
        named_budgets.draw(scenario, choice, live)
        if choice and bend and advisable:
            sweep_parts.marginal(bend, choice.shown_as, measure)
            sweep_parts.targets(sweep, choice.shown_as, measure, live)
            sweep_parts.assumptions(scenario, choice.shown_as, measure, live)
