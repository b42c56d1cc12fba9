"""What shapes every figure and is otherwise folded away: the model's source, and the rules."""

from functools import partial
from typing import Any

import streamlit as st

from rmab.common.numbers import percent
from rmab.common.phrases import counted
from rmab.model.scenario import Scenario
from rmab.ui.presets import DEFAULT
from rmab.ui.state import State

_CLEAR = ":material/close:"


def source(visitor: State) -> None:
    scenario = visitor.scenario
    if scenario.builtin:
        st.badge("Assumed behaviour", color="gray", help="Not fitted to any programme's records.")
        return
    title = "Your own model"
    if fitted := scenario.fitted:
        title = "Fitted to records" if fitted.refits else "Fitted, then edited"
    why = "Go back to the assumed behaviour. This model is kept, under Domain."
    back = partial(visitor.switch_to, DEFAULT)
    st.button(title, key="clear model", icon=_CLEAR, icon_position="right", help=why, on_click=back)


def rules(visitor: State) -> None:
    """Show each rule in force as a button that clears it."""
    if not (titles := _titles(visitor.scenario)):
        return
    unset: dict[str, Any] = {
        key: Scenario.model_fields[key].get_default(call_default_factory=True) for key in titles
    }
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption("In force:", width="content")
        for key, title in titles.items():
            clear = partial(_clear, visitor, {key: unset[key]})
            st.button(title, key=f"clear {key}", icon=_CLEAR, icon_position="right", on_click=clear)
        if len(titles) > 1:
            st.button("Clear all", type="tertiary", on_click=partial(_clear, visitor, unset))


def _clear(visitor: State, unset: dict[str, Any]) -> None:
    visitor.edit(**{key: value for key, value in unset.items() if key != "observed"})
    if "observed" in unset:
        visitor.observe(not visitor.scenario.on_contact)


def _titles(scenario: Scenario) -> dict[str, str]:
    step, accuracy = scenario.model.words.step, scenario.trait_accuracy
    each = {
        "priority_share": scenario.priority_share
        and f"Priority group of {scenario.priority_size:,}",
        "rest_steps": scenario.rest_steps and f"{counted(scenario.rest_steps, step)} of rest",
        "arrivals": scenario.arrivals and f"{scenario.arrivals:,} join a {step}",
        "stay": scenario.stay and f"A stay of {counted(scenario.stay, step)}",
        "observed": scenario.on_contact != bool(scenario.builtin and scenario.builtin.on_contact)
        and ("Seen only on contact" if scenario.on_contact else "Always seen"),
        "dropout": any(scenario.dropout.values()) and "Drop-out",
        "fair_share": scenario.fair_share and f"Fair share of {percent(scenario.fair_share)}",
        "random_share": scenario.random_share and f"{percent(scenario.random_share)} by lot",
        "spend_all": not scenario.spend_all and "May spend less",
        "trait_accuracy": accuracy is not None and f"An answer that is {percent(accuracy)} right",
        "probabilities": scenario.probabilities and "Changed probabilities",
        "start": scenario.start and not scenario.fitted and "Chosen start states",
    }
    return {key: str(title) for key, title in each.items() if title}
