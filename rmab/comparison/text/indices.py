"""What is said of learned indices: how near they are to the exact ones, and how well they rank."""

import math

import numpy as np

from rmab.common.arrays import Array
from rmab.common.numbers import percent, rough
from rmab.common.phrases import counted
from rmab.comparison.aims import Aim, LearningCurve, Place
from rmab.comparison.diagonal import Point
from rmab.comparison.learned import exact_scores
from rmab.model.domain import Model
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES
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


def aim_note(scenario: Scenario, choice: PolicyChoice, aim: Aim) -> str:
    fitted = "Exact means exact for the fitted model, which is itself an estimate."
    name, meaning = _AIMS[aim]
    notes = (
        f"The Whittle index is {_AIMS['whittle'][1]}.",
        None
        if aim == "whittle"
        else f"Rings mark {choice.shown_as}'s own target, the {name}: {meaning}.",
        _ABOUT.get(choice.name),
        _NOTICES if choice.name == "pooled" and scenario.change else None,
        f"Lines are means over a sample of {scenario.model.words.arms}, and the headline gives "
        "the furthest line. Bands hold the middle 80%.",
        fitted if scenario.fitted else None,
    )
    return " ".join(filter(None, notes))


def diagonal_title(model: Model) -> str:
    worth = f"What one {model.words.unit} is worth"
    return worth if model.payoff.several else f"{worth}: the Whittle index"


def diagonal_note(scenario: Scenario) -> str | None:
    """Explain the dots and rings of the picture of learned against exact indices."""
    learners = {choice.name for choice in scenario.policies if POLICIES[choice.name].learns}
    if not learners:
        return None
    name, meaning = _AIMS["q_difference"]
    time = " at one time" if scenario.has_clock else ""
    dots = f"Each dot is what a learner believes of one category in one state{time}."
    if not scenario.has_clock and (state := _only_state_with_an_index(scenario)) is not None:
        dots += f" Only “{state_name(scenario.model, state)}” has an exact index other than 0."
    has_rings = "wiql" in learners and not scenario.has_clock
    return f"{dots} Rings mark WIQL's own target, the {name}: {meaning}." if has_rings else dots


def point_name(model: Model, point: Point) -> str:
    parts, step = (
        [model.category_title(point.cohort), state_name(model, point.state)],
        model.words.step,
    )
    if point.steps_since_contact:
        parts.append(f"seen {counted(point.steps_since_contact, step)} ago")
    if point.steps_left:
        parts.append(f"{counted(point.steps_left, step)} left")
    return ", ".join(parts)


def short_point_names(scenario: Scenario, points: list[Point]) -> list[str]:
    """Name the points by the one thing that sets their indices apart. Empty if it takes more."""
    if scenario.has_clock:
        return []
    if len({point.cohort for point in points}) == 1:
        return [state_name(scenario.model, point.state) for point in points]
    if (state := _only_state_with_an_index(scenario)) is None:
        return []
    return [point.cohort if point.state == state else "Other states" for point in points]


def _only_state_with_an_index(scenario: Scenario) -> int | None:
    states = np.flatnonzero(exact_scores(scenario).any(axis=0))
    return int(states[0]) if len(states) == 1 else None
