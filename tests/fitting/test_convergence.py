import numpy as np

from benchmarks.simulated_records import STATES, randomly_visited
from rmab.fitting import estimation
from tests.records.samples import history


def test_em_says_whether_it_converged(monkeypatch):
    counts = estimation.Counts.of(history(randomly_visited(200, 20), order=STATES))
    settled = estimation.fit_types(counts, 3, np.random.default_rng(0))
    assert settled.converged
    np.testing.assert_allclose(counts.em_step(settled.stats), settled.stats, atol=0.05)
    monkeypatch.setattr(estimation, "_MAX_CYCLES", 1)
    assert not estimation.fit_types(counts, 3, np.random.default_rng(0)).converged
