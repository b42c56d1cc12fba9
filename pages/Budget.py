"""Budget: how many visits are worth paying for?"""

import streamlit as st

from rmab.analysis import description
from rmab.analysis.budget.sweep import Sweep, at_budget, budget_grid
from rmab.ui import budget, plans, show
from rmab.ui.frame import page
from rmab.ui.live import fits_a_page

with page("Budget") as (scenario, live):
    answer = st.container()
    label, measure, largest = budget.controls(scenario)
    grid = budget_grid(scenario, largest)
    sweep = None
    if fits_a_page([at_budget(scenario, each) for each in grid], budget.command(grid, scenario)):
        sweep = Sweep.over(scenario, grid, live.outcome)
        with answer:
            if sweep.complete:
                show.finding(sweep.finding(label, measure))
            else:
                live.progress_bar("Trying budgets")
            show.caption(description.headline(scenario))
        budget.curves(sweep, measure, live)
    plans.named_budgets(scenario, label, live)
    if sweep and sweep.complete:
        budget.marginal(sweep, label, measure)
        budget.targets(sweep, label, measure, live)
        budget.assumptions(scenario, label, measure, live)
