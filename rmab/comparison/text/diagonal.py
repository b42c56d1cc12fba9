"""The words around the picture of learned against exact indices."""

import numpy as np

from rmab.common.phrases import counted
from rmab.comparison.diagonal import Point
from rmab.comparison.learned import exact_scores
from rmab.comparison.text.indices import rings_note, state_name
from rmab.model.domain import Model
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES


def diagonal_title(model: Model) -> str:
    worth = f"What one {model.words.unit} is worth"
    return worth if model.payoff.several else f"{worth}: the Whittle index"


def diagonal_note(scenario: Scenario) -> str | None:
    """Explain the dots and rings of the picture of learned against exact indices."""
    learners = {choice.name for choice in scenario.policies if POLICIES[choice.name].learns}
    if not learners:
        return None
    time = " at one time" if scenario.has_clock else ""
    dots = f"Each dot is what a learner believes of one category in one state{time}."
    if not scenario.has_clock and (state := _only_state_with_an_index(scenario)) is not None:
        dots += f" Only “{state_name(scenario.model, state)}” has an exact index other than 0."
    has_rings = "wiql" in learners and not scenario.has_clock
    return f"{dots} {rings_note('WIQL', 'q_difference')}" if has_rings else dots


def point_name(model: Model, point: Point) -> str:
    step = model.words.step
    parts = [model.category_title(point.cohort), state_name(model, point.state)]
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
