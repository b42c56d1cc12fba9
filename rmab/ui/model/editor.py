"""The Model page's tables. Edits live in a draft until they are used, and outlast any mistake."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from rmab.common.phrases import joined
from rmab.model.builtin import DOMAINS, builtin_model
from rmab.model.domain import PLAIN_ACTIONS, state_titles
from rmab.model.limits import MAX_CATEGORIES, MAX_INTERVENTIONS, MAX_NAME_LENGTH, MAX_STATES
from rmab.model.scenario import Scenario
from rmab.ui import downloads, show
from rmab.ui.model.draft import Draft
from rmab.ui.widgets import bound

_TIMINGS = {"next": "The state it lands in", "current": "The state it starts in"}
_CURRENT = "current"
_PLAIN_REWARDS = {"passive": "Reward if not picked", "active": "Reward if picked"}
_PLAIN_MOVES = {"passive": "Passive: if not picked", "active": "Active: if picked"}


@dataclass
class Editor:
    draft: Draft
    origin: str  # the scenario's model when the draft was made
    mix: list[float]  # the sidebar's, when last looked at
    edited: bool = False
    revision: int = 0  # a new one rebuilds the grids, after a change of shape

    def change(self, how: Callable[[Draft], object]) -> None:
        how(self.draft)
        self.edited, self.revision = True, self.revision + 1


def current(scenario: Scenario) -> Editor:
    """The visitor's editor, which follows the sidebar's domain until something is edited."""
    editor: Editor | None = st.session_state.get("editor")
    origin, mix = f"{scenario.model.name} {scenario.model.digest}", scenario.shares.tolist()
    if editor is None or ((editor.origin, editor.mix) != (origin, mix) and not editor.edited):
        revision = editor.revision + 1 if editor else 0
        weights = scenario.shares * scenario.model.shares.sum()  # 1, 1, 1 reads better than thirds
        editor = Editor(Draft.of(scenario.model, weights), origin, mix, revision=revision)
        st.session_state["editor"] = editor
    elif editor.mix != mix and editor.draft.categories == list(scenario.model.categories):
        editor.draft.shares, editor.mix = scenario.shares.round(12), mix  # the later edit wins
        editor.revision += 1
    return editor


def has_unused_edits() -> bool:
    return "editor" in st.session_state and bool(st.session_state["editor"].edited)


def start_from(editor: Editor, scenario: Scenario) -> None:
    titles = {_CURRENT: "The current scenario"} | {name: d.title for name, d in DOMAINS.items()}
    with st.popover("Start again from"):
        for name, title in titles.items():
            if st.button(title, key=f"start from {name}", type="tertiary"):
                model = scenario.model if name == _CURRENT else builtin_model(name)
                editor.draft = Draft.of(
                    model, scenario.shares if name == _CURRENT else model.shares
                )
                editor.edited, editor.revision = name != _CURRENT, editor.revision + 1
                st.rerun()


def name_and_timing(editor: Editor) -> None:
    def set_field(name: str, value: object) -> None:
        setattr(editor.draft, name, value)
        editor.edited = True

    with st.container(horizontal=True, vertical_alignment="bottom"):
        name, rename = editor.draft.name, partial(set_field, "name")
        bound(st.text_input, "Name", "model name", name, rename, max_chars=MAX_NAME_LENGTH)
        bound(
            st.selectbox,
            "A step pays for",
            "model timing",
            editor.draft.timing,
            partial(set_field, "timing"),
            options=list(_TIMINGS),
            format_func=_TIMINGS.get,
        )
        bound(
            st.checkbox,
            "The states are levels",
            "model ordered",
            editor.draft.ordered,
            partial(set_field, "ordered"),
            help="Tick this if they are in order, and the steps up and down are much the same at "
            "every level. Pooled then learns many states faster. If that is not so, it does worse.",
        )


def states(editor: Editor) -> None:
    draft = editor.draft
    st.markdown("**States and rewards**")
    columns = {f"reward {at}": name for at, name in enumerate(draft.actions)}
    table = pd.DataFrame({"state": draft.states} | dict(zip(columns, draft.rewards, strict=True)))
    titles = {"state": "State"} | {
        key: _PLAIN_REWARDS.get(name, f"With {name}") for key, name in columns.items()
    }
    table = _grid(editor, "states", table, titles, str(draft.actions))
    draft.states, draft.rewards = _names(table["state"]), table[list(columns)].to_numpy(float).T
    named = state_titles(tuple(draft.states))
    meanings = [
        f"{name} is {title.lower()}" for name, title in zip(draft.states, named, strict=True)
    ]
    key = f"{joined(meanings)}." if list(named) != draft.states else None
    show.caption(key, "A reward is the points that a state earns. Policies aim for the most.")
    with st.container(horizontal=True, vertical_alignment="center"):
        full = len(draft.states) >= MAX_STATES
        st.button("Add a state", on_click=editor.change, args=[Draft.add_state], disabled=full)
        _remover(editor, draft.states, Draft.remove_state, "remove")
    headings = {k: n if n in PLAIN_ACTIONS else f"reward_{n}" for k, n in columns.items()}
    downloads.offer(table.rename(columns=headings), "model_states")


def interventions(editor: Editor) -> None:
    draft = editor.draft
    st.markdown("**Interventions and costs**")
    table = pd.DataFrame({"intervention": draft.interventions, "cost": draft.costs})
    table = _grid(editor, "interventions", table, {"intervention": "Intervention", "cost": "Cost"})
    draft.interventions, draft.costs = _names(table["intervention"]), np.array(table["cost"], float)
    with st.container(horizontal=True, vertical_alignment="center"):
        add = partial(editor.change, Draft.add_intervention)
        full = len(draft.interventions) >= MAX_INTERVENTIONS
        st.button("Add an intervention", on_click=add, disabled=full)
        _remover(editor, draft.interventions, Draft.remove_intervention, "remove intervention")
    downloads.offer(table, "model_interventions")


def _remover(editor: Editor, names: list[str], how: Callable[[Draft, int], None], key: str) -> None:
    def remove(position: int) -> None:
        editor.change(lambda draft: how(draft, position))

    with st.popover("Remove", disabled=len(names) == 1, key=key):
        for at, name in enumerate(names):
            st.button(
                show.escaped(name) or "Unnamed", key=f"{key} {at}", on_click=remove, args=[at]
            )


def categories(editor: Editor) -> None:
    draft = editor.draft
    st.markdown("**Categories**")
    table = pd.DataFrame({"category": draft.categories, "share": draft.shares})
    table = _grid(editor, "categories", table, {"category": "Category", "share": "Share"})
    draft.categories, draft.shares = _names(table["category"]), table["share"].to_numpy(float)
    downloads.offer(table, "model_categories")


def _position(label: str, names: list[str]) -> int:
    titles = [f"{at}. {name}" for at, name in enumerate(names, 1)]
    return titles.index(st.selectbox(label, titles, key=f"edited {label.lower()}", width=220))


def choose_matrices(editor: Editor) -> tuple[int, int]:
    """The category, and the action that is shown beside passive."""
    names, kinds = editor.draft.categories, editor.draft.interventions
    with st.container(horizontal=True, vertical_alignment="bottom"):
        category = _position("Category", names)
        copy = partial(Draft.copy_category, category=category)
        for title, how, disabled in (
            ("Copy it", copy, len(names) >= MAX_CATEGORIES),
            ("Remove it", partial(Draft.remove_category, category=category), len(names) == 1),
            ("Scale rows to sum to 1", Draft.scale_rows, False),
        ):
            st.button(title, on_click=editor.change, args=[how], disabled=disabled)
        return category, 1 + (_position("Intervention", kinds) if len(kinds) > 1 else 0)


def matrices(editor: Editor, category: int, shown: int) -> None:
    draft = editor.draft
    named = state_titles(tuple(draft.states))
    targets = {f"to {at}": f"To {state}" for at, state in enumerate(draft.states)}
    headings = dict(zip(targets, named, strict=True)) if list(named) != draft.states else targets
    for side, action in zip(PLAIN_ACTIONS, (0, shown), strict=True):
        name = draft.actions[action]
        st.markdown(f"**{show.escaped(_PLAIN_MOVES.get(name, f'With {name}'))}**")
        table = pd.DataFrame(draft.transitions[category, action], columns=list(targets))
        table.insert(0, "from", list(named))
        titles, subject = {"from": "From"} | headings, f"{category} {action} {draft.states}"
        table = _grid(editor, side, table, titles, subject, disabled=["from"])
        draft.transitions[category, action] = table[list(targets)].to_numpy(float)
        keyed = table.assign(**{"from": draft.states}).rename(columns=targets)
        downloads.offer(keyed, f"model_{side}")


def _grid(
    editor: Editor,
    name: str,
    table: pd.DataFrame,
    titles: dict[str, str],
    subject: str = "",
    **options: Any,
) -> pd.DataFrame:
    """Draw an editable grid. It holds edits as changes to its first table, so that is kept."""
    key, slot = f"grid {name} {editor.revision} {subject}", f"first table {name}"
    if key not in st.session_state or st.session_state.get(slot, ("",))[0] != key:
        st.session_state[slot] = (key, table.copy())  # before pandas 3, a view of the draft
    columns = {
        column: st.column_config.NumberColumn(title, format="plain", step=1e-9)
        if table[column].dtype.kind == "f"
        else st.column_config.TextColumn(title, max_chars=MAX_NAME_LENGTH)
        for column, title in titles.items()
    }
    first = st.session_state[slot][1]
    edited: pd.DataFrame = st.data_editor(
        first, hide_index=True, column_config=columns, key=key, **options
    )
    editor.edited |= not edited.equals(table)
    return edited


def _names(column: "pd.Series[str]") -> list[str]:
    return [name.strip() for name in column.fillna("")]
