"""Watching WIQL, one step at a time."""

import time
from dataclasses import dataclass

import pandas as pd
import streamlit as st

from rmab.common.numbers import number
from rmab.common.phrases import counted, joined
from rmab.common.shown_table import ShownTable
from rmab.model.scenario import Scenario
from rmab.teaching.charts.classroom import people_chart
from rmab.teaching.classroom import PEOPLE, VISITS, LessonStep, class_scenario, wiql_lesson
from rmab.ui import show
from rmab.ui.live import Live

STEPS = 60
_SECONDS_A_STEP = 1.5


@dataclass
class Player:
    position: int = 0  # steps shown so far
    playing: bool = False
    moved_at: float = 0.0

    def go(self, position: int, playing: bool = False) -> None:
        self.position = max(0, min(STEPS, position))
        self.playing, self.moved_at = playing and position < STEPS, time.monotonic()


def draw(scenario: Scenario, live: Live) -> None:
    room = class_scenario(scenario, STEPS, group=0)
    lesson, words = wiql_lesson(room), scenario.model.words
    player: Player = st.session_state.setdefault("player", Player())
    if player.playing and time.monotonic() - player.moved_at >= _SECONDS_A_STEP:
        player.go(player.position + 1, playing=True)
    if player.playing:
        live.again_after(_SECONDS_A_STEP / 3)

    step = lesson[player.position - 1] if player.position else None
    _buttons(player)
    if step:
        show.finding(_story(room, player.position, step))
    else:
        show.finding(
            f"WIQL knows nothing yet. How should it pick {VISITS} of these {PEOPLE} {words.arms}?"
        )
    states = step.frame.after if step else lesson[0].frame.before
    scores = [number(score, 1) for score in (step or lesson[0]).scores]
    title = "Score before the move: Q(s,1) − Q(s,0)"
    figure = people_chart(room, states, step.frame if step else None, scores, title)
    # Side by side, so that a projector shows the people and the formula together.
    left, right = st.columns([4, 3])
    with left:
        show.chart(figure, "people", "Each person's state, score and move")
    with right:
        if step:
            _update(room, step)
        else:
            show.text(
                f"For each {words.arm}, WIQL keeps a number Q(s,a): the worth of being picked "
                "(a = 1) or not (a = 0) in state s. All start at 0. Press Step."
            )
    if step:
        show.caption(
            f"WIQL as published: at {words.step} t it picks at random with chance ε = N / (N + t)."
        )


def _buttons(player: Player) -> None:
    at_start, at_end = player.position == 0, player.position == STEPS
    play = ("Pause", "pause", 0, False) if player.playing else ("Play", "play_arrow", 1, True)
    with st.container(horizontal=True, gap="xsmall"):
        for key, (title, icon, move, playing), disabled in (
            ("step", ("Step", "skip_next", 1, False), at_end),
            ("play", play, at_end),
            ("back", ("Back", "skip_previous", -1, False), at_start),
            ("reset", ("Reset", "restart_alt", -STEPS, False), at_start),
        ):
            st.button(
                title,
                key=f"player {key}",
                icon=f":material/{icon}:",
                type="primary" if key == "step" else "secondary",
                disabled=disabled,
                on_click=lambda by, on: player.go(player.position + by, on),
                args=[move, playing],
            )


def _story(room: Scenario, position: int, step: LessonStep) -> str:
    picked = joined([str(seat + 1) for seat in step.frame.picked.nonzero()[0]])
    how = (
        "explore, so it picks at random" if step.explored else "exploit, so it picks the top scores"
    )
    moved = int((step.frame.before != step.frame.after).sum())
    return (
        f"{room.model.words.step.capitalize()} {position}: ε = {step.epsilon:.2f}. The coin says "
        f"{how}: {picked}. Then {moved} of {PEOPLE} move."
    )


def _update(room: Scenario, step: LessonStep) -> None:
    person, names = room.model.words.arm.capitalize(), room.model.state_titles
    with st.container(horizontal=True, vertical_alignment="center"):
        seat = st.selectbox(
            "Whose Q update?",
            range(PEOPLE),
            format_func=lambda seat: f"{person} {seat + 1}",
            key="seat",
            label_visibility="collapsed",
            width=140,
            persist_state="session",
        )
        answered = st.toggle("Show the answer", key="new q")
    frame, update = step.frame, step.updates[seat]
    old, reward, future = (_term(x) for x in (update.old, update.reward, update.future))
    new = f"{update.new:.2f}" if answered else r"\;?"
    st.latex(
        r"\begin{aligned}"
        r"&Q(s,a) \leftarrow \\ &Q(s,a) + \alpha\,(r + \max Q(s',\cdot) - Q(s,a)) \\"
        rf"&= {old} + {update.rate:.3g}\,({reward} + {future} - {old}) \\"
        rf"&= \mathbf{{{new}}} \end{{aligned}}"
    )
    action = int(frame.picked[seat])
    show.text(
        f"{person} {seat + 1} was in s = {names[frame.before[seat]]}, was "
        f"{'picked' if action else 'not picked'} (a = {action}), ended in "
        f"s' = {names[frame.after[seat]]} and scored r = {update.reward:.3g}. This state and "
        f"action have been seen together c = {counted(update.count, 'time')}, so "
        f"α = 1/(c+1) = 1/{update.count + 1}."
    )
    passive, active = (step.q_after if answered else step.q_before)[seat].T.astype(float)
    values = pd.DataFrame({"Q(s,0)": passive, "Q(s,1)": active, "Score": active - passive}, names)
    shown = values.map(lambda value: number(value, 2))
    table = ShownTable(*(each.reset_index(names="State") for each in (shown, values)))
    show.table(table, "q_values", f"{'After' if answered else 'Before'} this update.")


def _term(value: float) -> str:
    return f"({value:.2f})" if value < 0 else f"{value:.2f}"
