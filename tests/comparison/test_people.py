"""Counting people, step by step, beside the reward."""

import numpy as np
import pytest

from rmab.common.intervals import Estimate, estimate
from rmab.common.numbers import head_count, with_interval
from rmab.comparison.charts.rewards import reward_chart
from rmab.comparison.measures import distinct_measures
from tests.comparison.staged import HALF_LIFTED, LIFTED, earning
from tests.helpers import compared, scenario, two_states


def test_the_curves_of_people_add_up_to_the_reward():
    """Listening a little earns 1 and listening well 2, and those who have left earn nothing."""
    run = compared(policies=["random"], arrivals=2, dropout={"P": 0.1})
    engaged, best, reward = (
        run.by(key).curve("random")[key] for key in ("engaged", "best", "reward")
    )
    np.testing.assert_allclose(engaged + best, reward)
    assert (engaged > best).all()


def test_advice_follows_the_scenarios_outcome_however_the_comparison_is_ranked():
    run = earning(greedy=130, myopic=110)
    run.outcomes["myopic"].engaged[:], run.outcomes["greedy"].engaged[:] = 30, 20
    assert (run.ranking()[0], run.by("engaged").ranking()[0]) == ("greedy", "myopic")
    assert run.focus().name == run.by("best").focus().name == "myopic"


def test_the_ceiling_is_drawn_over_reward_only():
    run, ceiling = compared(policies=["random"]), np.ones(20)
    assert reward_chart(run, ceiling=ceiling).data[-1].name == "Ceiling"
    people = reward_chart(run.by("engaged"), ceiling=ceiling)
    assert (people.data[-1].name, people.layout.yaxis.title.text) == ("random", "Mothers listening")


def test_two_states_have_one_count_of_people():
    assert distinct_measures(scenario().model.payoff, "engaged") == ["engaged", "best", "reward"]
    assert distinct_measures(scenario(domain=HALF_LIFTED).model.payoff, "engaged") == [
        "engaged",
        "reward",
    ]


@pytest.mark.parametrize(
    ("mean", "margin", "plain", "people"),
    [
        (812_345, 1_234, "812,300 ± 1,200", "812,300 ± 1,200"),
        (472.34, 4.2, "472 ± 4", "472 ± 4"),
        (472.34, 0.21, "472.34 ± 0.21", "472 ± 1"),
        (7.234, 0.21, "7.23 ± 0.21", "7.2 ± 0.2"),
        (7.234, 0.996, "7.2 ± 1.0", "7.2 ± 1.0"),
        (20.04, np.nan, "20.0", "20"),
    ],
)
def test_no_more_digits_than_are_earned(mean, margin, plain, people):
    found = Estimate(mean, margin)
    assert (with_interval(found), head_count(found)) == (plain, people)


def test_no_range_runs_past_the_number_of_people():
    nearly_all = compared(
        domain=two_states(categories=[LIFTED]),
        budget=39,
        arms=40,
        trials=2,
        policies=["opt", "random"],
    )
    nearly_all.outcomes["opt"].engaged[0] = 40
    found = estimate(nearly_all.samples("opt", "engaged"))
    assert found.mean + found.margin > found.high == 40
    assert nearly_all.by("engaged").curve("opt")["ci_high"].max() == 40
