"""The Indices page, where an index depends on the steps since a contact or on the steps left."""

import pandas as pd
import streamlit as st

from rmab.comparison.by_clock import LEFT, SINCE, exact_by_group, learned_by_clock
from rmab.comparison.charts.indices import clock_chart
from rmab.comparison.text import by_clock, indices
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.ui import show
from rmab.ui.indices import learner_picker, state_picker
from rmab.ui.live import Live, fits_a_page

_LONGEST_WAIT = 26  # steps


def draw(scenario: Scenario, learners: list[PolicyChoice], live: Live) -> None:
    model, table, answer = scenario.model, exact_by_group(scenario), st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        choice = learner_picker(learners) if learners else None
        highest = table[table["state"].isin(model.states)].groupby("state")["exact"].mean().idxmax()
        prefix = "Last seen: " if scenario.on_contact else ""
        state = state_picker(model, model.states.index(str(highest)), prefix)
    shown, learning = _along_the_clock(scenario, table, model.states[state]), None
    with answer:
        show.finding(by_clock.clock_finding(scenario, shown, indices.state_name(model, state)))
    if choice and fits_a_page([scenario], "rmab run scenario.json --out results"):
        comparison = live.comparison(scenario)
        learned = learned_by_clock(comparison)
        if not comparison.complete:
            live.progress_bar()
        elif len(own := learned[learned["policy"] == choice.shown_as]):
            table, shown = learned, _along_the_clock(scenario, own, model.states[state])
            learning = (
                f"Solid lines are what {choice.shown_as} holds at the end, on average. It does not "
                "know who is in which category, which pulls them together."
            )
    clock, title = SINCE if scenario.on_contact else LEFT, indices.aim_title(model, "whittle")
    chart = clock_chart(shown, clock, by_clock.clock_title(scenario), title[0].upper() + title[1:])
    show.chart(chart, "indices", "The index against the clock, by category")
    show.footer(table, "indices", by_clock.clock_note(scenario), learning)


def _along_the_clock(scenario: Scenario, table: pd.DataFrame, state: str) -> pd.DataFrame:
    """One state's rows. With both clocks, they are for the most time left."""
    rows = table[table["state"] == state]
    if not scenario.on_contact:
        return rows
    rows = rows[rows[SINCE] <= _LONGEST_WAIT]
    return rows[rows[LEFT] == rows[LEFT].max()] if scenario.stay else rows
