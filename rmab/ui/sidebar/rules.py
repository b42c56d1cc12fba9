"""The settings that are folded away."""

from functools import partial

import streamlit as st

from rmab.model.limits import MAX_TRAIT_VALUES
from rmab.ui import show
from rmab.ui.sidebar.cohort import setter, weights
from rmab.ui.state import State
from rmab.ui.widgets import bound, decimal, whole


def programme_rules(state: State) -> None:
    draft, model = state.draft, state.scenario.model
    words = model.words
    decimal(
        "Priority share",
        "priority_share",
        draft["priority_share"],
        setter(state, "priority_share"),
        step=0.01,
        help=f"A fixed high-risk group, drawn at random, that is picked every {words.step} out of "
        f"the budget. 0.02 is 2% of the {words.arms}.",
    )
    whole(
        f"{words.steps.capitalize()} of rest",
        "rest_steps",
        draft["rest_steps"],
        setter(state, "rest_steps"),
        help="After being picked, a person is not eligible for this long. The priority group is "
        "exempt.",
    )
    whole(
        f"Arrivals a {words.step}",
        "arrivals",
        draft["arrivals"],
        setter(state, "arrivals"),
        help="New people, drawn from the mix. The learners know nothing of them.",
    )
    st.markdown("Drop-out, by state", help=f"The chance each {words.step} of leaving for good.")
    weights(state, "dropout", model.states, draft["dropout"], step=0.01)


def sharing_and_spending(state: State) -> None:
    draft, model = state.draft, state.scenario.model
    decimal(
        "Fair share",
        "fair_share",
        draft["fair_share"],
        setter(state, "fair_share"),
        step=0.1,
        help="A floor. At 0.5, each category gets at least half of the budget that its size would "
        "give it. Compare shows what that costs, under Who is left out.",
    )
    bound(
        st.number_input,
        "Accuracy of an answer at enrolment",
        "trait_accuracy",
        draft["trait_accuracy"],
        setter(state, "trait_accuracy"),
        value=None,
        min_value=0.0,
        step=0.1,
        format="%g",
        placeholder="Nothing is asked",
        disabled=len(model.categories) > MAX_TRAIT_VALUES,
        help="The chance that it names the person's category. Pooled sees the answer, and must "
        f"learn what it means. It needs at most {MAX_TRAIT_VALUES} categories.",
    )
    bound(
        st.checkbox,
        "Spend the whole budget",
        "spend_all",
        draft["spend_all"] and not model.payoff.several,
        setter(state, "spend_all"),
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
            show.escaped(parameter.label) + (" :orange-badge[our assumption]" * parameter.assumed),
            f"probability {key}",
            state.draft["probabilities"].get(key, parameter.default),
            partial(set_probability, key),
        )


def start(state: State) -> None:
    scenario, names = state.scenario, state.scenario.model.states
    assumed = " :orange-badge[our assumption]" * (scenario.start is None)
    st.markdown(f"Start states{assumed}", help="Weights. The paper does not say how people start.")
    weights(state, "start", names, state.draft["start"] or dict.fromkeys(names, 1.0), step=1.0)


def trials(state: State) -> None:
    why = "How many times the programme is simulated. More give narrower intervals."
    whole("Trials", "trials", state.draft["trials"], setter(state, "trials"), help=why)


def seed(state: State) -> None:
    why = "On one installation, the same seed gives the same result."
    whole("Seed", "seed", state.draft["seed"], setter(state, "seed"), help=why)
