"""Step through: three activities for a class."""

from rmab.ui import show
from rmab.ui.frame import page
from rmab.ui.step_through import game, price, watch

ACTIVITIES = {"watch": "Watch WIQL", "choose": "You choose", "index": "What an index is"}

with page("Step through") as (scenario, live):
    activity = show.switch("Activity", ACTIVITIES, "activity")
    if activity == "watch":
        watch.draw(scenario, live)
    elif activity == "choose":
        game.draw(scenario)
    else:
        price.draw(scenario)
