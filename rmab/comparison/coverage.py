"""Where people are, who gets the visits, and who is left out, under one policy.

For a fitted model these are the fit's own figures, which add up, each with a margin for its doubt.
"""

import numpy as np
import pandas as pd

from rmab.common.intervals import doubt_margins
from rmab.comparison.comparison import Comparison, enrolled


def state_shares(comparison: Comparison, label: str) -> pd.DataFrame:
    """The share of all who have joined that is in each state. Those who left are in none."""
    scenario, occupancy = comparison.scenario, comparison.outcomes[label].occupancy
    joined = scenario.trials * enrolled(scenario, scenario.steps)
    states = scenario.model.states
    table = pd.DataFrame(
        {
            "policy": label,
            "step": np.arange(1, scenario.steps + 1).repeat(len(states)),
            "state": np.tile(states, scenario.steps),
            "share": (occupancy / joined[:, None]).ravel(),
        }
    )
    if refits := comparison.outcomes[label].refits:
        shares = refits.occupancy * scenario.trials / joined[:, None]
        table["share_margin"] = doubt_margins(shares).ravel()
    return table


def visits_by_state(comparison: Comparison, label: str) -> pd.DataFrame:
    scenario, outcome = comparison.scenario, comparison.outcomes[label]
    states, present = scenario.model.states, outcome.decisions.sum(axis=2)
    visits = outcome.decisions[:, :, 1:].sum(axis=2)
    table = pd.DataFrame(
        {
            "policy": label,
            "category": np.repeat(outcome.groups, len(states)),
            "state": np.tile(states, len(outcome.groups)),
            "visits_per_step": visits.ravel() / (scenario.trials * scenario.steps),
            "chance_of_visit": (visits / np.maximum(present, 1)).ravel(),
        }
    )
    payoff = scenario.model.payoff
    kinds = dict(enumerate(payoff.actions[1:], 1)) if payoff.several else {}
    for at, name in kinds.items():
        made = outcome.decisions[:, :, at].ravel()
        table[f"per_step_{name}"] = made / (scenario.trials * scenario.steps)
    if refits := outcome.refits:
        made = refits.decisions[..., 1:].sum(axis=-1) / scenario.steps
        table["visits_margin"] = doubt_margins(made).ravel()
        for at, name in kinds.items():
            made = refits.decisions[..., at] / scenario.steps
            table[f"per_step_{name}_margin"] = doubt_margins(made).ravel()
    populated = pd.Series(present.any(axis=1).repeat(len(states)))
    return table[populated].reset_index(drop=True)


def left_out(comparison: Comparison, label: str) -> pd.DataFrame:
    """Visits per person over the whole run, by the category that each person began in."""
    outcome, rows = comparison.outcomes[label], []
    for at, (group, counts) in enumerate(zip(outcome.groups, outcome.visit_counts, strict=True)):
        if people := counts.sum():
            low, median, high = counts.cumsum().searchsorted(np.array([0.1, 0.5, 0.9]) * people)
            rows.append(
                {
                    "policy": label,
                    "category": group,
                    "people": people / comparison.scenario.trials,
                    "never_visited": counts[0] / people,
                    "mean_visits": counts @ np.arange(len(counts)) / people,
                    "p10_visits": low,
                    "median_visits": median,
                    "p90_visits": high,
                    "most_visits": np.flatnonzero(counts)[-1],
                }
            )
            if outcome.refits:
                each = outcome.refits.visit_counts[:, at]
                shares = each / np.maximum(each.sum(axis=1, keepdims=True), 1)
                rows[-1]["never_visited_margin"] = float(doubt_margins(shares[:, 0]))
                means = shares @ np.arange(len(counts))
                rows[-1]["mean_visits_margin"] = float(doubt_margins(means))
    return pd.DataFrame(rows)
