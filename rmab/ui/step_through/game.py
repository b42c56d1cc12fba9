"""The class chooses whom to visit, against the policies, on the same draws."""

from dataclasses import dataclass, field

import numpy as np
import streamlit as st

from rmab.common.arrays import Array
from rmab.common.numbers import number
from rmab.common.phrases import counted, joined, listed
from rmab.comparison.text.description import policy_key
from rmab.comparison.text.indices import state_name
from rmab.model.scenario import Scenario
from rmab.teaching.charts.classroom import history_chart, people_chart
from rmab.teaching.classroom import VISITS, Frame, Game, class_scenario, play_game
from rmab.teaching.text.lessons import story
from rmab.ui import show

STEPS, ROUNDS = 12, 5  # the class plays the rounds, and may hand over the other steps
_FINISH = "The picks went to the states that you had picked most often."
_LUCK = "All meet the same luck, but one short game is noisy, so even OPT can lose."


@dataclass
class Play:
    """What the class has done. A click may arrive twice, or late, so each move checks first."""

    choices: list[list[int]] = field(default_factory=list)
    picked: list[int] = field(default_factory=list)  # for the coming step
    handed_over: bool = False

    @property
    def over(self) -> bool:
        return self.handed_over or len(self.choices) == STEPS

    def toggle(self, seat: int) -> None:
        """Pick or unpick a seat. One pick too many takes the place of the earliest."""
        if seat in self.picked:
            self.picked.remove(seat)
        else:
            self.picked = [*self.picked, seat][-VISITS:]

    def confirm(self) -> None:
        if len(self.picked) == VISITS and not self.over:
            self.choices.append(self.picked)
            self.picked = []

    def finish(self) -> None:
        self.handed_over = bool(self.choices)

    def undo(self) -> None:
        if self.handed_over:
            self.handed_over = False
        elif self.choices:
            self.picked = self.choices.pop()


def draw(scenario: Scenario) -> None:
    room = class_scenario(scenario, STEPS, st.session_state.get("group", 0))
    plays: dict[str, Play] = st.session_state.setdefault("games", {})
    play = plays.setdefault(room.world_key, Play())
    game = play_game(room, play.choices, play.handed_over)
    with st.container(gap="xxsmall"):
        show.text(story(room))
        show.finding(_result(game) if play.over else _question(room, len(play.choices) + 1))
    left, right = st.columns(2, gap="medium")
    with left:
        _controls(play)
        if play.over:
            _who_was_who(room, game, play)
        else:
            _people(room, game, play)
            show.caption(_last_picks(room, game.frames[-1]) if game.frames else _rules(room))
    with right:
        _scoreboard(game)
        if game.frames:
            show.chart(history_chart(room, game), "history", "Each person's states so far")
        show.caption(policy_key(room), _LUCK)


def _question(room: Scenario, step: int) -> str:
    words = room.model.words
    if step <= ROUNDS:
        return f"Round {step} of {ROUNDS}: which {VISITS} {words.arms} will you pick?"
    return f"Press Finish for me, or keep picking for {counted(STEPS + 1 - step, words.step)}."


def _result(game: Game) -> str:
    totals = {label: round(float(each[-1]), 1) for label, each in game.scores.items()}
    own = totals.pop("You")
    by_outcome = {
        "beat": [label for label, total in totals.items() if total < own],
        "tied with": [label for label, total in totals.items() if total == own],
        "lost to": [label for label, total in totals.items() if total > own],
    }
    said = [f"You {verb} {joined(labels)}." for verb, labels in by_outcome.items() if labels]
    return " ".join([f"Final score: {own:g} points.", *said])


def _scoreboard(game: Game) -> None:
    """Show everyone's points, the most first."""
    decimals = 0 if all(float(totals[-1]).is_integer() for totals in game.scores.values()) else 1
    ranked = sorted(game.scores.items(), key=lambda entry: -entry[1][-1])
    with st.container(
        border=True,
        horizontal=True,
        gap="xsmall",
        horizontal_alignment="distribute",
        key="scoreboard",
    ):
        for label, totals in ranked:
            points = number(totals[-1], decimals)
            if label == "You":
                label, points = ":primary[**You**]", f":primary[**{points}**]"
            st.metric(label, points, width="content")


def _controls(play: Play) -> None:
    """Draw the buttons above the people, so that they stay put, on a phone's first screen."""

    def new_group() -> None:
        st.session_state.update(group=st.session_state.get("group", 0) + 1, games={})

    is_time_to_finish = len(play.choices) >= ROUNDS and not play.picked
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            f"Go ({len(play.picked)} of {VISITS})",
            key="go",
            type="secondary" if is_time_to_finish else "primary",
            disabled=play.over or len(play.picked) != VISITS,
            on_click=play.confirm,
        )
        st.button(
            "Finish for me",
            type="primary" if is_time_to_finish else "secondary",
            disabled=play.over or not play.choices,
            on_click=play.finish,
        )
        st.button("Undo", on_click=play.undo, disabled=not play.choices)
        if play.over:
            st.button("New group", on_click=new_group)


def _people(room: Scenario, game: Game, play: Play) -> None:
    """A button for each person, under the name of their state."""
    for state in np.unique(game.states)[::-1]:
        with st.container(gap="xxsmall"):
            st.markdown(f"**{show.escaped(room.model.state_titles[state])}**")
            with st.container(horizontal=True, gap="xsmall"):
                for seat in np.flatnonzero(game.states == state).tolist():
                    is_picked = seat in play.picked
                    st.button(
                        f"**{seat + 1}**",
                        key=f"person {seat + 1}",
                        icon=f":material/{'check' if is_picked else 'person'}:",
                        type="primary" if is_picked else "secondary",
                        on_click=play.toggle,
                        args=[seat],
                    )


def _who_was_who(room: Scenario, game: Game, play: Play) -> None:
    if rest := len(game.frames) - len(play.choices):
        show.caption(f"The last {counted(rest, room.model.words.step)} ran without you.", _FINISH)
    show.text(
        f"In which states did picking help? Which {room.model.words.arms} gained most from it?"
    )
    if st.toggle("Show the answer", key=f"who was who {room.world_key}"):
        figure = people_chart(room, game.states, None, game.categories, "Category")
        show.chart(figure, "class", "Each person's last state and category")
        show.caption(room.builtin.about if room.builtin else None)


def _rules(room: Scenario) -> str:
    """Explain the rewards alone. How people respond is for the class to find out."""
    words, (resting, picked) = room.model.words, room.model.payoff.rewards

    def points(rewards: Array) -> str:
        names = (state_name(room.model, at).lower() for at in range(len(rewards)))
        return listed([f"{each:.2g} for {name}" for name, each in zip(names, rewards, strict=True)])

    if_picked = "" if (resting == picked).all() else f" If picked: {points(picked)}."
    return (
        f"Click {VISITS} {words.arms}, then Go. A round is one {words.step} of {STEPS}, and the "
        f"rest can be played for you. Points for each, every {words.step}: {points(resting)}."
        f"{if_picked}"
    )


def _last_picks(room: Scenario, frame: Frame) -> str:
    titles, said = room.model.state_titles, []
    for seat in np.flatnonzero(frame.picked):
        before, after = titles[frame.before[seat]], titles[frame.after[seat]]
        move = f"stayed in {after}" if before == after else f"went from {before} to {after}"
        said.append(f"{room.model.words.arm.capitalize()} {seat + 1} {move}.")
    return f"Your last picks: {' '.join(said)}"
