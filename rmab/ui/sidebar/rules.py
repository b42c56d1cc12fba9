"""The settings that are folded away."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from rmab.model.limits import MAX_TRAIT_VALUES, MAX_UNSEEN_STATES
from rmab.records.text.kinds import one
from rmab.ui import show
from rmab.ui.sidebar.cohort import setting
from rmab.ui.state import State
from rmab.ui.widgets import bound, decimal, whole

_SHORT_TITLE = 10
_ASSUMED = " (our assumption)"


def programme_rules(state: State) -> None:
    words = state.scenario.model.words
    why = (
        f"A fixed high-risk group, drawn at random, that is picked every {words.step} out of "
        f"the budget. 0.02 is 2% of the {words.arms}."
    )
    setting(state, decimal, "Priority share", "priority_share", step=0.01, help=why)
    why = (
        "After being picked, a person is not eligible for this long. The priority group is exempt."
    )
    setting(state, whole, f"{words.steps.capitalize()} of rest", "rest_steps", help=why)
    why = "New people, drawn from the mix. The learners know nothing of them."
    setting(state, whole, f"Arrivals a {words.step}", "arrivals", help=why)
    _stay(state)
    _observation(state)
    st.markdown("Drop-out, by state", help=f"The chance each {words.step} of leaving for good.")
    _by_state(state, "dropout", state.draft["dropout"], step=0.01)


def _by_state(state: State, key: str, current: Mapping[str, float], step: float) -> None:
    """Draw a box for each state, for a key that maps states to numbers."""

    def set_entry(name: str, value: float) -> None:
        state.edit(**{key: {**(state.draft[key] or current), name: value}})

    names, model = state.scenario.model.states, state.scenario.model
    titles = dict(zip(names, model.state_titles, strict=True))
    across = 3 if max(map(len, titles.values())) <= _SHORT_TITLE else 1
    for start in range(0, len(names), across):
        for column, name in zip(st.columns(min(across, len(names))), names[start:], strict=False):
            with column:
                label, edit = show.escaped(titles[name]), partial(set_entry, name)
                decimal(label, f"{key} {name}", current.get(name, 0), edit, step=step)


def _stay(state: State) -> None:
    words = state.scenario.model.words
    why = (
        f"Each {words.arm} leaves after this long, and a newcomer takes the place. Any benefit "
        "after leaving counts as zero."
    )
    box = {"value": None, "step": 1, "placeholder": "No limit", "help": why}
    setting(state, partial(bound, st.number_input), f"Stay, in {words.steps}", "stay", **box)


def _observation(state: State) -> None:
    scenario, words = state.scenario, state.scenario.model.words
    bound(
        st.checkbox,
        f"Only {one(words.action)} shows the state",
        "observed",
        scenario.on_contact,
        state.observe,
        disabled=scenario.model.payoff.several or len(scenario.model.states) > MAX_UNSEEN_STATES,
        help="Policies then know only what each was last seen doing, and how long ago. It needs "
        f"one intervention, and at most {MAX_UNSEEN_STATES} states.",
    )


def sharing_and_spending(state: State) -> None:
    model = state.scenario.model
    why = (
        "A floor. At 0.5, each category gets at least half of the budget that its size would "
        "give it. Compare shows what that costs, under Who is left out."
    )
    setting(state, decimal, "Fair share", "fair_share", step=0.1, help=why)
    setting(
        state,
        decimal,
        "Accuracy of an answer at enrolment",
        "trait_accuracy",
        value=None,
        step=0.1,
        placeholder="Nothing is asked",
        disabled=len(model.categories) > MAX_TRAIT_VALUES or state.scenario.on_contact,
        help="The chance that it names the person's category. Pooled sees the answer, and must "
        f"learn what it means. It needs at most {MAX_TRAIT_VALUES} categories, and "
        "states that are always seen.",
    )
    bound(
        st.checkbox,
        "Spend the whole budget",
        "spend_all",
        state.draft["spend_all"] and not model.payoff.several,
        lambda value: state.edit(spend_all=value),
        disabled=model.payoff.several,
        help="If not, OPT and the learners skip those whom they expect not to gain. With several "
        "interventions they always do.",
    )


def probabilities(state: State) -> None:
    builtin = state.scenario.builtin
    if not (builtin and builtin.parameters):
        st.caption("Edit this domain's probabilities on the Model page.")
        return

    def set_probability(key: str, value: float) -> None:
        state.edit(probabilities=state.draft["probabilities"] | {key: value})

    for key, parameter in builtin.parameters.items():
        decimal(
            parameter.label + (_ASSUMED if parameter.assumed else ""),
            f"probability {key}",
            state.draft["probabilities"].get(key, parameter.default),
            partial(set_probability, key),
        )


def start(state: State) -> None:
    scenario, names = state.scenario, state.scenario.model.states
    assumed = _ASSUMED if scenario.start is None else ""
    st.markdown(f"Start states{assumed}", help="Weights. The paper does not say how people start.")
    _by_state(state, "start", state.draft["start"] or dict.fromkeys(names, 1.0), step=1.0)


def trials(state: State) -> None:
    why = "How many times the programme is simulated. More give narrower intervals."
    setting(state, whole, "Trials", "trials", help=why)


def seed(state: State) -> None:
    why = "On one installation, the same seed gives the same result."
    setting(state, whole, "Seed", "seed", help=why)
