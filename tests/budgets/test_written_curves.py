"""Budget advice, on curves that are written down with their noise."""

import numpy as np
import pytest

from rmab.budgets.named import NamedRuns
from rmab.budgets.sufficient import sufficient_budget
from rmab.budgets.sweep import Sweep
from rmab.budgets.text.advice import budget_finding, reach_table
from rmab.comparison.comparison import gather
from rmab.report.text import briefing
from tests.comparison.priced import fitted_calls
from tests.comparison.staged import LUCK, NOISE, staged
from tests.helpers import scenario

GRID = [0, 10, 20, 30, 40]


def written(means, noise=0, doubt=None, budget=10, **keys):
    """At the budgets of GRID, and in straight lines between them. `doubt` makes it a fitted one."""

    def source(point, _):
        mean, wobble, spread = (
            np.interp(point.budget, GRID, np.broadcast_to(each, len(GRID)))
            for each in (means, noise, doubt or 0)
        )
        outcome = staged(opt=50 + mean + LUCK + wobble * NOISE).outcomes["opt"]
        if doubt:
            outcome.refits = staged(opt=50 + mean + spread * np.tile(NOISE, 2)).outcomes["opt"]
        return outcome

    keys |= {"domain": fitted_calls()} if doubt else {}
    chosen = scenario(arms=100, budget=budget, trials=4, policies=["opt"], outcome="reward", **keys)
    sweep = Sweep.over(chosen, GRID, source)
    return sufficient_budget(sweep, chosen.policies[0], "reward", source), source


def said(*curve, **keys):
    return budget_finding(written(*curve, **keys)[0], "opt", "reward")


def first_page(*curve):
    enough, source = written(*curve)
    chosen = enough.sweep.scenario
    return briefing(
        gather(chosen, source), enough, NamedRuns.of(chosen, chosen.policies[0], source)
    )


def test_gains_within_their_noise_have_no_sufficient_budget():
    curve = [0, 1, 1.5, 1.5, 1.5], [0, 1, 1, 1, 1]
    assert said(*curve).endswith(
        "no clear change from no visits. No budget that was tried brings a clear gain."
    )
    assert first_page(*curve).decision.startswith("No budget is advised")


def test_a_present_gain_within_its_noise_is_not_claimed():
    curve = [0, 1, 50, 50, 50], [0, 1, 0, 0, 0]
    assert "no clear change from no visits. About 20 visits" in said(*curve)
    assert first_page(*curve).reasons[0].endswith("that is no clear change.")


@pytest.mark.parametrize(
    ("gain", "noise", "expected"),
    [(30, 2, "gain of 30 (likely 26 to 34)."), (-30, 2, "loss of 30 (likely 26 to 34).")],
)
def test_the_first_page_gives_a_clear_change_with_its_range(gain, noise, expected):
    assert first_page([0, gain, 50, 50, 50], [0, noise, 0, 0, 0]).reasons[0].endswith(expected)


def test_the_search_goes_down_to_the_priority_group():
    enough, _ = written([0, 50, 50, 50, 50], priority_share=0.1)
    assert enough.budget == 10 and min(set(enough.sweep.points) - {0}) == 10


def test_what_more_might_add_is_said_only_where_the_records_leave_it_open():
    sure, _ = written([0, 50, 100, 100, 100], doubt=[0, 1, 1, 1, 1])
    assert budget_finding(sure, "opt", "reward").endswith("would get most of what is possible.")
    unsure, _ = written([0, 50, 100, 100, 110], doubt=[0, 1, 1, 1, 11])
    assert unsure.budget == 20 and unsure.beyond.mean == pytest.approx(10)
    # 10 + 2.36 × the root of (100 × 8/7 × 9/8 + 0.3²), less a little for the trials' luck
    assert budget_finding(unsure, "opt", "reward").endswith("raise that by up to 37.")


def test_with_no_budget_yet_the_open_question_is_about_the_largest():
    asked = said([0, 1, 2, 3, 4], doubt=[0, 5, 5, 5, 5], budget=0)
    assert asked.startswith("These records cannot tell whether") and "to 17" in asked


def test_a_target_out_of_reach_names_the_largest_budget_tried():
    enough, source = written([0, 10, 20, 20, 20])
    assert (
        reach_table(enough.sweep, "reward", 99, source)
        .shown.iloc[0, 1]
        .startswith("never, up to 40 (at best 70")
    )
