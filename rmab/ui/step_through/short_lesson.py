"""A lesson in three beats: a question, a run and an answer."""

import streamlit as st

from rmab.comparison.charts.replay import replay_data
from rmab.comparison.comparison import titled
from rmab.comparison.text.description import policy_key
from rmab.comparison.text.diagonal import diagonal_note
from rmab.teaching.text.lessons import Lesson
from rmab.ui import menu, show, state
from rmab.ui.live import Live


def draw(lesson: Lesson, live: Live) -> None:
    visitor = state.current()
    scenario = lesson.scenario.with_changes(seed=visitor.scenario.seed)
    begun: set[str] = st.session_state.setdefault("begun lessons", set())
    with st.container(gap="xxsmall"):
        if lesson.question not in begun:  # afterwards, a projector needs the room
            show.text(lesson.setting)
        show.finding(lesson.question)
    if lesson.question not in begun:
        show.caption("Guess first, and then run it.")
        st.button("Run it", type="primary", on_click=begun.add, args=[lesson.question])
        return
    comparison = live.comparison(titled(scenario)).by(scenario.measure)
    with st.container():
        if answer := comparison.complete and lesson.answer(comparison, live.outcome):
            show.answer(answer, lesson.reason)
        else:
            live.progress_bar()
    show.live_chart(replay_data(comparison))
    show.caption(lesson.setting, policy_key(comparison.scenario), diagonal_note(scenario))
    if st.button("Change its settings in Compare", type="tertiary", icon=":material/tune:"):
        visitor.switch_to(scenario)
        menu.go_to("Compare")
