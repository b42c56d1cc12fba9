import numpy as np

from benchmarks.simulated_records import STATES, randomly_visited
from rmab.fitting import estimation
from rmab.fitting.fit import fit_model
from rmab.fitting.text.fit import fit_warnings
from tests.records.samples import history


def test_em_says_whether_it_converged(monkeypatch):
    counts = estimation.Counts.of(history(randomly_visited(200, 20), order=STATES))
    settled = estimation.fit_types(counts, 3, np.random.default_rng(0))
    assert settled.converged
    np.testing.assert_allclose(counts.em_step(settled.stats), settled.stats, atol=0.05)
    monkeypatch.setattr(estimation, "_MAX_CYCLES", 1)
    assert not estimation.fit_types(counts, 3, np.random.default_rng(0)).converged


def test_a_fit_that_did_not_converge_warns(monkeypatch):
    records = history(randomly_visited(200, 20), order=STATES)
    assert "did not settle" not in " ".join(fit_warnings(fit_model(records, 2)))
    monkeypatch.setattr(estimation, "_MAX_CYCLES", 1)
    assert "did not settle" in " ".join(fit_warnings(fit_model(records, 2)))


def test_refits_are_matched_to_the_fit_in_whatever_order_em_leaves_its_types(monkeypatch):
    counts = estimation.Counts.of(history(randomly_visited(300, 20), order=STATES))
    stats = estimation.fit_types(counts, 3, rng := np.random.default_rng(0)).stats
    monkeypatch.setattr(
        estimation, "converge", lambda _, start: estimation.EmFit(rng.permutation(start), True)
    )
    assert (estimation.refit_types(counts, stats, rng) == stats).all()
