"""Q*(s,1) - Q*(s,0) at a given price of acting, and the price that clears a budget."""

import numpy as np

from rmab.common.arrays import Floats
from rmab.solvers.tableau import FALLBACK_DISCOUNT, Tableau, evaluation_matrix

_BISECTIONS = 40


def q_difference(
    transitions: Floats, rewards: Floats, price: Floats | float = 0.0, discount: float = 1.0
) -> Floats:
    """Q*(s,1) - Q*(s,0) by [arm, state], net of the price: one number, or one for each arm."""
    tableau = Tableau(transitions, rewards, discount)
    _improve(tableau, price)
    difference = tableau.advantage(price).T
    if discount > FALLBACK_DISCOUNT and (redo := tableau.multichain).any():
        prices = np.broadcast_to(price, redo.shape)[redo]
        difference[redo] = q_difference(transitions[redo], rewards[redo], prices, FALLBACK_DISCOUNT)
    return difference


def relaxation_price(transitions: Floats, rewards: Floats, shares: Floats, acting: float) -> float:
    """The price at which arms in these shares choose to act a share `acting` of the time."""
    tableau = Tableau(transitions, rewards, FALLBACK_DISCOUNT)
    high = 2 * np.abs(rewards).max() / (1 - FALLBACK_DISCOUNT)
    low = -high
    for _ in range(_BISECTIONS):
        price = (low + high) / 2
        _improve(tableau, price)
        policy = tableau.active.T[:, :, None]
        chain = np.where(policy, transitions[:, 1], transitions[:, 0])
        rates = np.linalg.solve(evaluation_matrix(chain, FALLBACK_DISCOUNT), policy)[:, 0, 0]
        low, high = (price, high) if shares @ rates > acting else (low, price)
    return float(low + high) / 2


def _improve(tableau: Tableau, price: Floats | float) -> None:
    """Policy iteration, switching the state with most to gain."""
    # The bound only guards against cycling on rounding error; a few switches a state are usual.
    for _ in range(50 * len(tableau.active)):
        regret = np.where(tableau.active, -1, 1) * tableau.advantage(price)
        improvable = (regret.max(axis=0) > tableau.tolerance) & ~tableau.multichain
        if not improvable.any():
            return
        tableau.switch(regret.argmax(axis=0), improvable)
