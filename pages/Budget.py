"""Budget: how many visits are worth paying for?"""

import streamlit as st

from rmab.analysis.budget.sweep import Sweep, at_budget, budget_grid
from rmab.text import description
from rmab.text.budget import budget_finding
from rmab.ui import show
from rmab.ui.budget import named_budgets, sweep_parts
from rmab.ui.frame import page
from rmab.ui.live import fits_a_page

with page("Budget") as (scenario, live):
    answer = st.container()
    label, measure, largest = sweep_parts.controls(scenario)
    grid = budget_grid(scenario, largest)
    sweep = None
    if fits_a_page([at_budget(scenario, each) for each in grid], sweep_parts.command(grid)):
        sweep = Sweep.over(scenario, grid, live.outcome)
        with answer:
            if sweep.complete:
                show.finding(budget_finding(sweep, label, measure))
            else:
                live.progress_bar("Trying budgets")
            show.caption(description.headline(scenario))
        sweep_parts.curves(sweep, measure, live)
    named_budgets.draw(scenario, label, live)
    if sweep and sweep.complete:
        sweep_parts.marginal(sweep, label, measure)
        sweep_parts.targets(sweep, label, measure, live)
        sweep_parts.assumptions(scenario, label, measure, live)
