"""The table of exact indices."""

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.model.domain import Model
from rmab.solvers.q_values import q_difference
from rmab.solvers.whittle import whittle_indices
from rmab.solvers.worths import intervention_worths


def exact_table(model: Model, discount: float = 1.0) -> pd.DataFrame:
    if model.payoff.several:
        return _by_intervention(model, discount)
    indices = whittle_indices(model.transitions, model.rewards, discount)
    differences = q_difference(model.transitions, model.rewards, discount=discount)
    states = len(model.states)
    return pd.DataFrame(
        {
            "category": np.repeat(model.categories, states),
            "state": np.tile(model.states, len(model.categories)),
            "whittle": indices.whittle.ravel().round(12) + 0.0,
            "q_difference": differences.ravel().round(12) + 0.0,
            "indexable": indices.indexable.repeat(states),
            "multichain": indices.multichain.repeat(states),
        }
    )


def _by_intervention(model: Model, discount: float) -> pd.DataFrame:
    """The exact table for several interventions, where `whittle` is worth per unit of cost."""
    payoff = model.payoff
    found = intervention_worths(model.transitions, model.rewards, payoff.costs, discount)
    category, state, kind = np.indices(found.worths.swapaxes(1, 2).shape).reshape(3, -1)
    costs, indexable = np.array(payoff.costs[1:])[kind], found.indexable[category]
    prices = np.where(indexable, found.worths[category, kind, state] / costs, np.nan)
    return pd.DataFrame(
        {
            "category": np.array(model.categories)[category],
            "state": np.array(model.states)[state],
            "whittle": prices.round(8) + 0.0,
            "q_difference": found.q_differences[category, kind, state].round(8) + 0.0,
            "indexable": indexable,
            "multichain": False,
            "intervention": np.array(payoff.actions[1:])[kind],
            "cost": costs,
        }
    )


def best_q_differences(model: Model, discount: float = 1.0) -> Array:
    """The largest Q difference of any intervention, by [category, state]."""
    if model.payoff.several:
        found = intervention_worths(model.transitions, model.rewards, model.payoff.costs, discount)
        return np.asarray(found.q_differences.max(axis=1))
    return q_difference(model.transitions, model.rewards, discount=discount)


def one_step_gains(model: Model) -> Array:
    """[category, state]: the most that acting adds to this step's reward."""
    return np.asarray(model.rewards[:, 1:].max(axis=1) - model.rewards[:, 0])
