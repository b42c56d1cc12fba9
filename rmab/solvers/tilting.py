"""A multinomial regression that tilts base chances toward better or worse states.

    P(next state = j | x) ∝ base_j · exp(height_j · w·x)

This is the adjacent-category logit model with known scores (Agresti, 2010). One weight for each
feature serves all the states, so few moves go a long way. Arrays are [..., case].
"""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.optimize import minimize

from rmab.common.arrays import Floats, Integers

_TOLERANCE = 0.5  # of the gradient, in units of the prior's standard deviations


def tilted(base: Floats, heights: Floats, tilt: Floats) -> Floats:
    """The chances [state, case], from base chances [state, case or 1] and a tilt [case]."""
    odds = base * np.exp(heights[:, None] * tilt.clip(-30, 30))
    return np.asarray(odds / odds.sum(axis=0))


def moments(chances: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """The mean and the variance of the next height."""
    mean = heights @ chances
    return mean, np.maximum(heights**2 @ chances - mean**2, 0)


def fit_tilt(
    features: Floats, base: Floats, heights: Floats, outcome: Integers, start: Floats
) -> Floats:
    """Find the likeliest weights under a ridge penalty: a standard normal prior on each."""
    cases = np.arange(len(outcome))

    @lru_cache(1)  # the optimiser asks for the loss and its curvature at the same weights
    def chances(weights: tuple[float, ...]) -> Floats:
        return tilted(base, heights, np.array(weights, features.dtype) @ features)

    def loss(weights: Floats) -> tuple[float, Floats]:
        found = chances(tuple(weights))
        errors = moments(found, heights)[0] - heights[outcome]
        misfit = -np.log(found[outcome, cases] + 1e-30).sum(dtype=float)
        return misfit + weights @ weights / 2, features @ errors + weights

    def curvature(weights: Floats) -> Floats:
        scaled = features * np.sqrt(moments(chances(tuple(weights)), heights)[1])
        return np.asarray(scaled @ scaled.T + np.eye(len(weights)))

    options: Any = {"gtol": _TOLERANCE, "initial_trust_radius": 10, "maxiter": 12}
    fit = minimize(loss, start, jac=True, hess=curvature, method="trust-exact", options=options)
    return np.asarray(fit.x)
