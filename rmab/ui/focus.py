"""The policy and the outcome that advice is given for. They are part of the scenario."""

from collections.abc import Callable

import streamlit as st

from rmab.comparison.comparison import stored_name
from rmab.comparison.measures import distinct_measures
from rmab.model.domain import Payoff, Words
from rmab.model.parts import Measure, PolicyChoice
from rmab.model.scenario import Scenario
from rmab.ui import state
from rmab.ui.widgets import bound

_WIDTH = 240


def policy_picker(scenario: Scenario, shown: PolicyChoice | None) -> None:
    """Draw the choice of policy. `shown` is None until the best is known."""
    names = {choice.shown_as: stored_name(choice) for choice in scenario.policies}
    bound(
        st.selectbox,
        "Policy",
        "chosen policy",
        shown and shown.shown_as,
        lambda label: state.current().edit(chosen_policy=names.get(label)),
        options=list(names),
        placeholder="The best",
        width=_WIDTH,
    )


def outcome_picker(scenario: Scenario) -> None:
    model = scenario.model
    measure_picker(
        model.words, model.payoff, scenario.measure, lambda new: state.current().edit(outcome=new)
    )


def measure_picker(
    words: Words, payoff: Payoff, now: Measure, edit: Callable[[Measure], object]
) -> None:
    titles = {"engaged": words.engaged, "best": words.best, "reward": "reward"}  # fit a phone
    bound(
        st.segmented_control,
        "Outcome",
        "outcome",
        now,
        edit,
        options=distinct_measures(payoff, now),
        format_func=lambda key: titles[key].capitalize(),
        required=True,
        label_visibility="collapsed",
    )
