import re
from dataclasses import replace

import numpy as np
import pytest

from rmab.comparison import learned
from rmab.comparison.aims import LearningCurve, aim_of, at_the_end, learning_curve
from rmab.comparison.comparison import gather
from rmab.comparison.text.indices import agreement_finding, headline
from rmab.model.parts import PolicyChoice
from rmab.policies import POLICIES
from rmab.policies.base import Policy
from rmab.policies.pooled import Pooled
from rmab.simulation import index_trace
from rmab.simulation.runner import run_policy
from rmab.teaching.arrival import ARRIVAL
from tests.comparison.priced import fitted_calls
from tests.helpers import compared, scenario, two_states

KINDS = {
    "plain": {},
    "several": {"domain": "maternal_calls"},
    "fitted": {"domain": fitted_calls()},
    "traits": {"trait_accuracy": 0.8},
    "change": {"change": {"after_step": 7}, "arrivals": 2},
}


def said(run, label, states):
    found, model = learning_curve(run, label), run.scenario.model
    return f"{headline(model, found, states)} {agreement_finding(model, found)}"


def test_pooled_arrives_at_the_whittle_index_and_ranks_rightly():
    run = compared(arms=500, budget=100, steps=80, trials=30, policies=["pooled"])
    last = learned.over_time(run).query("step == 80 and state == 'P'")
    assert last.columns[-1] == "learned_whittle"
    assert last["learned_whittle"].tolist() == pytest.approx([15.2, 7.75, 2.5], rel=0.15)
    furthest = (last["learned_whittle"] / last["exact"] - 1).abs().max()
    assert said(run, "pooled", [1]).startswith(
        f"By week 80, pooled is within {np.ceil(100 * furthest):.0f}% of the Whittle index. "
        "Its ranking is right. "
    )
    assert "which is about 0 here" in said(run, "pooled", [0])


def test_with_several_interventions_it_nears_the_best_worth_for_a_unit_of_cost():
    keys = {"arms": 500, "budget": 150, "steps": 80, "mix": {"A": 1}, "policies": ["pooled"]}
    last = learned.over_time(compared(**KINDS["several"], **keys)).query("state == 'P'").iloc[-1]
    assert last["learned_whittle"] == pytest.approx(last["exact"], rel=0.15)


@pytest.mark.parametrize("kind", KINDS)
def test_tracing_the_model_changes_no_result(monkeypatch, kind):
    traced = compared(**KINDS[kind], policies=["pooled"])
    monkeypatch.setattr(Pooled, "learned_model", Policy.learned_model)
    plain = compared(**KINDS[kind], policies=["pooled"])
    np.testing.assert_array_equal(*(run.outcomes["pooled"].rewards for run in (traced, plain)))
    with_model, without = learned.over_time(traced), learned.over_time(plain)
    assert with_model["learned"].equals(without["learned"])
    assert np.isfinite(with_model["learned_whittle"]).all()
    assert without["learned_whittle"].isna().all()


def test_large_models_are_solved_at_once_to_the_same_indices(monkeypatch):
    waiting = compared(policies=["pooled"]).outcomes["pooled"]
    monkeypatch.setattr(index_trace, "_MOST_UNSOLVED_BYTES", 0)
    solved = compared(policies=["pooled"]).outcomes["pooled"]
    assert solved.nbytes < waiting.nbytes
    np.testing.assert_array_equal(waiting.trace.whittle(), solved.trace.whittle())


@pytest.mark.parametrize(
    ("choice", "aim", "value"),
    [
        ({"name": "fu"}, "whittle", 15.2),
        ({"name": "wiql"}, "q_difference", 76 / 9),
        ({"name": "wiql", "discount": 0}, "q_difference", 1.6),
        ({"name": "greedy"}, "one_step_gain", 1.6),
    ],
)
def test_each_learner_has_its_own_aim(choice, aim, value):
    found, exact = aim_of(scenario(), PolicyChoice(**choice))
    assert (found, exact[0, 1]) == (aim, pytest.approx(value))


def test_a_flawed_ranking_names_the_pair(monkeypatch):
    class Muddled(POLICIES["opt"]):
        """Right about everything but B, which it takes for half of C."""

        learns = True

        def score(self, states):
            exact = super().score(states)
            return np.where(np.isclose(exact, 7.75), 1.25, exact)

    monkeypatch.setitem(POLICIES, "muddled", Muddled)
    state = "“Listening a little”"
    assert (
        "is up to 84% away from the Whittle index. Its ranking is mostly right. It puts 96% of "
        "pairs of mothers in the same order as OPT. Guessing gets 50%. "
        f"It does not put {state} in category B clearly above {state} in category C, as OPT does."
    ) in said(compared(arms=200, policies=["muddled"]), "muddled", [1])


def test_a_share_of_pairs_has_one_grade_whatever_else_is_so():
    run = compared(policies=["pooled"])
    found, model = learning_curve(run, "pooled"), run.scenario.model
    grades = {
        1: "right",
        0.84: "mostly right",
        0.7: "partly right",
        0.5: "close to guessing",
        0.1: "wrong",
    }
    for share, grade in grades.items():
        for pair in (None, ((0, 1), (1, 1))):
            graded = replace(found, agreement=share, misordered=pair)
            assert headline(model, graded, [1]).endswith(f"Its ranking is {grade}.")


def test_the_table_of_last_values_agrees_with_the_lines():
    run = compared(policies=["wiql", "pooled"])
    table = at_the_end(run).query("state == 'P'").set_index("policy")
    for label in ("wiql", "pooled"):
        own, lines = table.loc[label], learning_curve(run, label)
        assert own["learned"].tolist() == pytest.approx(lines.learned[:, -1, 1])
        assert own["whittle"].tolist() == pytest.approx([15.2, 7.75, 2.5])
        assert (own["margin"] > 0).all()
    assert table.loc["wiql"]["target"].tolist() == pytest.approx([76 / 9, 6.2, 5])


def test_where_acting_does_nothing_there_is_no_order_to_learn():
    same = [[0.8, 0.2], [0.3, 0.7]]
    domain = two_states(categories=[{"name": "all", "passive": same, "active": same}])
    words = said(compared(domain=domain, policies=["pooled"]), "pooled", [0, 1])
    assert "There is no order to learn." in words
    assert "%" not in words


def test_wiql_arrives_in_its_case_and_stays():
    longer = ARRIVAL.with_changes(steps=3_000, policies=[ARRIVAL.policies[1]])
    found = learning_curve(gather(longer, run_policy), "wiql")
    from_the_end_of_the_case = found.learned[0, found.steps >= ARRIVAL.steps]
    assert np.abs(from_the_end_of_the_case - [-1, 1, 1, -1]).max() < 0.06  # 4 standard errors
    assert (found.misordered is not None, found.aim_misorders) == (True, True)
    assert found.exact[0, -1].tolist() == pytest.approx([-0.5, 0.5, 1, -1])
    assert re.search(
        r"is up to \d\d\d?% away from the Whittle index, and within \d% of its own target",
        headline(longer.model, found, [0, 1, 2, 3]),
    )


def test_the_distance_is_the_largest_gap_and_a_gap_from_zero_is_set_against_the_largest():
    exact = np.array([[[0, 0.1, 10, 5]]])
    learned_values = exact + np.array([3, 1, 1, 1])
    found = LearningCurve(
        "", "whittle", [""], [1], learned_values, 0, 0, exact, exact, 1, None, False
    )
    assert found.distance([2, 3], exact) == (pytest.approx(0.2), True)
    assert found.distance([0, 1, 2, 3], exact) == (pytest.approx(0.3), True)
    assert found.distance([0, 1], exact) == (3, False)
    model = scenario().model
    for agreement, words in ((0.9, "90%"), (0.999, "over 99%"), (1, "100%")):
        assert f"puts {words} of" in agreement_finding(model, replace(found, agreement=agreement))
