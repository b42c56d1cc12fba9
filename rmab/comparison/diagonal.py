"""Each learner's index beside the exact one over time, as one point for each category and state."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.comparison import learned
from rmab.comparison.aims import aim_of
from rmab.comparison.by_clock import LEFT, NOT_YET_SEEN, SINCE, learned_over_time
from rmab.comparison.comparison import Comparison
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.simulation.index_trace import ClockTrace, IndexTrace

_CLOCK_TIMES = (1, 3, 10)  # steps


@dataclass(frozen=True)
class Point:
    cohort: str
    state: int
    steps_since_contact: int | None = None
    steps_left: int | None = None


@dataclass(frozen=True)
class PointPaths:
    """One learner's points. Arrays are [checkpoint, point]."""

    points: list[Point]
    steps: Array
    exact: Array
    learned: Array
    q_difference: Array | None = None  # if that is the learner's own target


def point_paths(comparison: Comparison) -> dict[str, PointPaths]:
    """The paths of each learner that has begun, by label."""
    scenario, found = comparison.scenario, {}
    for choice in scenario.policies:
        outcome = comparison.outcomes.get(choice.shown_as)
        if outcome and outcome.trace and outcome.trace.filled:
            found[choice.shown_as] = _by_state(scenario, choice, outcome.trace)
        elif outcome and outcome.clock_trace and outcome.clock_trace.steps:
            found[choice.shown_as] = _by_clock(scenario, outcome.clock_trace)
    return found


def _by_state(scenario: Scenario, choice: PolicyChoice, trace: IndexTrace) -> PointPaths:
    cohorts, categories = learned.cohorts(scenario, trace), trace.categories[: trace.filled]

    def by_point(values: Array) -> Array:
        return np.hstack(list(learned.cohort_means(values, cohorts.values())))

    aim, aimed_at = aim_of(scenario, choice)
    return PointPaths(
        points=[Point(name, at) for name in cohorts for at in range(len(scenario.model.states))],
        steps=trace.steps[: trace.filled],
        exact=by_point(learned.exact_scores(scenario)[categories]),
        learned=by_point(trace.estimates()),
        q_difference=by_point(aimed_at[categories]) if aim == "q_difference" else None,
    )


def _by_clock(scenario: Scenario, trace: ClockTrace) -> PointPaths:
    """Take a few times along each clock, as all would be a cloud."""
    table = learned_over_time(scenario, trace)
    table = table[table["state"] != NOT_YET_SEEN]
    for clock in table.columns.intersection([SINCE, LEFT]):
        table = table[table[clock].isin(_CLOCK_TIMES)]
    # A small category may be missing from the sample at some steps, or at all.
    steps = list(map(str, trace.steps))
    table = table.dropna(subset=steps, how="all")
    values = table[steps].T.ffill().bfill().to_numpy()
    points = [
        Point(
            row["category"], scenario.model.states.index(row["state"]), *map(row.get, (SINCE, LEFT))
        )
        for row in table.to_dict("records")
    ]
    exact = np.broadcast_to(table["exact"].to_numpy(), values.shape)
    return PointPaths(points, np.array(trace.steps), exact, values)
