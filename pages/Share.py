"""Share: hand the scenario, or the answer, to someone else."""

import streamlit as st

from rmab.ui import share, show
from rmab.ui.frame import messages, page

with page("Share") as (scenario, live):
    share.link()
    left, right = st.columns(2, gap="large")
    with left, messages():
        show.section("Report")
        share.report(live)
    with right:
        show.section("Scenario file")
        share.scenario_file()
    show.section("Pin and compare")
    share.pins(scenario, live)
