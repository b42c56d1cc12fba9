"""Sweep: every policy at every budget. With no records open, Budget shows the same."""

from rmab.ui.budget import forecast
from rmab.ui.frame import page

with page("Sweep") as (scenario, live):
    forecast.draw(scenario, live)
