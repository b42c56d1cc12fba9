"""Share: hand the scenario to someone else, or keep it."""

from rmab.ui import menu, share, show
from rmab.ui.frame import page

with page("Share") as (scenario, live):
    share.link()
    menu.side_link("Report", "For someone who only needs the answer, send the report")
    show.section("Scenario file")
    share.scenario_file()
    show.section("Pin and compare")
    share.pins(scenario, live)
