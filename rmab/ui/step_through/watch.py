"""Watching WIQL, one step at a time."""

import time
from dataclasses import dataclass

import pandas as pd
import streamlit as st

from rmab.charts.classroom import people_chart
from rmab.model.scenario import Scenario
from rmab.phrases import counted, joined
from rmab.teaching.classroom import PEOPLE, VISITS, LessonStep, class_scenario, wiql_lesson
from rmab.text.numbers import number
from rmab.text.tables import Table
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
            f"WIQL may pick {VISITS} of these {PEOPLE} {words.arms}, and knows nothing yet."
        )
    states = step.frame.after if step else lesson[0].frame.before
    scores = [number(score, 2) for score in (step or lesson[0]).scores]
    title = "Score before the move: Q(s,1) − Q(s,0)"
    figure = people_chart(room, states, step.frame if step else None, scores, title)
    show.chart(figure, "people", "Each person's state, score and move")
    seat = st.segmented_control(
        f"Show the Q update of {words.arm}",
        range(1, PEOPLE + 1),
        default=1,
        required=True,
        key="seat",
        persist_state="session",
    )
    if step:
        _update(room, step, (seat or 1) - 1)
    show.caption(
        f"WIQL as published: at {words.step} t it picks at random with chance ε = N / (N + t).",
        "The domain, mix and seed are the sidebar's.",
    )


def _buttons(player: Player) -> None:
    at_start, at_end = player.position == 0, player.position == STEPS
    play = ("Pause", "pause", 0, False) if player.playing else ("Play", "play_arrow", 1, True)
    with st.container(horizontal=True):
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


def _update(room: Scenario, step: LessonStep, seat: int) -> None:
    frame, update, names = step.frame, step.updates[seat], room.model.states
    action = int(frame.picked[seat])
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show.text(
            f"{room.model.words.arm.capitalize()} {seat + 1} was in state "
            f"s = {names[frame.before[seat]]}, was {'picked' if action else 'not picked'} "
            f"(a = {action}), ended in s' = {names[frame.after[seat]]} and paid "
            f"r = {update.reward:.3g}. This state and action have been seen together "
            f"c = {counted(update.count, 'time')}, so α = 1/(c + 1) = 1/{update.count + 1}."
        )
        old, reward, future = (_term(x) for x in (update.old, update.reward, update.future))
        st.latex(
            r"\begin{aligned}"
            r"&Q(s,a) \leftarrow \\ &Q(s,a) + \alpha\,(r + \max Q(s',\cdot) - Q(s,a)) \\"
            rf"&= {old} + {update.rate:.3g}\,({reward} + {future} - {old}) \\"
            rf"&= \mathbf{{{update.new:.2f}}} \end{{aligned}}"
        )
    passive, active = step.q[seat].T.astype(float)
    values = pd.DataFrame({"Q(s,0)": passive, "Q(s,1)": active, "Score": active - passive}, names)
    shown = values.map(lambda value: number(value, 2))
    with right:
        show.table(
            Table(*(each.reset_index(names="State") for each in (shown, values))), "q_values"
        )


def _term(value: float) -> str:
    return f"({value:.2f})" if value < 0 else f"{value:.2f}"
