"""What the learners believe, beside the exact indices, for the sample of arms that is traced."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.intervals import estimate
from rmab.comparison.comparison import Comparison
from rmab.comparison.exact import best_q_differences
from rmab.model.scenario import Scenario
from rmab.simulation.index_trace import IndexTrace
from rmab.simulation.truth import Truth, category_groups

_MAX_COHORTS = 9
_MAX_PAIRS = 150_000
_OVER_TIME = [
    "policy",
    "category",
    "state",
    "step",
    "learned",
    "p10",
    "p90",
    "exact",
    "q_difference",
    "learned_whittle",
]


def traces(comparison: Comparison) -> dict[str, IndexTrace]:
    found = {label: outcome.trace for label, outcome in comparison.outcomes.items()}
    return {label: trace for label, trace in found.items() if trace and trace.filled}


def exact_scores(scenario: Scenario) -> Array:
    """[category, state]: what OPT ranks by."""
    return Truth(scenario).opt_scores.astype(float)


def over_time(comparison: Comparison) -> pd.DataFrame:
    """Each learner's scores by step: their mean, and the 10th and 90th percentiles across arms."""
    scenario, tables = comparison.scenario, []
    model, exact = scenario.model, exact_scores(scenario)
    differences = best_q_differences(model)
    for label, trace in traces(comparison).items():
        steps, whittle = trace.steps[: trace.filled], trace.whittle()
        for name, members in cohorts(scenario, trace).items():
            scores = trace.scores[: len(steps), members].astype(float)  # [checkpoint, arm, state]
            categories = trace.categories[: len(steps), members]
            values = (
                scores.mean(axis=1),
                *np.quantile(scores, [0.1, 0.9], axis=1),
                exact[categories].mean(axis=1),
                differences[categories].mean(axis=1),
                (scores * np.nan if whittle is None else whittle[:, members]).mean(1, dtype=float),
            )
            keys = (label, name, np.tile(model.states, len(steps)), steps.repeat(len(model.states)))
            columns = (*keys, *(each.ravel() for each in values))
            tables.append(pd.DataFrame(dict(zip(_OVER_TIME, columns, strict=True))))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=_OVER_TIME)


def cohorts(scenario: Scenario, trace: IndexTrace) -> dict[str, Array]:
    """Masks [trial, arm] by category. Those who change are apart, if that stays legible."""
    groups = category_groups(scenario.model)
    first, last = (groups.of_category[c] for c in (trace.first_categories, trace.last_categories))
    paths = sorted(set(zip(first.ravel(), last.ravel(), strict=True)))
    if len(paths) > _MAX_COHORTS:
        return {groups.names[group]: first == group for group in np.unique(first)}
    return {
        groups.names[a] + ("" if a == b else f" → {groups.names[b]}"): (first == a) & (last == b)
        for a, b in paths
    }


def cohort_means(values: Array, members: Iterable[Array]) -> Array:
    """From values [checkpoint, trial, arm, state], the means [cohort, checkpoint, state]."""
    weights = np.array([mask.ravel() / mask.sum() for mask in members])
    return np.asarray(weights @ values.reshape(len(values), -1, values.shape[-1])).swapaxes(0, 1)


def rank_agreement(comparison: Comparison) -> pd.DataFrame:
    """Of the pairs of arms that OPT orders, the share that a learner orders the same way.

    Arms are taken in the states that they are in. A tie counts as a half, which is chance.
    """
    exact, rows = exact_scores(comparison.scenario), []
    for label, trace in traces(comparison).items():
        for checkpoint in range(trace.filled):
            if len(shares := agreement(exact, trace, checkpoint)):
                found = estimate(shares)
                rows.append((label, trace.steps[checkpoint], found.mean, found.low, found.high))
    return pd.DataFrame(rows, columns=["policy", "step", "agreement", "ci_low", "ci_high"])


def agreement(exact: Array, trace: IndexTrace, checkpoint: int) -> Array:
    """The share of OPT's ordered pairs that the learner orders alike, in each trial with any."""
    arms = math.isqrt(_MAX_PAIRS // trace.states.shape[1])
    states = trace.states[checkpoint, :, :arms]
    true = exact[trace.categories[checkpoint, :, :arms], states]
    believed = np.take_along_axis(trace.scores[checkpoint, :, :arms], states[..., None], axis=2)
    ordered = true[:, :, None] > true[:, None]
    rivals = believed.swapaxes(1, 2)
    right, not_wrong, pairs = (
        np.count_nonzero(mask, axis=(1, 2))
        for mask in (ordered & (believed > rivals), ordered & (believed >= rivals), ordered)
    )
    return np.asarray((right + not_wrong)[pairs > 0] / (2 * pairs[pairs > 0]))
