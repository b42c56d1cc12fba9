"""Exact and learned indices, against the steps since a contact or the steps left."""

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.comparison.comparison import Comparison
from rmab.model.scenario import Scenario
from rmab.simulation.clocked_truth import clocked_indices
from rmab.simulation.index_trace import ClockTrace
from rmab.simulation.truth import category_groups

NOT_YET_SEEN = "not yet seen"
SINCE, LEFT = "steps_since_contact", "steps_left"


def exact_by_clock(scenario: Scenario, discount: float = 1.0) -> pd.DataFrame:
    """The exact table. Under `on_contact`, `state` is the last that was seen."""
    model, payoff = scenario.model, scenario.model.payoff
    found = clocked_indices(scenario, model, discount)
    category, kind, left, node = np.indices(found.worths.shape).reshape(4, -1)
    costs = np.array(payoff.costs[1:])[kind]
    clocks = _clocks(scenario, left, node, found.ages)
    return pd.DataFrame(
        {
            "category": np.array(model.categories)[category],
            "state": clocks.pop("state"),
            "whittle": (found.worths.ravel() / (costs if payoff.several else 1)).round(6) + 0.0,
            "q_difference": found.q_differences.ravel().round(6) + 0.0,
            "indexable": found.indexable[category],
            "multichain": False,
        }
        | (
            {"intervention": np.array(payoff.actions[1:])[kind], "cost": costs}
            if payoff.several
            else {}
        )
        | clocks
    )


def exact_by_group(scenario: Scenario) -> pd.DataFrame:
    """OPT's index for each category that has anyone, or for each band of them."""
    exact, ages = _group_means(scenario)
    return _by_group(scenario, {"exact": exact}, ages)


def learned_by_clock(comparison: Comparison) -> pd.DataFrame:
    """Each learner's index at the end of the run, as a mean by category, beside the exact one."""
    scenario, tables = comparison.scenario, []
    exact, ages = _group_means(scenario)
    for label, outcome in comparison.outcomes.items():
        if (trace := outcome.clock_trace) and scenario.steps in trace.steps:
            learned = _on_exact_clocks(trace.means[-1], exact, ages)
            table = _by_group(scenario, {"learned": learned, "exact": exact}, ages)
            tables.append(table.assign(policy=label, step=scenario.steps))
    columns = ["policy", "category", "state", "step", "learned", "exact"]
    columns += [
        name for name, used in ((SINCE, scenario.on_contact), (LEFT, scenario.stay)) if used
    ]
    return (
        pd.concat(tables, ignore_index=True)[columns] if tables else pd.DataFrame(columns=columns)
    )


def learned_over_time(scenario: Scenario, trace: ClockTrace) -> pd.DataFrame:
    """The exact table by group, with a column of learned indices named after each step traced."""
    exact, ages = _group_means(scenario)
    learned = (_on_exact_clocks(each, exact, ages) for each in trace.means)
    by_step = dict(zip(map(str, trace.steps), learned, strict=True))
    return _by_group(scenario, {"exact": exact} | by_step, ages)


def _on_exact_clocks(learned: Array, exact: Array, ages: int) -> Array:
    """Stretch a learner's own clocks, which may stop sooner, by repeating their last place."""
    stretched = learned.take(np.arange(exact.shape[1]), axis=1, mode="clip")
    return np.asarray(stretched.take(np.arange(ages), axis=3, mode="clip").reshape(exact.shape))


def _group_means(scenario: Scenario) -> tuple[Array, int]:
    """The exact indices [group, steps left, node], NaN for a group with nobody; and the ages."""
    model, groups = scenario.model, category_groups(scenario.model)
    found = clocked_indices(scenario, model)
    indices = model.payoff.indices(np.moveaxis(found.worths, 1, -2))
    return groups.means(indices, np.arange(len(indices)), scenario.shares), found.ages


def _by_group(scenario: Scenario, values: dict[str, Array], ages: int) -> pd.DataFrame:
    group, left, node = np.indices(values["exact"].shape).reshape(3, -1)
    names = {"category": np.array(category_groups(scenario.model).names)[group]}
    figures = {name: each.ravel() for name, each in values.items()}
    return pd.DataFrame(names | _clocks(scenario, left, node, ages) | figures).dropna(
        subset="exact"
    )


def _clocks(scenario: Scenario, left: Array, node: Array, ages: int) -> dict[str, Array]:
    origin, age = np.divmod(node, ages)
    columns = {"state": np.array([*scenario.model.states, NOT_YET_SEEN])[origin]}
    if scenario.on_contact:
        columns[SINCE] = age + 1
    return columns | ({LEFT: left + 1} if scenario.stay else {})
