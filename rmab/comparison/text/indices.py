"""What the Indices page says: how near a learner is to its aim, and whether it ranks rightly."""

import math

from rmab.common.numbers import percent, rough
from rmab.comparison.aims import Aim, LearningCurve, Place
from rmab.model.domain import Model
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies.memory_model import HORIZON

_NEAR = 0.25  # of the exact value
_MOST_PAIRS = 0.9
_AIMS: dict[Aim, tuple[str, str]] = {
    "whittle": ("Whittle index", "the highest price at which acting is still worth it"),
    "q_difference": ("Q difference", "what acting now is worth if all later actions are free"),
    "one_step_gain": ("one-step gain", "what acting adds at once, with no thought of later"),
}
_ABOUT = {
    "pooled": "The lines come from the model that it has learned. The ranking is that of its "
    "picking score, which looks less far ahead.",
    "wiql": "The paper calls that the Whittle index, but the two differ, and can rank differently. "
    "It learns each person alone, from 0, so it takes many steps.",
    "thompson": "The lines are the index of its random guesses, so they swing until it is sure.",
    "memory": f"It adds up only {HORIZON} steps, so it falls short where a gain lasts longer.",
    "fu": "It can only give one of the prices on its grid.",
}


def aim_title(model: Model, aim: Aim) -> str:
    return "index per unit of cost" if model.payoff.several else _AIMS[aim][0]


def state_name(model: Model, state: int) -> str:
    title = model.state_titles[state]
    return f"State {title}" if title.isdigit() else title


def headline(model: Model, found: LearningCurve, states: list[int]) -> str:
    gap, is_share = found.distance(states)
    aim, when = aim_title(model, found.aim), f"{model.words.step} {found.steps[-1]:,}"
    if not is_share:
        nearness = f"is {rough(round(gap, 3))} from the {aim}, which is about 0 here"
    elif gap <= _NEAR:
        nearness = f"is within {max(1, math.ceil(100 * gap))}% of the {aim}"
    else:
        nearness = f"is still up to {100 * gap:,.0f}% away from the {aim}"
    return f"By {when}, {found.label} {nearness}. {_verdict(found)}"


def _verdict(found: LearningCurve) -> str:
    if found.agreement is None:
        return "There is no order to learn."
    if found.misordered:
        return "Its ranking is wrong."
    if found.agreement < _MOST_PAIRS:
        return "Its ranking is right only on average."
    return "Its ranking is right."


def agreement_finding(model: Model, found: LearningCurve) -> str:
    arms = model.words.arms
    if found.agreement is None:
        return f"OPT ranks all these {arms} alike."
    most = "over 99%" if 0.99 < found.agreement < 1 else percent(found.agreement)
    share = f"It puts {most} of pairs of {arms} in the same order as OPT. Guessing gets 50%."
    if not found.misordered:
        return f"The ranking decides who is picked. {share}"
    above, below = (_place(model, found, place) for place in found.misordered)
    nor = f" Nor does the exact {aim_title(model, found.aim)}." if found.aim_misorders else ""
    return f"It does not put {above} clearly above {below}, as it should.{nor} {share}"


def _place(model: Model, found: LearningCurve, place: Place) -> str:
    cohort, state = place
    category = f" in category {found.cohorts[cohort]}" if len(found.cohorts) > 1 else ""
    return f"“{state_name(model, state)}”{category}"


def aim_note(scenario: Scenario, choice: PolicyChoice, aim: Aim) -> str:
    name, meaning = _AIMS[aim]
    fitted = "Exact means exact for the fitted model, which is itself an estimate."
    notes = (
        f"{choice.shown_as} aims at the {name}: {meaning}.",
        _ABOUT.get(choice.name),
        f"Lines are means over a sample of {scenario.model.words.arms}, and the headline gives "
        "the furthest line. Bands hold the middle 80%. OPT knows the true model.",
        fitted if scenario.fitted else None,
    )
    return " ".join(filter(None, notes))
