"""The fitted rates as a table, with their intervals."""

from itertools import product

import numpy as np
import pandas as pd

from rmab.fitting.estimation import filled_in
from rmab.records.history import History
from rmab.solvers.mixture import Types

COHORT = "Everyone"
ENOUGH_MOVES = 30
_Z = 2.02  # Student's t, for the number of resamples
_TRACE = 3  # moves


def type_names(types: Types) -> list[str]:
    count = len(types.members)
    return [f"Type {at}" for at in range(1, count + 1)] if count > 1 else [COHORT]


def rates_table(history: History, types: Types, refits: Types) -> pd.DataFrame:
    """Tabulate the rates, with Wilson intervals on the bootstrap's effective sample size."""
    variances = np.mean((refits.rates - types.rates) ** 2, axis=0)
    rates = filled_in(types, history.payoff)
    moves = np.broadcast_to(types.moves.sum(axis=-1, keepdims=True), rates.shape)
    worth = np.minimum(moves, rates * (1 - rates) / (variances + 1e-30))
    centre = (worth * rates + _Z**2 / 2) / (worth + _Z**2)
    half = _Z * np.sqrt(worth * rates * (1 - rates) + _Z**2 / 4) / (worth + _Z**2)
    counts, low, high = types.moves, centre - half, centre + half
    if history.on_contact:  # its moves were not seen, so they count for what they show
        moves = np.broadcast_to(worth.min(axis=-1, keepdims=True), rates.shape)
        counts = moves * rates
        # The prior keeps every refit off 0, even for a move that never happens.
        low, high = low * (counts > _TRACE), np.where(moves - counts > _TRACE, high, 1)
    keys = product(type_names(types), history.states, history.payoff.actions, history.states)
    figures = {
        "count": counts.round(1),
        "out_of": moves.round(1),
        "probability": rates.round(5),
        "ci_low": low.clip(0, 1).round(5),
        "ci_high": high.clip(0, 1).round(5),
        "too_little_data": moves < ENOUGH_MOVES,
    }
    table = pd.DataFrame(list(keys), columns=["type", "state", "action", "next_state"])
    return table.assign(**{name: column.ravel() for name, column in figures.items()})
