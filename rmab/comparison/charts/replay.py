"""The reward curves and the learned indices as plain data, for a browser to draw and replay."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rmab.common.arrays import Array
from rmab.common.style import Pen
from rmab.comparison.charts.pens import CHANGE_TITLE, change_span, policy_pens
from rmab.comparison.charts.rewards import outcome_title, reward_lines
from rmab.comparison.comparison import Comparison, View
from rmab.comparison.diagonal import PointPaths, point_paths
from rmab.comparison.text import indices as words
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES

Json = dict[str, Any]
_DASHES = {"solid": "none", "dash": "8 6", "dot": "2 4", "dashdot": "8 4 2 4", "longdash": "14 6"}
_PAD = 0.15  # of the range of the exact indices


def replay_data(
    comparison: Comparison,
    view: View = "step",
    per_person: bool = False,
    ceiling: Array | None = None,
) -> Json:
    """Describe both pictures. `reached` is the last step that every policy has come to."""
    scenario, span = comparison.scenario, change_span(comparison.scenario)
    return {
        "run": " ".join([scenario.world_key, *map(repr, scenario.policies)]),
        "stepTitle": scenario.model.words.step.capitalize(),
        "last": scenario.steps,
        "reached": max(1, comparison.steps_reached),
        "finished": comparison.complete,
        "change": span and {"start": span[0], "end": span[1], "title": CHANGE_TITLE},
        "curves": _curves(comparison, view, per_person, ceiling),
        "indices": _indices(scenario, point_paths(comparison)),
    }


def _curves(comparison: Comparison, view: View, per_person: bool, ceiling: Array | None) -> Json:
    measure = comparison.measure
    title = outcome_title(measure, comparison.scenario.model.words, view, per_person)
    lines = []
    for name, pen, curve in reward_lines(comparison, view, per_person, ceiling):
        line = {"name": name, "steps": _listed(curve["step"]), "mean": _listed(curve[measure])}
        if "ci_low" in curve and curve["ci_low"].notna().all():
            line |= {"low": _listed(curve["ci_low"]), "high": _listed(curve["ci_high"])}
        lines += [line | _pen(pen)] if len(curve) else []
    return {
        "title": title,
        "alt": f"{title} over time, by policy",
        "isShare": per_person and measure != "reward" and view != "cumulative",
        "lines": lines,
    }


def _indices(scenario: Scenario, paths: dict[str, PointPaths]) -> Json | None:
    if not any(POLICIES[choice.name].learns for choice in scenario.policies):
        return None
    pens, points = policy_pens(scenario), next((each.points for each in paths.values()), [])
    learners = [
        {
            "name": label,
            "colour": pens[label].colour,
            "steps": _listed(each.steps),
            "exact": _listed(each.exact),
            "learned": _listed(each.learned),
            "target": None if each.q_difference is None else _listed(each.q_difference),
        }
        for label, each in paths.items()
    ]
    return {
        "title": words.diagonal_title(scenario.model),
        "exactTitle": f"Exact {words.aim_title(scenario.model, 'whittle')}",
        "lineTitle": "learned = exact",
        "alt": "Each learner's indices against the exact ones",
        "range": _index_range(list(paths.values())),
        "names": [words.point_name(scenario.model, point) for point in points],
        "shortNames": words.short_point_names(scenario, points),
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


def _pen(pen: Pen) -> Json:
    return {"colour": pen.colour, "dashes": _DASHES.get(pen.dash, pen.dash)}


def _listed(values: ArrayLike) -> Any:
    """Make numbers fit for JSON, which has no word for a learner's overflow."""
    return np.nan_to_num(np.asarray(values, dtype=float)).clip(-1e30, 1e30).round(6).tolist()
