import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rmab
from rmab.common.intervals import Estimate, estimate
from rmab.common.numbers import percent, with_interval
from rmab.common.spreadsheet import csv_text, excel_csv
from rmab.comparison import learned
from rmab.comparison.text import findings
from rmab.policies import POLICIES
from rmab.policies.opt import Opt
from tests.helpers import SMALL, compared, scenario


def test_intervals_are_students_t():
    samples = np.array([1.0, 2, 4, 7])
    found = estimate(samples)
    assert (found.low, found.high) == pytest.approx(
        stats.ttest_1samp(samples, 0).confidence_interval()
    )


def test_the_finding_names_a_clear_winner_but_not_opt():
    run = compared(arms=200, budget=40, policies=["opt", "pooled", "random"])
    assert findings.finding(run).startswith("pooled does best")


def test_the_finding_names_no_winner_within_noise():
    always_exploring = {"name": "wiql", "exploration_scale": 1e12}
    sentence = findings.finding(compared(policies=["myopic", always_exploring, "random"]))
    assert sentence.startswith("Too close to call")
    assert "myopic" not in sentence


def test_one_trial_names_no_winner():
    assert findings.finding(compared(trials=1)).startswith("One trial cannot")


@pytest.mark.parametrize("keys", [{"budget": 0}, {"policies": ["wiql", "random"]}, {"trials": 1}])
def test_gain_share_is_empty_without_a_clear_gap(keys):
    assert compared(**keys).summary()["gain_share"].isna().all()


def test_the_exploration_warning_and_its_fix():
    assert "67%" in findings.exploration_warning(scenario())
    fixed = {"name": "wiql", "exploration_scale": findings.quicker_exploration_scale(scenario())}
    assert findings.exploration_warning(scenario(policies=[fixed])) is None


def test_curve_views():
    run = compared(policies=["opt"])
    per_step = run.curve("opt")["reward"]
    assert run.curve("opt", "cumulative")["reward"].iloc[-1] == pytest.approx(per_step.sum())
    assert run.curve("opt", "average", True)["reward"].iloc[-1] == pytest.approx(
        per_step.mean() / 40
    )


def test_the_tables_agree_with_each_other():
    result = rmab.simulate(SMALL | {"policies": ["wiql"]})
    paid = result.states["share"] * result.states["state"].map({"L": 0, "P": 1, "S": 2}) * 40
    np.testing.assert_allclose(paid.groupby(result.states["step"]).sum(), result.curves["reward"])
    assert result.visits["visits_per_step"].sum() == pytest.approx(8)
    assert result.ceiling > result.summary["mean_reward"][0]


def test_the_exact_index_steps_at_a_change():
    table = learned.over_time(compared(change={"after_step": 7}, policies=["wiql"]))
    exact = table.query("category == 'A → B' and state == 'P'").set_index("step")["exact"]
    assert (exact[7], exact[8]) == pytest.approx((15.2, 7.75))


@pytest.mark.parametrize(("sign", "expected"), [(1, 1), (0, 0.5), (-1, 0)])
def test_rank_agreement_runs_from_reversed_to_perfect(monkeypatch, sign, expected):
    class Cheat(Opt):
        learns = True

        def score(self, states):
            return sign * super().score(states)

    monkeypatch.setitem(POLICIES, "cheat", Cheat)
    assert set(learned.rank_agreement(compared(policies=["cheat"]))["agreement"]) == {expected}


def test_many_categories_are_shown_as_five_bands():
    run = compared(domain="maternal_varied", arms=1000, policies=["pooled"])
    assert learned.over_time(run)["category"].nunique() == 5


def test_numbers_are_rounded_to_their_interval():
    assert with_interval(Estimate(6116.265, 88.2)) == "6,116 ± 88"
    assert with_interval(Estimate(0.04321, 0.0051), signed=True) == "+0.043 ± 0.005"
    assert [percent(share) for share in (0, 0.004, 0.5, 0.9999)] == ["0%", "0.4%", "50%", "99.9%"]


def test_csv_for_excel():
    table = pd.DataFrame({"=name": ["=1+1", "@x", "-1", "007", "é"], "value": [-1.5, 2, 3, 4, 5]})
    assert csv_text(table) == "'=name,value\n'=1+1,-1.5\n'@x,2\n-1,3\n007,4\né,5\n"
    assert excel_csv(table).startswith(b"\xef\xbb\xbf")
    assert b'"=""007""",4\r\n' in excel_csv(table)
