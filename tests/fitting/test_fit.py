import numpy as np
import pytest

from benchmarks.simulated_records import STATES, randomly_visited
from rmab.common.errors import InputError
from rmab.fitting.fit import fit_model
from rmab.fitting.text.fit import fit_warnings
from tests.helpers import scenario
from tests.records.samples import history, log

TRUE = scenario().model.transitions


def pairs(counts):
    """Records with the given number of each (state, visited, next state)."""
    moves = [move for move, count in counts.items() for _ in range(count)]
    rows = [
        row for at, (a, v, b) in enumerate(moves) for row in (f"{at},1,{a},{v}", f"{at},2,{b},no")
    ]
    return history(log(*rows), order=("poor", "good"))


def test_one_type_gives_the_counts_and_their_ratios():
    """The counts are those of Davis's respiratory trial (Statistics in Medicine 10, 1991)."""
    counts = [100, 26, 49, 29, 27, 75, 19, 119]
    cells = [(a, v, b) for a in ("poor", "good") for v in ("no", "yes") for b in ("poor", "good")]
    fit = fit_model(pairs(dict(zip(cells, counts, strict=True))), types=1)
    table = fit.table
    assert table["count"].tolist() == counts
    np.testing.assert_allclose(table["probability"], table["count"] / table["out_of"], atol=0.02)
    assert (
        (table["ci_low"] < table["probability"]) & (table["probability"] < table["ci_high"])
    ).all()
    assert fit.scenario().start == pytest.approx({"poor": 195 / 444, "good": 249 / 444}, abs=1e-6)


def test_thin_and_missing_data_are_flagged():
    counts = {("poor", "no", "poor"): 40, ("poor", "yes", "good"): 3, ("good", "no", "poor"): 35}
    fit = fit_model(pairs(counts), types=1)
    passive, active = fit.model.transitions[0]
    np.testing.assert_array_equal(passive[1], active[1])
    thin, unseen, bias = fit_warnings(fit)
    assert "'poor' with a visit: 3 moves" in thin
    assert "'good' was never seen with a visit" in unseen
    assert "outside the records" in bias


def test_records_with_no_moves_cannot_be_fitted():
    with pytest.raises(InputError, match="no move"):
        fit_model(history(log("a,1,80,no", "b,1,2,no")))


def test_three_types_are_found_and_recovered():
    fit = fit_model(history(randomly_visited(20_000, 80), order=STATES))
    assert len(fit.model.categories) == 3
    np.testing.assert_allclose(fit.model.transitions, TRUE, atol=0.03)
    np.testing.assert_allclose(fit.model.shares, [0.2, 0.2, 0.6], atol=0.05)


def test_people_who_are_all_alike_are_one_type():
    rng = np.random.default_rng(0)
    rows = [f"{p},{w},{rng.integers(100)},{rng.integers(2)}" for p in range(500) for w in range(30)]
    assert fit_model(history(log(*rows))).model.categories == ("Everyone",)


def test_intervals_allow_for_not_knowing_who_is_of_which_type():
    covered, widening = [], []
    for seed in range(5):
        table = fit_model(history(randomly_visited(5000, 40, seed), order=STATES), types=3).table
        rows = table.query(
            "type != 'Everyone' and state == 'P' and action == 'active' and next_state == 'S'"
        )
        covered += list(
            (rows["ci_low"] <= TRUE[:, 1, 1, 2]) & (rows["ci_high"] >= TRUE[:, 1, 1, 2])
        )
        if_known = 3.92 * np.sqrt(rows["probability"] * (1 - rows["probability"]) / rows["out_of"])
        widening += list((rows["ci_high"] - rows["ci_low"]) / if_known)
    assert np.mean(covered) >= 0.95 - 3 * np.sqrt(0.95 * 0.05 / len(covered))
    assert np.median(widening) > 2
