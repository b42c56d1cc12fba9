"""The reward curves and the learned indices as plain data, for a browser to draw and replay."""

import numpy as np

from rmab.common.arrays import Array
from rmab.common.chart_data import Json, lines_data, numbers
from rmab.comparison.charts.pens import CHANGE_TITLE, change_span, policy_pens, step_range
from rmab.comparison.charts.rewards import outcome_title, reward_lines
from rmab.comparison.comparison import Comparison, View
from rmab.comparison.diagonal import PointPaths, point_paths
from rmab.comparison.text.diagonal import diagonal_title, point_name, short_point_names
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES

_PAD = 0.15  # of the range of the exact indices


def replay_data(
    comparison: Comparison,
    view: View = "step",
    per_person: bool = False,
    ceiling: Array | None = None,
) -> Json:
    """Describe both pictures. `reached` is the last step that every policy has come to."""
    scenario, measure = comparison.scenario, comparison.measure
    title = outcome_title(measure, scenario.model.words, view, per_person)
    lines, span = list(reward_lines(comparison, view, per_person, ceiling)), change_span(scenario)
    return {
        "curves": {
            "title": title,
            "alt": f"{title} over time, by policy",
            "across": {
                "title": scenario.model.words.step.capitalize(),
                "range": step_range(scenario),
            },
            "isShare": per_person and measure != "reward" and view != "cumulative",
            "mark": span and {"start": span[0], "end": span[1], "title": CHANGE_TITLE},
            "lines": lines_data(lines, "step", measure),
        },
        "indices": _indices(scenario, point_paths(comparison)),
        "clock": {
            "run": " ".join([scenario.world_key, *map(repr, scenario.policies)]),
            "last": scenario.steps,
            "reached": max(1, comparison.steps_reached),
            "finished": comparison.complete,
        },
    }


def _indices(scenario: Scenario, paths: dict[str, PointPaths]) -> Json | None:
    if not any(POLICIES[choice.name].learns for choice in scenario.policies):
        return None
    pens = policy_pens(scenario)
    learners = [
        {
            "name": label,
            "colour": pens[label].colour,
            "points": [point_name(scenario.model, point) for point in each.points],
            "shortNames": short_point_names(scenario, each.points),
            "steps": numbers(each.steps),
            "exact": numbers(each.exact),
            "learned": numbers(each.learned),
            "target": None if each.q_difference is None else numbers(each.q_difference),
        }
        for label, each in paths.items()
    ]
    return {
        "title": diagonal_title(scenario.model),
        "alt": "Each learner's indices against the exact ones",
        "range": _index_range(list(paths.values())),
        "learners": learners,
    }


def _index_range(paths: list[PointPaths]) -> list[float]:
    """Span the exact values alone, so that neither a wild guess nor a live run moves the axes."""
    exact = [each.exact for each in paths]
    targets = [each.q_difference for each in paths if each.q_difference is not None]
    values = np.concatenate([[0.0], *(each.ravel() for each in (*exact, *targets))])
    low, high = float(values.min()), float(values.max())
    pad = _PAD * (high - low) or 1.0
    return [low - pad, high + pad]
