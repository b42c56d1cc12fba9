import numpy as np
import pytest

from rmab.effects.contrast import contrast


def test_it_is_least_squares_with_a_sandwich_variance():
    rng, person = np.random.default_rng(0), np.repeat(range(40), 6)
    stratum, marked = rng.integers(4, size=240), person % 2 == 0
    outcome = marked + stratum + rng.normal(size=40)[person] + rng.normal(size=240)
    design = np.column_stack([marked, np.eye(4)[stratum]])
    bread = np.linalg.inv(design.T @ design)
    slopes = bread @ design.T @ outcome
    scores = (design * (outcome - design @ slopes)[:, None]).reshape(40, 6, -1).sum(axis=1)
    variance = (bread @ scores.T @ scores @ bread)[0, 0] * 20 / 19
    found = contrast(outcome, marked, stratum, person)
    assert (found.size, found.standard_error**2) == pytest.approx((slopes[0], variance))
