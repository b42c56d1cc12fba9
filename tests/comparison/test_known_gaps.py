import numpy as np
import pytest
from scipy import stats

from tests.comparison.staged import LUCK, NOISE, earning, staged
from tests.helpers import assert_share


def test_a_small_steady_lead_shows_through_shared_luck():
    greedy, random = 103 + LUCK + NOISE, 100 + LUCK
    run = staged(greedy=greedy, random=random)
    lead = run.gain_over_random("greedy")
    assert (lead.low, lead.high) == pytest.approx(
        stats.ttest_rel(greedy, random).confidence_interval()
    )
    assert run.leaders() == ["greedy"]


def test_rounding_error_is_no_lead():
    run = staged(greedy=np.full(4, 0.1 + 0.2) * (1 + 1e-14), random=np.full(4, 0.3))
    assert run.leaders() == ["greedy", "random"]


def test_the_gain_shares_interval_holds_the_truth_95_times_in_100():
    rng, repeats, held = np.random.default_rng(0), 1000, []
    for _ in range(repeats):
        random, possible = rng.normal(100, 30, 30), rng.normal(20, 4, 30)
        greedy = random + 0.6 * possible + rng.normal(0, 1, 30)
        share = staged(opt=random + possible, greedy=greedy, random=random).gain_share("greedy")
        held.append(share.low < 0.6 < share.high)
    assert_share(np.mean(held), 0.95, repeats)


@pytest.mark.parametrize(
    ("means", "expected"),
    [
        ({"random": 100, "opt": 150, "greedy": 120, "myopic": 90}, "greedy"),
        ({"none": 150, "myopic": 90, "random": 100}, "random"),
        ({"opt": 150}, "opt"),
    ],
)
def test_the_recommendation_is_the_best_way_that_a_programme_could_visit(means, expected):
    assert earning(**means).recommended() == expected


def test_the_summary_holds_each_figure_in_its_own_column():
    late_rise = np.where(np.arange(20) < 18, 105, 155)
    greedy = late_rise + LUCK[:, None]
    row = staged(greedy=greedy, opt=140 + LUCK, random=100 + LUCK).summary().iloc[0]
    low, high = stats.ttest_1samp(110 + LUCK, 0).confidence_interval()
    expected = {"mean_reward": 110, "ci_low": low, "ci_high": high, "final_reward": 155}
    expected |= {"gain_share": 0.25, "gain_over_random": 10}
    assert row[list(expected)].to_dict() == pytest.approx(expected)


def test_a_curves_band_is_the_interval_of_each_step():
    curve = earning(greedy=110).curve("greedy")
    interval = stats.ttest_1samp(110 + LUCK, 0).confidence_interval()
    np.testing.assert_allclose(curve[["ci_low", "ci_high"]], [interval] * 20)
