"""Step through: three activities for a class, in an order in which none gives away the next."""

from rmab.teaching.classroom import with_one_intervention
from rmab.ui import show
from rmab.ui.frame import page
from rmab.ui.step_through import game, price, watch

ACTIVITIES = {"choose": "You choose", "index": "What an index is", "watch": "Watch WIQL"}

with page("Step through") as (scenario, live):
    activity = show.switch("Activity", ACTIVITIES, "activity")
    if activity == "choose":
        game.draw(scenario)
    elif activity == "index":
        price.draw(with_one_intervention(scenario))
    else:
        watch.draw(scenario, live)
    if (payoff := scenario.model.payoff).priced:
        show.caption(
            f"These activities use one intervention, {payoff.actions[payoff.dearest_action]}, at a "
            "cost of 1, as the paper does. Your scenario is not changed."
        )
    if scenario.has_clock:
        show.caption(
            "In these activities every state is seen and nobody leaves, as in the paper. Your "
            "scenario is not changed."
        )
