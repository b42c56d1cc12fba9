"""Static or dynamic behaviour: when it changes, and who becomes what."""

from functools import partial
from itertools import permutations
from typing import Any

import streamlit as st

from rmab.comparison.text import description
from rmab.simulation.truth import MAX_GROUPS
from rmab.ui import show
from rmab.ui.state import State
from rmab.ui.widgets import bound, decimal, inside, whole

Move = dict[str, Any]

_PAPERS_CHANGE = 28 / 80
_MOST_MOVES = 12
_NAME_WIDTH, _PERCENT_WIDTH = 190, 80


def draw(state: State) -> None:
    scenario, change, words = state.scenario, state.draft["change"], state.scenario.model.words
    if change:
        st.session_state["last change"] = (scenario.model.categories, change)
    bound(
        st.segmented_control,
        "Behaviour",
        "behaviour",
        "Dynamic" if change else "Static",
        partial(_switch, state),
        options=["Static", "Dynamic"],
        required=True,
        width="stretch",
        disabled=len(scenario.model.categories) == 1,
        help="Dynamic moves people between categories part-way, and the learners are not told. "
        "It needs two categories or more.",
    )
    if not change:
        return
    titles = {
        "after_step": f"Changes after {words.step}",
        "spread": f"Spread over further {words.steps}",
    }
    for key, title in titles.items():
        whole(title, key, change[key], partial(_set, state, key))
    if scenario.change:
        show.caption(f"Then {description.shifts(scenario)}.")
    if 1 < len(scenario.model.categories) <= MAX_GROUPS and len(_moves(state)) <= _MOST_MOVES:
        with inside(st.popover("Who becomes what", width="stretch")):
            _editor(state)


def _switch(state: State, chosen: str) -> None:
    steps = state.scenario.steps
    usual = {"after_step": round(steps * _PAPERS_CHANGE), "moves": None, "spread": 0}
    names, last = st.session_state.get("last change", ((), usual))
    still_fits = names == state.scenario.model.categories and last["after_step"] <= steps
    state.edit(change=None if chosen == "Static" else last if still_fits else usual)


def _set(state: State, key: str, value: object) -> None:
    if change := state.draft["change"]:
        state.edit(change=change | {key: value})


def _moves(state: State) -> list[Move]:
    """The draft's moves, with the domain's usual ones spelled out."""
    change, names = state.draft["change"], state.scenario.model.categories
    if change and change["moves"] is not None:
        return [dict(move) for move in change["moves"]]
    shifts = state.scenario.shifts
    return [{"from": names[a], "to": names[b], "share": float(share)} for a, b, share in shifts]


def _editor(state: State) -> None:
    model, moves = state.scenario.model, _moves(state)

    def set_part(at: int, key: str, value: Any) -> None:
        edited = _moves(state)
        for move in edited[at : at + 1]:  # it may have gone since it was drawn
            move[key] = value / 100 if key == "share" else value
        _set(state, "moves", edited)

    names = {"options": model.categories, "format_func": model.category_title, "width": _NAME_WIDTH}
    for at, move in enumerate(moves):
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            edit, box = partial(set_part, at, "share"), {"step": 10.0, "width": _PERCENT_WIDTH}
            decimal("This %", f"move {at} share", round(100 * move["share"], 2), edit, **box)
            for key, label in (("from", "of category"), ("to", "becomes")):
                edit = partial(set_part, at, key)
                bound(st.selectbox, label, f"move {at} {key}", move[key], edit, **names)
            without = partial(_set, state, "moves", moves[:at] + moves[at + 1 :])
            st.button("Remove", key=f"remove move {at}", type="tertiary", on_click=without)
    with st.container(horizontal=True):
        more = partial(_set, state, "moves", [*moves, _new_move(model.categories, moves)])
        st.button("Add a move", on_click=more, disabled=len(moves) >= _MOST_MOVES)
        st.button(
            "Back to the usual change",
            on_click=partial(_set, state, "moves", None),
            disabled=state.draft["change"]["moves"] is None,
        )
    if state.problem:
        st.error(show.escaped(state.problem))


def _new_move(names: tuple[str, ...], moves: list[Move]) -> Move:
    """Start a move that changes nothing yet, between two categories that have none."""
    taken = {(move["from"], move["to"]) for move in moves}
    source, target = min(permutations(names, 2), key=lambda pair: pair in taken)
    return {"from": source, "to": target, "share": 0.0}
