"""Cohorts in which nothing is left to chance, so that people can be counted by hand."""

import numpy as np
import pytest

import rmab
from rmab.comparison import coverage
from rmab.comparison.text.tables import left_out_table
from rmab.policies import POLICIES
from rmab.policies.opt import Opt
from tests.comparison.staged import HALF_LIFTED, LIFTED
from tests.helpers import SMALL, compared, two_states


def test_engaged_and_best_go_by_what_a_state_pays_and_not_by_its_place():
    stay = np.eye(4).tolist()
    domain = {
        "states": ["middling", "top", "bottom", "fair"],
        "rewards": {"passive": [1, 5, 0, 2], "active": [1, 5, 9, 2]},
        "categories": [{"name": "all", "passive": stay, "active": stay}],
    }
    for state, engaged, best in (("middling", 40, 0), ("top", 40, 40), ("bottom", 0, 0)):
        run = compared(domain=domain, start={state: 1}, policies=["random"])
        assert set(run.samples("random", "engaged").trials) == {engaged}
        assert set(run.samples("random", "best").trials) == {best}


def test_visits_go_to_those_whom_they_lift_and_the_rest_are_left_out():
    keys = {"domain": HALF_LIFTED, "budget": 20, "start": {"low": 1}, "policies": ["opt"]}
    run = compared(**keys)
    visits = coverage.visits_by_state(run, "opt").set_index(["category", "state"])
    assert visits["visits_per_step"]["lifted"].to_dict() == {"low": 1, "high": 19}
    assert visits["chance_of_visit"].tolist() == [1, 1, 0, 0]
    assert left_out_table(run, "opt").shown.to_numpy().tolist() == [
        ["lifted", "20", "0%", "20.0", "20 to 20", "20"],
        ["deaf", "20", "100%", "0.0", "0 to 0", "0"],
    ]


def test_the_spread_of_visits():
    run = compared(domain=two_states(), arms=21, trials=1, policies=["random"])
    run.outcomes["random"].visit_counts[:] = 1  # one person each with 0, 1, ..., 20 visits
    table = left_out_table(run, "random")
    assert table.shown.iloc[0].tolist() == ["all", "21", "5%", "10.0", "2 to 18", "20"]
    assert table.data["median_visits"][0] == 10


def test_shares_and_rewards_per_person_count_the_newcomers():
    run = compared(domain=two_states(categories=[LIFTED]), arrivals=3, policies=["random"])
    lifted = 8 / (40 + 3 * np.arange(20))
    shares = coverage.state_shares(run, "random").query("state == 'high'")["share"]
    np.testing.assert_allclose(shares, lifted)
    np.testing.assert_allclose(run.curve("random", per_person=True)["reward"], lifted)


@pytest.fixture
def knowing(monkeypatch):
    class Knowing(Opt):
        """Believes twice the exact index, plus 0 to 10 by its place in the cohort."""

        learns = True

        def indices(self, arms):
            exact = np.array([[0, 15.2, 0]])
            return 2 * exact + (arms % 11)[..., None]

    monkeypatch.setitem(POLICIES, "knowing", Knowing)
    return {"arms": 11, "budget": 2, "mix": {"A": 1}, "policies": ["knowing"]}


def test_beliefs_are_shown_beside_the_exact_index_of_the_same_state(knowing):
    last = rmab.simulate(SMALL | knowing, workers=1).indices.query("step == 20").set_index("state")
    columns = ["learned", "p10", "p90", "exact", "q_difference"]
    assert last.loc["P", columns].tolist() == pytest.approx([35.4, 31.4, 39.4, 15.2, 76 / 9])
    assert last.loc["S", columns].tolist() == pytest.approx([5, 1, 9, 0, 0], abs=1e-9)
