"""Step through: three activities for a class."""

from rmab.teaching.classroom import with_one_intervention
from rmab.ui import show
from rmab.ui.frame import page
from rmab.ui.step_through import game, price, watch

ACTIVITIES = {"watch": "Watch WIQL", "choose": "You choose", "index": "What an index is"}

with page("Step through") as (scenario, live):
    activity = show.switch("Activity", ACTIVITIES, "activity")
    if (payoff := scenario.model.payoff).priced:
        show.caption(
            f"These activities use one intervention, {payoff.actions[payoff.dearest_action]}, at a "
            "cost of 1, as the paper does. Your scenario is not changed."
        )
    if activity == "watch":
        watch.draw(scenario, live)
    elif activity == "choose":
        game.draw(scenario)
    else:
        price.draw(with_one_intervention(scenario))
