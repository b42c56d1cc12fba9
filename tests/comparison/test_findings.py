import pytest

from rmab.comparison.text import findings, tables
from rmab.comparison.text.doubt import intervals_note
from rmab.comparison.text.tables import summary_table
from rmab.solvers.ceiling import ceiling
from rmab.teaching.price import NOT_INDEXABLE
from tests.comparison.priced import fitted_calls
from tests.comparison.staged import HALF_LIFTED, LUCK, NOISE, earning, staged
from tests.helpers import compared, scenario

CLEAR = staged(random=100 + LUCK, myopic=110 + LUCK, greedy=130 + LUCK + NOISE, opt=140 + LUCK)


def test_the_winner_is_measured_against_the_runner_up_and_a_lottery():
    assert findings.finding(CLEAR) == (
        "greedy does best of the usable policies: a reward of 130 ± 41 a week. "
        "That is 20.0 ± 1.8 more than myopic, and 30.0 ± 1.8 more than random."
    )


def test_a_lead_within_noise_names_no_winner_and_claims_no_gain():
    run = staged(myopic=90 + LUCK, random=100 + LUCK, greedy=101 + LUCK + NOISE, opt=140 + LUCK)
    assert findings.finding(run) == (
        "Too close to call: greedy and random each give about a reward of 101 ± 41 a week."
    )


def test_a_lone_usable_policy_is_not_called_the_best():
    assert findings.finding(earning(opt=140, greedy=130)).startswith("greedy gives a reward of 130")


def test_with_no_budget_nobody_is_visited():
    run = compared(domain=HALF_LIFTED, budget=0).by("engaged")
    assert findings.finding(run) == (
        "With a budget of 0, nobody is visited: expect 0 people engaged on average."
    )
    assert findings.exploration_warning(scenario(budget=0)) is None


def test_a_priority_group_is_not_called_no_visits():
    keys = {"domain": HALF_LIFTED, "budget": 40, "policies": ["none", "opt"]}
    run = compared(**keys, priority_share=0.25).by("engaged")
    assert findings.finding(run).endswith("more than with the priority group alone.")
    assert "Gain over the priority group alone" in tables.summary_table(run).shown


def test_with_a_visit_for_everyone_there_is_nothing_to_choose():
    run = compared(domain=HALF_LIFTED, budget=40, policies=["none", "opt"]).by("engaged")
    assert findings.finding(run) == (
        "The budget covers every person, so there is nothing to choose: expect 20 people engaged "
        "on average. That is 20 more than with no visits."
    )


@pytest.mark.parametrize("keys", [{"budget": 39}, {"arrivals": 1}, {"spend_all": False}])
def test_newcomers_or_skipping_leave_a_choice(keys):
    assert findings.no_choice(scenario(**{"budget": 40} | keys)) is None


def test_the_summary_table_is_best_first():
    assert summary_table(CLEAR).shown.to_numpy().tolist() == [
        ["opt", "140 ± 41", "140 ± 41", "+40.0", "100%"],
        ["greedy", "130 ± 41", "130 ± 41", "+30.0 ± 1.8", "75% ± 5%"],
        ["myopic", "110 ± 41", "110 ± 41", "+10.0", "25%"],
        ["random", "100 ± 41", "100 ± 41", "0", "0%"],
    ]


def test_the_final_reward_is_that_of_the_last_tenth():
    shown = summary_table(staged(greedy=[[100] * 18 + [200] * 2])).shown
    assert shown.iloc[0].tolist() == ["greedy", "110", "200"]


@pytest.mark.parametrize(("gap", "why"), [(-5, "does worse than"), (1, "cannot be told apart")])
def test_an_empty_gain_share_is_explained(gap, why):
    run = staged(opt=100 + gap + LUCK + NOISE, random=100 + LUCK)
    assert run.gain_share("opt") is None
    assert f"opt {why}" in findings.gain_share_note(run)
    assert findings.gain_share_note(CLEAR) is None


def test_unused_visits_are_counted_only_for_policies_that_would_make_them():
    """Ten people who rest every other week can take five visits a week."""
    run = compared(arms=10, rest_steps=1, policies=["random", "none"])
    assert "up to 3.0 of the 8 visits a week go unused" in findings.unused_note(run)
    assert findings.unused_note(compared(policies=["random", "none"])) is None


def test_the_exploration_warning_names_the_learner_that_explores_most():
    policies = [
        "random",
        *({"name": "wiql", "label": f"k{k}", "exploration_scale": k} for k in (5, 60)),
    ]
    warning = findings.exploration_warning(scenario(policies=policies))
    assert warning.startswith("k60 would still pick at random 75%")


def test_departures_from_the_paper_are_noted_and_nothing_else_is():
    def wiql_note(scale):
        return findings.wiql_note(scenario(policies=[{"name": "wiql", "exploration_scale": scale}]))

    assert "k = 5 here" in wiql_note(5)
    assert wiql_note(40) is wiql_note(None) is None
    assert "a few categories, as here" in findings.pooled_note(scenario())
    assert "as here" not in findings.pooled_note(scenario(domain="maternal_varied"))
    assert findings.pooled_note(scenario(policies=["wiql"])) is None


def test_only_the_category_without_an_index_is_said_to_have_none():
    domain = NOT_INDEXABLE.document()
    odd = domain["categories"][0] | {"name": "odd"}
    domain["categories"] = [odd | {"name": "plain", "active": odd["passive"]}, odd]
    (note,) = findings.model_notes(scenario(domain=domain))
    assert "(not indexable) in 1 category (odd)" in note
    assert findings.model_notes(scenario()) == []


def test_the_ceiling_is_one_lifted_person_for_each_visit():
    assert "averages 8.00." in findings.ceiling_note(ceiling(scenario(domain=HALF_LIFTED)))


def test_intervals_say_what_they_allow_for():
    assert intervals_note(scenario()).endswith("for luck alone.")
    assert "include the model's doubt" in intervals_note(scenario(domain=fitted_calls()))
