"""The class chooses whom to visit, against the policies, on the same draws."""

import streamlit as st

from rmab.charts.classroom import history_chart, people_chart, score_chart
from rmab.model.scenario import Scenario
from rmab.phrases import joined, listed
from rmab.teaching.classroom import PEOPLE, VISITS, Game, class_scenario, play_game
from rmab.text.numbers import number
from rmab.ui import show

STEPS = 12


def draw(scenario: Scenario) -> None:
    room = class_scenario(scenario, STEPS, st.session_state.get("group", 0))
    games: dict[str, list[list[int]]] = st.session_state.setdefault("games", {})
    choices = games.setdefault(room.world_key, [])
    game, words = play_game(room, choices), room.model.words
    over = len(choices) == STEPS
    if over:
        show.finding(f"Final score: {_scores(game)}. Now see who was who.")
    else:
        so_far = f" So far: {_scores(game)}." if choices else " Their categories are hidden."
        show.finding(
            f"{words.step.capitalize()} {len(choices) + 1} of {STEPS}: pick {VISITS}.{so_far}"
        )
    captions, title = (
        (game.categories, "Category") if over else (["?"] * PEOPLE, "Category, hidden")
    )
    figure = people_chart(room, game.states, game.frames[-1] if choices else None, captions, title)
    show.chart(figure, "class", "Each person's state, and the last step's moves")
    _controls(choices, f"seats {room.world_key} {len(choices)}", over)
    show.caption(room.builtin.about if over and room.builtin else _stakes(room))
    if choices:
        left, right = st.columns(2, gap="medium")
        with left:
            show.chart(history_chart(room, game), "history", "Each person's states so far")
        with right:
            show.chart(score_chart(room, game), "scores", "Your score against the policies")
        st.caption("All four meet the same luck. One short game is noisy, so OPT can lose.")


def _stakes(room: Scenario) -> str:
    """The rewards alone. How people respond is for the class to find out."""
    pay = zip(room.model.states, room.model.payoff.rewards[0], strict=True)
    return f"Each {room.model.words.arm} scores {listed([f'{r:.2g} in {s}' for s, r in pay])}."


def _scores(game: Game) -> str:
    whole = all(float(totals[-1]).is_integer() for totals in game.scores.values())
    ranked = sorted(game.scores.items(), key=lambda entry: -entry[1][-1])
    return joined([f"{label} {number(totals[-1], 0 if whole else 1)}" for label, totals in ranked])


def _controls(choices: list[list[int]], key: str, over: bool) -> None:
    def confirm() -> None:
        if len(seats := st.session_state.get(key, [])) == VISITS:
            choices.append([seat - 1 for seat in seats])
            del st.session_state[key]  # so that a double click plays one step

    def new_group() -> None:
        st.session_state.update(group=st.session_state.get("group", 0) + 1, games={})

    with st.container(horizontal=True, vertical_alignment="center"):
        if not over:
            seats = st.pills(
                f"Pick {VISITS}",
                range(1, PEOPLE + 1),
                selection_mode="multi",
                key=key,
                label_visibility="collapsed",
            )
            title = f"Go ({len(seats)} of {VISITS} picked)"
            st.button(
                title, key="go", type="primary", disabled=len(seats) != VISITS, on_click=confirm
            )
        st.button(
            "Undo", on_click=choices.__delitem__, args=[slice(-1, None)], disabled=not choices
        )
        st.button("New group", on_click=new_group)
