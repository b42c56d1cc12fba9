"""What is said of learned indices: how near they are to the exact ones, and how well they rank."""

import math

from rmab.common.arrays import Array
from rmab.common.numbers import percent, rough
from rmab.comparison.aims import Aim, LearningCurve, Place
from rmab.model.domain import Model
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies.memory_model import HORIZON

_NEAR = 0.25  # of the exact value
# By the percentage of pairs in OPT's order. This is the only scale for a ranking.
_GRADES = {99: "right", 80: "mostly right", 60: "partly right", 40: "close to guessing", 0: "wrong"}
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
_NOTICES = "It is not told of a change. If it notices one, it forgets most of what it knew."
RANKING_SCALE = (
    "A ranking is "
    + ", ".join(f"{grade} from {least}%" for least, grade in _GRADES.items() if least)
    + ", and wrong below that."
)


def aim_title(model: Model, aim: Aim) -> str:
    return "index per unit of cost" if model.payoff.several else _AIMS[aim][0]


def state_name(model: Model, state: int) -> str:
    title = model.state_titles[state]
    return f"State {title}" if title.isdigit() else title


def headline(model: Model, found: LearningCurve, states: list[int]) -> str:
    when = f"{model.words.step} {found.steps[-1]:,}"
    nearness = _nearness(found, states, found.exact, f"the {aim_title(model, 'whittle')}")
    if found.aim != "whittle" and not model.payoff.several:
        nearness += f", and {_nearness(found, states, found.target, 'its own target')}"
    return f"By {when}, {found.label} is {nearness}. {_verdict(found)}"


def _nearness(found: LearningCurve, states: list[int], to: Array, name: str) -> str:
    gap, is_share = found.distance(states, to)
    if not is_share:
        return f"{rough(round(gap, 3))} from {name}, which is about 0 here"
    if gap <= _NEAR:
        return f"within {max(1, math.ceil(100 * gap))}% of {name}"
    return f"up to {100 * gap:,.0f}% away from {name}"


def _verdict(found: LearningCurve) -> str:
    if found.agreement is None:
        return "There is no order to learn."
    shown = round(100 * found.agreement)  # so that one figure never gets two grades
    return f"Its ranking is {next(grade for least, grade in _GRADES.items() if shown >= least)}."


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
    return f"{share} It does not put {above} clearly above {below}, as OPT does.{nor}"


def _place(model: Model, found: LearningCurve, place: Place) -> str:
    cohort, state = place
    category = f" in category {found.cohorts[cohort]}" if len(found.cohorts) > 1 else ""
    return f"“{state_name(model, state)}”{category}"


def rings_note(label: str, aim: Aim) -> str:
    name, meaning = _AIMS[aim]
    return f"Rings mark {label}'s own target, the {name}: {meaning}."


def aim_note(scenario: Scenario, choice: PolicyChoice, aim: Aim) -> str:
    fitted = "Exact means exact for the fitted model, which is itself an estimate."
    notes = (
        f"The Whittle index is {_AIMS['whittle'][1]}.",
        None if aim == "whittle" else rings_note(choice.shown_as, aim),
        _ABOUT.get(choice.name),
        _NOTICES if choice.name == "pooled" and scenario.change else None,
        f"Lines are means over a sample of {scenario.model.words.arms}, and the headline gives "
        "the furthest line. Bands hold the middle 80%.",
        fitted if scenario.fitted else None,
    )
    return " ".join(filter(None, notes))
