"""The class chooses whom to visit, against the policies, on the same draws."""

from dataclasses import dataclass, field

import numpy as np
import streamlit as st

from rmab.common.numbers import number
from rmab.common.phrases import joined, listed
from rmab.model.scenario import Scenario
from rmab.teaching.charts.classroom import history_chart, people_chart, score_chart
from rmab.teaching.classroom import VISITS, Frame, Game, class_scenario, play_game
from rmab.ui import show

STEPS = 12
_RIVALS = (
    "Worst first always picks those in the worst state. WIQL and Greedy learn as they go. OPT "
    "knows how everyone responds. All meet the same luck, but one short game is noisy, so even "
    "OPT can lose."
)


@dataclass
class Play:
    """What the class has done. A click may arrive twice, or late, so each move checks first."""

    choices: list[list[int]] = field(default_factory=list)
    picked: list[int] = field(default_factory=list)  # for the coming step

    @property
    def over(self) -> bool:
        return len(self.choices) == STEPS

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

    def undo(self) -> None:
        if self.choices:
            self.picked = self.choices.pop()


def draw(scenario: Scenario) -> None:
    room = class_scenario(scenario, STEPS, st.session_state.get("group", 0))
    plays: dict[str, Play] = st.session_state.setdefault("games", {})
    play = plays.setdefault(room.world_key, Play())
    game, words = play_game(room, play.choices), room.model.words
    if play.over:
        show.finding(f"Final score: {_scores(game)}.")
    else:
        now = f"{words.step.capitalize()} {len(play.choices) + 1} of {STEPS}"
        show.finding(f"{now}: which {VISITS} {words.arms} will you pick?")
    _controls(play)
    left, right = st.columns(2, gap="medium")
    with left:
        if play.over:
            _who_was_who(room, game)
        else:
            _people(room, game, play)
            if game.frames:
                show.text(f"So far: {_scores(game)}.")
            show.caption(_last_picks(room, game.frames[-1]) if game.frames else _rules(room))
    with right:
        show.chart(history_chart(room, game), "history", "Each person's states so far")
    if game.frames:
        show.chart(score_chart(room, game), "scores", "Your score against the policies")
        st.caption(_RIVALS)


def _controls(play: Play) -> None:
    """Draw the buttons above the people, so that they stay put, on a phone's first screen."""

    def new_group() -> None:
        st.session_state.update(group=st.session_state.get("group", 0) + 1, games={})

    with st.container(horizontal=True, gap="xsmall"):
        if not play.over:
            st.button(
                f"Go ({len(play.picked)} of {VISITS} picked)",
                key="go",
                type="primary",
                disabled=len(play.picked) != VISITS,
                on_click=play.confirm,
            )
        st.button("Undo", on_click=play.undo, disabled=not play.choices)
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


def _who_was_who(room: Scenario, game: Game) -> None:
    show.text(
        f"In which states did picking help? Which {room.model.words.arms} gained most from it?"
    )
    if st.toggle("Show the answer", key=f"who was who {room.world_key}"):
        figure = people_chart(room, game.states, None, game.categories, "Category")
        show.chart(figure, "class", "Each person's last state and category")
        show.caption(room.builtin.about if room.builtin else None)


def _rules(room: Scenario) -> str:
    """Explain the rewards alone. How people respond is for the class to find out."""
    words = room.model.words
    pay = zip(room.model.state_titles, room.model.payoff.rewards[0], strict=True)
    return (
        f"Click {VISITS} {words.arms}, then Go. Points for each, every {words.step}: "
        f"{listed([f'{points:.2g} in {state}' for state, points in pay])}."
    )


def _last_picks(room: Scenario, frame: Frame) -> str:
    titles, said = room.model.state_titles, []
    for seat in np.flatnonzero(frame.picked):
        before, after = titles[frame.before[seat]], titles[frame.after[seat]]
        move = f"stayed in {after}" if before == after else f"went from {before} to {after}"
        said.append(f"{room.model.words.arm.capitalize()} {seat + 1} {move}.")
    return f"Your last picks: {' '.join(said)}"


def _scores(game: Game) -> str:
    whole = all(float(totals[-1]).is_integer() for totals in game.scores.values())
    ranked = sorted(game.scores.items(), key=lambda entry: -entry[1][-1])
    return joined([f"{label} {number(totals[-1], 0 if whole else 1)}" for label, totals in ranked])
