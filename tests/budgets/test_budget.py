import pytest

from rmab.budgets.named import budgets_to_simulate, named_budgets
from rmab.budgets.sensitivity import Sensitivity, variants
from rmab.budgets.sweep import Sweep, at_budget, budget_grid
from rmab.budgets.targets import reach
from rmab.common.errors import InputError
from rmab.comparison.measures import measured
from rmab.simulation.runner import run_policy
from tests.helpers import scenario, two_states


def swept(chosen):
    return Sweep.over(chosen, budget_grid(chosen, chosen.arms), run_policy)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"arms": 500, "budget": 100}, [0, 25, 50, 75, 100, 150, 200, 300, 400, 500]),
        ({"arms": 3, "budget": 0}, [0, 1, 2, 3]),
        ({"arms": 8, "budget": 6, "priority_share": 0.5}, [0, 4, 5, 6, 7, 8]),
    ],
)
def test_the_grid(keys, expected):
    assert budget_grid(scenario(**keys), keys["arms"]) == expected


def test_the_usual_plans_are_the_papers():
    assert [plan.visits for plan in named_budgets(scenario(arms=5000, budget=1000))] == [
        500,
        1000,
        1500,
    ]


def test_a_plan_below_the_priority_group_is_an_error():
    plans = [{"name": "tiny", "workers": 1, "visits_per_worker": 1}]
    with pytest.raises(InputError, match="'tiny'"):
        budgets_to_simulate(scenario(plans=plans, priority_share=0.1))


def test_the_smallest_budget_is_found_between_the_points():
    chosen = scenario(arms=100, budget=20, policies=["opt"])
    found = reach(swept(chosen), chosen.policies[0], "engaged", 66, run_policy)
    below = at_budget(chosen, found.budget - 1)
    assert (
        found.outcome.mean
        >= 66
        > measured("engaged", below, run_policy(below, chosen.policies[0])).mean()
    )


def test_a_curve_that_rises_and_falls():
    chosen = scenario(domain="circulant", arms=100, budget=20, steps=50, policies=["opt"])
    sweep, choice = swept(chosen), chosen.policies[0]
    found = reach(sweep, choice, "reward", 15, run_policy)
    assert 0 < found.budget < 30 < found.lost_at
    assert reach(sweep, choice, "reward", 90, run_policy).budget is None


def test_the_assumed_probabilities_are_varied():
    assert [each.probabilities for each in variants(scenario(), 0.5).values()] == [
        {},
        {"slip": 0.05},
        {"slip": 0.15},
        {"recovery": 0.1},
        {"recovery": 0.3},
    ]


def test_an_own_model_has_its_effect_varied():
    chosen = scenario(domain=two_states(), arms=400, budget=100, policies=["opt"])
    as_assumed, weaker, stronger = Sensitivity.of(chosen, 0.5, run_policy).outcomes("reward")[
        "outcome"
    ]
    assert weaker < as_assumed < stronger
