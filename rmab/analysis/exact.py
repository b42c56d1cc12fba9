"""The table of exact indices."""

import numpy as np
import pandas as pd

from rmab.analysis.wording import counted
from rmab.model.domain import Domain
from rmab.model.errors import InputError, listed, quoted
from rmab.simulation.loading import ScenarioSource, load_scenario
from rmab.solvers.q_values import q_difference
from rmab.solvers.tableau import FALLBACK_DISCOUNT
from rmab.solvers.whittle import Indices, whittle_indices


def exact_indices(scenario: ScenarioSource, *, discount: float = 1.0) -> pd.DataFrame:
    """The Whittle index and Q difference of each category and state. Raises InputError.

    A discount of 1 means the average reward. `whittle` is NaN where a category is not indexable.
    """
    if not (isinstance(discount, int | float) and 0 <= discount <= 1):
        raise InputError(f"discount must be a number from 0 to 1, but is {quoted(discount)}.")
    model = load_scenario(scenario).model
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


def fallback_notes(model: Domain, indices: Indices) -> list[str]:
    """Where the plain index does not exist, and what stands in for it."""
    problems = (
        (
            indices.multichain,
            "Several closed classes, and so no average-reward index, in {}. "
            f"A discount of {FALLBACK_DISCOUNT} is used there.",
        ),
        (
            ~indices.indexable,
            "No Whittle index exists (not indexable) in {}. "
            "There OPT ranks by the Q difference at the relaxation's price.",
        ),
    )
    names = np.array(model.categories)
    return [
        text.format(
            f"{counted(int(where.sum()), 'category', 'categories')} ({listed(list(names[where]))})"
        )
        for where, text in problems
        if where.any()
    ]
