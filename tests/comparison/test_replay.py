"""What the browser is given to draw."""

from itertools import islice

import numpy as np
import pytest

from rmab.comparison.by_clock import learned_by_clock
from rmab.comparison.charts.replay import replay_data
from rmab.comparison.comparison import Comparison
from rmab.simulation.runner import Run
from tests.helpers import compared, scenario


def test_every_learner_is_against_the_whittle_index_and_wiql_has_its_target():
    indices = replay_data(compared(policies=["opt", "pooled", "wiql", "greedy"]))["indices"]
    pooled, wiql, greedy = indices["learners"]
    assert pooled["shortNames"][1::3] == ["A", "B", "C"]
    assert pooled["points"][1] == "A: responds well, Listening a little"
    for learner in (pooled, wiql, greedy):
        assert learner["exact"][-1][1::3] == pytest.approx([15.2, 7.75, 2.5])
    assert wiql["target"][-1][1::3] == pytest.approx([76 / 9, 6.2, 5])
    assert pooled["target"] is greedy["target"] is None
    assert replay_data(compared(policies=["opt"]))["indices"] is None


def test_at_a_change_the_exact_indices_jump_and_the_learned_ones_follow():
    swap = {"after_step": 40, "moves": [{"from": "A", "to": "C"}, {"from": "C", "to": "A"}]}
    keys = {"arms": 200, "budget": 40, "steps": 120, "mix": {"A": 1, "C": 1}, "change": swap}
    [pooled] = replay_data(compared(**keys, policies=["pooled"]))["indices"]["learners"]
    exact, learned = (np.array(pooled[key])[:, 1::3] for key in ("exact", "learned"))
    last_before = pooled["steps"].index(40)
    np.testing.assert_allclose(
        exact[last_before : last_before + 2], [[15.2, 2.5], [2.5, 15.2]], 1e-6
    )
    assert np.diff(learned[last_before]) < -4 and np.diff(learned[-1]) > 4


@pytest.mark.parametrize("keys", [{"stay": 12}, {"domain": "adherence"}])
def test_along_a_clock_the_last_points_are_those_of_the_table(keys):
    run = compared(**keys, trials=2, policies=["pooled"])
    [pooled], table = replay_data(run)["indices"]["learners"], learned_by_clock(run)
    assert pooled["steps"][0] == 1 and pooled["learned"][0] != pooled["learned"][-1]
    for point in zip(pooled["exact"][-1], pooled["learned"][-1], strict=True):
        assert np.isclose(table[["exact", "learned"]], point, atol=1e-6).all(axis=1).any()


def test_a_category_that_nobody_is_in_has_no_point():
    run = compared(stay=5, steps=3, trials=1, mix={"A": 1, "B": 1e-6}, policies=["wiql"])
    [wiql] = replay_data(run)["indices"]["learners"]
    assert {name[0] for name in wiql["points"]} == {"A"}


def test_all_curves_stop_at_the_slowest():
    chosen, outcomes = scenario(policies=["wiql", "random"]), {}
    for choice, steps in zip(chosen.policies, (4, 15), strict=True):
        assert replay_data(Comparison(chosen, outcomes))["clock"]["reached"] == 1
        run = Run(chosen, choice)
        list(islice(run.progress(), steps))
        outcomes[choice.name] = run.outcome
    clock = replay_data(Comparison(chosen, outcomes))["clock"]
    assert (clock["reached"], clock["finished"]) == (4, False)
