"""The lessons, in an order in which none gives away the next, and the way through them."""

import streamlit as st

from rmab.model.scenario import Scenario
from rmab.teaching.classroom import with_one_intervention
from rmab.teaching.text.lessons import BELT, HIDDEN, STAY
from rmab.ui import menu, show
from rmab.ui.live import Live
from rmab.ui.sidebar import cohort, rules
from rmab.ui.state import State
from rmab.ui.step_through import game, price, short_lesson, watch

_KEY = "activity"
_TITLES = {
    "choose": "You choose",
    "index": "What an index is",
    "watch": "Watch WIQL",
    "hidden": "Hidden states",
    "stay": "A limited stay",
    "conveyor": "The conveyor",
}
_SHORT = {"hidden": HIDDEN, "stay": STAY, "conveyor": BELT}


def picker() -> str:
    return show.switch("Lesson", _TITLES, _KEY)


def settings(state: State) -> None:
    if st.session_state.get(_KEY) in _SHORT:
        st.caption("This lesson has its own scenario. Another seed gives other luck.")
    else:
        cohort.domain(state)
        cohort.mix(state, head_counts=False)
    rules.seed(state)


def draw(name: str, scenario: Scenario, live: Live) -> None:
    if name in _SHORT:
        short_lesson.draw(_SHORT[name], live)
        return
    if name == "choose":
        game.draw(scenario)
    elif name == "index":
        price.draw(with_one_intervention(scenario))
    else:
        watch.draw(scenario, live)
    if (payoff := scenario.model.payoff).priced:
        show.caption(
            f"This lesson uses one intervention, {payoff.actions[payoff.dearest_action]}, at a "
            "cost of 1, as the paper does. Your scenario is not changed."
        )
    if scenario.has_clock:
        show.caption(
            "In this lesson every state is seen and nobody leaves, as in the paper. Your "
            "scenario is not changed."
        )


def lead_on(name: str) -> None:
    later = list(_TITLES)[list(_TITLES).index(name) + 1 :]

    def advance() -> None:
        st.session_state[_KEY] = later[0]
        menu.arrive_at_the_top()

    if later:
        menu.next_button(_TITLES[later[0]], key="next lesson", on_click=advance)
    elif menu.next_button("The paper's claims"):
        menu.go_to("Paper")
