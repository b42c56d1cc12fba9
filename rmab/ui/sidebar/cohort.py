"""The settings that are always in view: who is in the programme, and for how long."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from rmab.common.phrases import counted
from rmab.comparison.text import description
from rmab.model.builtin import GROUPS
from rmab.model.edits import with_domain
from rmab.model.mix import percentages, rebalanced
from rmab.simulation.truth import MAX_GROUPS
from rmab.ui import show
from rmab.ui.presets import DEFAULT, PRESETS
from rmab.ui.state import State
from rmab.ui.widgets import bound, decimal, whole

_OWN = "own"
_PERCENT_WIDTH = 72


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


def mix(state: State, head_counts: bool = True) -> None:
    scenario, model = state.scenario, state.scenario.model

    def set_share(name: str, percent: float) -> None:
        left, kept = st.session_state.get("typed mix", (None, []))
        now = percentages(state.scenario)
        kept = kept if left == now else []
        state.edit(mix=(new := rebalanced(now, name, percent, kept)))
        st.session_state["typed mix"] = new, list(dict.fromkeys([name, *kept]))

    counts = f"Head counts: {description.head_counts(scenario)}." if head_counts else ""
    why = f"A category is a group who respond alike. Change one, and others adjust. {counts}"
    with st.container(gap="xxsmall"):
        st.markdown(f":small[Category mix, in % of {model.words.arms}]", help=show.escaped(why))
        if not 1 < len(model.categories) <= MAX_GROUPS:
            count = counted(len(model.categories), "category", "categories")
            show.caption(f"This model has {count}. Edit that on the Model page.")
            return
        for name, percent in percentages(scenario).items():
            title = model.category_title(name)
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(show.escaped(title), width="stretch")
                box = {"step": 5.0, "max_value": 100.0, "label_visibility": "collapsed"}
                label, edit = f"{show.spoken(title)}, in %", partial(set_share, name)
                decimal(label, f"mix {name}", percent, edit, width=_PERCENT_WIDTH, **box)
