"""Budget advice, on cohorts whose sufficient budget and costs are known."""

import pytest

from rmab.budgets.named import NamedRuns, named_budgets
from rmab.budgets.scaling import scaled, stand_in
from rmab.budgets.sufficient import sufficient_budget
from rmab.budgets.sweep import Sweep, budget_grid
from rmab.budgets.text.advice import budget_finding, scale_note
from rmab.budgets.text.costs import cost_finding, named_budgets_table
from rmab.common.errors import InputError
from rmab.comparison.comparison import gather
from rmab.report import Report
from rmab.simulation.runner import run_policy
from tests.comparison.staged import DEAF, LIFTED
from tests.fitting.test_doubt import programme, with_facts
from tests.helpers import scenario, two_states

THIRD_LIFTED = two_states(categories=[LIFTED | {"share": 0.3}, DEAF | {"share": 0.7}])


def advice(chosen):
    source = scaled(run_policy)
    sweep = Sweep.over(chosen, budget_grid(chosen, chosen.arms), source)
    enough = sufficient_budget(sweep, chosen.policies[0], "reward", source)
    return enough, budget_finding(enough, chosen.policies[0].shown_as, "reward")


@pytest.mark.parametrize("budget", [0, 7, 130, 390])
def test_enough_is_where_all_who_respond_are_visited_whatever_m_is(budget):
    enough, said = advice(scenario(domain=THIRD_LIFTED, arms=400, budget=budget, policies=["opt"]))
    assert enough.budget == pytest.approx(120, rel=0.05)
    assert "about 120 visits a step would get most of what is possible" in said.lower()


@pytest.mark.parametrize("budget", [500, 3000])
def test_the_sufficient_budget_in_a_district(budget):
    district = scenario(arms=12_000, budget=budget, steps=80, policies=["opt"])
    assert advice(district)[0].budget == pytest.approx(4600, rel=0.1)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"domain": two_states(categories=[DEAF])}, "No budget that was tried brings a clear gain"),
        ({"domain": two_states(categories=[LIFTED])}, "keep adding to it, up to 40"),
        ({"arms": 200, "steps": 40, "rest_steps": 2}, "a larger budget gives less"),
    ],
)
def test_curves_without_a_plateau(keys, expected):
    assert expected in advice(scenario(policies=["opt"], **keys))[1]


def test_a_budget_of_nothing_or_for_everyone():
    nobody, everyone = (
        scenario(domain=THIRD_LIFTED, budget=budget, policies=["opt"]) for budget in (0, 40)
    )
    assert advice(nobody)[1].startswith(
        "With a budget of 0, nobody is visited: expect a reward of 0 a step. With opt, about 12"
    )
    assert "nothing to choose: expect a reward of 12.0 a step, 12.0 more" in advice(everyone)[1]
    sizes = [[plan.visits for plan in named_budgets(each)] for each in (nobody, everyone)]
    assert sizes == [[4, 0, 12], [20, 40]]


def test_no_budget_is_advised_where_the_records_cannot_tell():
    null, real = (
        programme(name).with_changes(policies=["opt"]) for name in ("no effect", "maternal")
    )
    for unsure in (null, with_facts(real, evidence="chosen")):
        assert advice(unsure)[1].endswith("No budget can be advised yet.")
        assert cost_finding(NamedRuns.of(unsure, unsure.policies[0], run_policy)) is None
    enough, said = advice(real)
    assert 0.25 < enough.budget / real.arms < 0.5
    assert "would get most of what" in said


@pytest.mark.parametrize("keys", [{"budget": 7}, {"budget": 4000, "arrivals": 90}])
def test_a_scaled_cohort_agrees_with_the_full_run(keys):
    full = scenario(arms=20_000, trials=4, steps=30, policies=["opt", "wiql"], **keys)
    assert stand_in(full).arms < 6000
    assert "scaled up to 20,000" in scale_note(full)
    for choice in full.policies:
        quick, exact = (s(full, choice).rewards.mean() for s in (scaled(run_policy), run_policy))
        assert quick == pytest.approx(exact, rel=0.02)
    assert scale_note(scenario()) is None


def test_a_budget_too_small_to_scale_keeps_its_gain():
    full = scenario(domain=THIRD_LIFTED, arms=1_000_000, budget=30, policies=["opt"])
    assert gather(full, scaled(run_policy)).means["opt"].mean() == pytest.approx(30)


def priced(**keys):
    """30 of the 100 respond, so OPT lifts one for each visit up to 30, and a lottery 0.3."""
    sizes = {"Lean": 2, "Current": 4, "Ample": 8, "Lavish": 10}
    plans = [{"name": n, "workers": w, "visits_per_worker": 5} for n, w in sizes.items()]
    costs = {"cost_per_visit": 4, "cost_per_worker": 10, "currency": "KES"}
    sizes = {"domain": THIRD_LIFTED, "arms": 100, "budget": 20, "policies": ["opt"], "trials": 30}
    chosen = scenario(plans=plans, **(sizes | costs | keys))
    return NamedRuns.of(chosen, chosen.policies[0], run_policy)


def test_the_cost_is_that_of_the_next_step_and_not_the_average():
    table = named_budgets_table(runs := priced())
    assert table.data["extra_engaged"].tolist() == [10, 20, 30, 30]
    assert table.data["total_cost"].tolist() == [1200, 2400, 4800, 6000]
    assert table.data["next_step_cost"].tolist()[:2] == [6, 12]
    assert table.shown.iloc[-1].tolist()[1:] == ["6 KES", "12 KES", "no clear gain", "–"]
    assert "to Ample, adds 10 people engaged, at 12 KES" in cost_finding(runs)


def test_against_the_present_way_of_choosing():
    data = named_budgets_table(runs := priced(present_policy="random")).data
    margin = 2 * data["against_today_margin"][1]
    assert data["against_today"].tolist() == pytest.approx([4, 14, 24, 24], abs=margin)
    assert data["cost_against_today"].tolist() == [-60, 0, 120, 180]
    assert data["next_step_cost_as_today"][1] == pytest.approx(20, rel=0.1)
    assert "more people engaged than today's way (Random)" in cost_finding(runs)
    alike = priced(domain=two_states(categories=[LIFTED]), present_policy="random")
    assert "no clear change" in cost_finding(alike)


def test_the_report_follows_the_chosen_policy_and_outcome():
    chosen = scenario(policies=["greedy", "myopic"], chosen_policy="myopic", outcome="best")
    html = Report.of(chosen, run_policy).html()
    assert "With Myopic and 8 visits" in html
    assert "mothers listening well" in html
    with pytest.raises(InputError, match="chosen_policy: Unknown policy 'wiql'"):
        scenario(policies=["opt"], chosen_policy="wiql")
