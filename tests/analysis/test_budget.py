import pytest

from rmab.analysis.budget.named import budgets_to_simulate, named_budgets
from rmab.analysis.budget.sensitivity import Sensitivity, variants
from rmab.analysis.budget.sweep import Sweep, at_budget, budget_grid
from rmab.analysis.budget.targets import reach
from rmab.analysis.measures import measured
from rmab.errors import InputError
from rmab.simulation.runner import run_policy
from rmab.text.budget import budget_finding, named_budgets_table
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


def test_plans_in_a_managers_units():
    """Acting always lifts a person for one step, so every figure is known exactly."""
    lifted = {"name": "all", "passive": [[1, 0], [1, 0]], "active": [[0, 1], [0, 1]]}
    plans = [
        {"name": n, "workers": w, "visits_per_worker": 5}
        for n, w in (("b", 3), ("a", 2), ("c", 10))
    ]
    chosen = scenario(
        domain=two_states(categories=[lifted]), plans=plans, cost_per_visit=4, policies=["opt"]
    )
    table = named_budgets_table(
        Sweep.over(chosen, budgets_to_simulate(chosen), run_policy), "opt"
    ).data
    assert table["extra_engaged"].tolist() == table["in_best_state"].tolist() == [10, 15, 40]
    assert table["next_budget_adds"].tolist()[:2] == [5, 25]
    assert table["total_cost"].tolist() == [800, 1200, 4000]
    assert table["cost_per_extra_engaged"].tolist() == [4, 4, 5]


def test_a_plan_below_the_priority_group_is_an_error():
    plans = [{"name": "tiny", "workers": 1, "visits_per_worker": 1}]
    with pytest.raises(InputError, match="'tiny'"):
        budgets_to_simulate(scenario(plans=plans, priority_share=0.1))


def test_the_finding_says_when_a_larger_budget_does_worse():
    rested, free = (
        swept(scenario(arms=200, steps=40, policies=["opt"], rest_steps=r)) for r in (2, 0)
    )
    assert "a larger budget gives less" in budget_finding(rested, "opt", "reward")
    assert "little or nothing" in budget_finding(free, "opt", "reward")


def test_the_gain_flattens_once_everyone_persuadable_is_visited():
    sweep = swept(scenario(arms=500, budget=100, steps=60, policies=["opt", "random"]))
    assert sweep.flattens_at("opt", "reward") == 200
    assert sweep.flattens_at("random", "reward") is None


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
