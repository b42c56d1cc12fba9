"""Which policies run, and their options. Everything here comes from the table of policies."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st
from pydantic import BaseModel

from rmab.comparison.text.description import about
from rmab.policies import POLICIES
from rmab.policies.wiql import QUICK_WIQL
from rmab.simulation.loading import able_policies
from rmab.ui import show
from rmab.ui.state import State
from rmab.ui.widgets import bound

Entry = dict[str, Any]


def _title(entry: Entry) -> str:
    return str(entry.get("label") or POLICIES[entry["name"]].title)


def choice(state: State) -> None:
    # A policy that is switched off keeps its options, in case it is switched on again.
    known: dict[str, Entry] = st.session_state.setdefault(
        "known policies",
        {p.title: QUICK_WIQL if name == "wiql" else {"name": name} for name, p in POLICIES.items()},
    )
    chosen = {_title(entry): entry for entry in state.draft["policies"]}
    known.update(chosen)
    able = able_policies(state.scenario)
    lines = [f"- **{POLICIES[name].title}.** {about(POLICIES[name])}" for name in able]
    if len(able) < len(POLICIES):
        lines.append("\nThe others have no form for these settings.")
    bound(
        st.multiselect,
        "Policies",
        "policies",
        list(chosen),
        lambda titles: state.edit(policies=[known[title] for title in titles]),
        options=[title for title, entry in known.items() if entry["name"] in able],
        help="\n".join(lines),
    )


def options(state: State) -> None:
    entries = state.draft["policies"]
    for position, entry in enumerate(entries):
        model = POLICIES[entry["name"]].Options
        if model.model_fields:
            st.markdown(f"**{show.escaped(_title(entry))}**")
        for option in model.model_fields:
            _option(model, option, entry, partial(_set_option, state, position, option))
    if not any(POLICIES[entry["name"]].Options.model_fields for entry in entries):
        st.caption("The chosen policies have no options.")


def _set_option(state: State, position: int, option: str, value: Any) -> None:
    entries = [dict(entry) for entry in state.draft["policies"]]
    entries[position][option] = value
    if value is None:
        del entries[position][option]
    state.edit(policies=entries)


def _option(model: type[BaseModel], option: str, entry: Entry, edit: Callable[[Any], None]) -> None:
    field = model.model_fields[option]
    value, of_type = entry.get(option, field.default), type(field.default)
    widget: Callable[..., Any] = st.number_input
    extra: dict[str, Any] = {"value": None, "step": 1}
    if of_type in (bool, str):
        widget, extra = st.checkbox if of_type is bool else st.text_input, {}
    elif of_type is not int:
        value = None if value is None else float(value)
        extra |= {"step": 0.05 if (value or 0) <= 1 else 1.0, "format": "%g"}
    key = f"option {_title(entry)} {option}"
    bound(widget, field.title or option, key, value, edit, help=field.description, **extra)
