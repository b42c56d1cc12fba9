import numpy as np
import pytest

import rmab
from rmab.comparison.text.description import settings
from rmab.model.fields import Checked
from rmab.policies import POLICIES
from rmab.policies.base import Policy
from tests.helpers import SMALL, scenario


@pytest.fixture
def own_policy(monkeypatch):
    def register(scores):
        class Mine(Policy):
            title = "Mine"

            class Options(Checked):
                mood: str = "calm"
                rate: float = 1.0

            def score(self, states):
                return scores(states)

        monkeypatch.setitem(POLICIES, "mine", Mine)
        return SMALL | {"policies": ["mine"]}

    return register


@pytest.mark.parametrize(
    ("scores", "problem"),
    [
        (lambda states: np.where(states == 1, np.nan, 1.0), "hold NaN"),
        (lambda states: np.ones(states.shape[1]), r"shape \(40,\).*\(6, 40\)"),
        (lambda states: np.ones((len(states), 1)), r"shape \(6, 1\)"),
        (lambda states: -states.astype(np.uint8), "unsigned"),
        (lambda states: None, "missing"),
    ],
)
def test_faulty_scores_are_refused(own_policy, scores, problem):
    with pytest.raises(rmab.InputError, match=f"The scores of Mine .*{problem}"):
        rmab.simulate(own_policy(scores))


@pytest.mark.parametrize(
    "scores",
    [
        lambda states: states == 0,
        lambda states: -np.sign(states.astype(int)),
        lambda states: np.where(states == 0, np.inf, -np.inf),
    ],
)
def test_booleans_integers_and_infinities_rank_as_floats_do(own_policy, scores):
    expected = rmab.simulate(own_policy(lambda states: 1.0 * (states == 0))).visits
    assert rmab.simulate(own_policy(scores)).visits.equals(expected)


def test_an_option_may_be_text(own_policy):
    own_policy(np.zeros_like)
    chosen = scenario(policies=[{"name": "mine", "mood": "bold", "rate": 2.0}])
    assert settings(chosen)["Policies"] == "mine (mood bold, rate 2)"
