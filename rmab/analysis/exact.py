"""The table of exact indices."""

import numpy as np
import pandas as pd

from rmab.model.domain import Model
from rmab.solvers.q_values import q_difference
from rmab.solvers.whittle import whittle_indices


def exact_table(model: Model, discount: float = 1.0) -> pd.DataFrame:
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
