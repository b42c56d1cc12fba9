"""The settings that are always in view: who is in the programme, and for how long."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from rmab.comparison.text import description
from rmab.model.builtin import GROUPS
from rmab.model.edits import with_domain
from rmab.simulation.truth import MAX_GROUPS
from rmab.ui import show
from rmab.ui.presets import DEFAULT, PRESETS
from rmab.ui.state import State
from rmab.ui.widgets import bound, decimal, whole

_OWN = "own"
_SHORT_TITLE = 10
_PAPERS_CHANGE = 28 / 80


def setting(state: State, box: Callable[..., None], label: str, key: str, **options: Any) -> None:
    """Draw a box that shows one key of the draft, and edits it."""
    box(label, key, state.draft[key], lambda value: state.edit(**{key: value}), **options)


def preset(state: State) -> None:
    scenario = state.scenario
    bound(
        st.selectbox,
        "Preset",
        "preset",
        next((name for name, preset in PRESETS.items() if preset.runs_like(scenario)), None),
        lambda name: state.switch_to(PRESETS.get(name, state.scenario)),
        options=list(PRESETS),
        placeholder="Your own settings",
    )


def domain(state: State) -> None:
    scenario, own = state.scenario, state.own

    def switch(name: str) -> None:
        state.change_model(
            lambda: own if own and name == _OWN else with_domain(state.scenario, name)
        )

    titles = {
        name: f"{group}: {entry.title}"
        for group, entries in GROUPS.items()
        for name, entry in entries.items()
    }
    about = "Edit it on the Model page."
    if builtin := scenario.builtin:
        about = "\n\n".join(map(show.escaped, description.domain_notes(builtin)))
    bound(
        st.selectbox,
        "Domain",
        "domain",
        scenario.domain if isinstance(scenario.domain, str) else _OWN,
        switch,
        options=[*titles, _OWN] if own else list(titles),
        format_func=lambda name: titles.get(
            name, "Fitted to records" if own and own.fitted else "Your own model"
        ),
        help=about,
    )
    if builtin and scenario.domain != DEFAULT.domain:  # the first screen tells its own story
        show.caption(builtin.story)


def sizes(state: State) -> None:
    words = state.scenario.model.words
    labels = {"arms": f"{words.arms.capitalize()} (N)", "budget": f"{words.budget_title} (M)"}
    costs = description.intervention_costs(state.scenario.model.payoff)
    helps = {"budget": show.escaped(f"The most to spend: {costs}.")} if words.priced else {}
    for key, label in labels.items():
        _count(state, key, label, helps.get(key))


def length(state: State) -> None:
    _count(state, "steps", state.scenario.model.words.steps.capitalize())


def _count(state: State, key: str, label: str, why: str | None = None) -> None:
    step = 10 if state.draft[key] >= 50 else 1
    setting(state, whole, label, key, step=step, help=why)


def weights(
    state: State, key: str, names: Sequence[str], current: Mapping[str, float], **options: Any
) -> None:
    """A row of boxes for a key that maps names to numbers."""

    def set_entry(name: str, value: float) -> None:
        state.edit(**{key: {**(state.draft[key] or current), name: value}})

    model = state.scenario.model
    titles = dict(zip(names, names if key == "mix" else model.state_titles, strict=True))
    across = 3 if max(map(len, titles.values())) <= _SHORT_TITLE else 1
    for start in range(0, len(names), across):
        for column, name in zip(st.columns(min(across, len(names))), names[start:], strict=False):
            with column:
                label, edit = show.escaped(titles[name]), partial(set_entry, name)
                decimal(label, f"{key} {name}", current.get(name, 0), edit, **options)


def mix(state: State, head_counts: bool = True) -> None:
    scenario, names = state.scenario, state.scenario.model.categories
    with st.container(gap="xsmall"):
        why = "A category is a group who respond alike. 20, 20, 60 and 1, 1, 3 mean the same."
        st.markdown("Category mix", help=why)
        if 1 < len(names) <= MAX_GROUPS:
            usual = dict(zip(names, (100 * scenario.shares).round(2).tolist(), strict=True))
            weights(state, "mix", names, state.draft["mix"] or usual, step=5.0)
        if head_counts:
            show.caption(f"Head counts: {description.head_counts(scenario)}")


def behaviour(state: State) -> None:
    scenario, change, words = state.scenario, state.draft["change"], state.scenario.model.words
    if change:
        st.session_state["last change"] = (scenario.model.categories, change)

    def switch(chosen: str) -> None:
        steps = state.scenario.steps
        usual = {"after_step": round(steps * _PAPERS_CHANGE), "moves": None, "spread": 0}
        names, last = st.session_state.get("last change", ((), usual))
        still_fits = names == scenario.model.categories and last["after_step"] <= steps
        state.edit(change=None if chosen == "Static" else last if still_fits else usual)

    bound(
        st.segmented_control,
        "Behaviour",
        "behaviour",
        "Dynamic" if change else "Static",
        switch,
        options=["Static", "Dynamic"],
        required=True,
        width="stretch",
        disabled=len(scenario.model.categories) == 1,
        help="Dynamic moves people between categories part-way, and the learners are not told. "
        "It needs two categories or more.",
    )
    if not change:
        return

    def part(key: str) -> Callable[[int], None]:
        return lambda value: state.edit(change=(state.draft["change"] or change) | {key: value})

    whole(f"Changes after {words.step}", "after_step", change["after_step"], part("after_step"))
    whole(f"Spread over further {words.steps}", "spread", change["spread"], part("spread"))
    if scenario.change:
        show.caption(f"Then {description.shifts(scenario)}.")
