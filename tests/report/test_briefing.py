"""The director's page, on cohorts whose right decision is known."""

import re

from rmab.report import Report
from rmab.simulation.runner import run_policy
from tests.budgets.test_advice import THIRD_LIFTED
from tests.comparison.staged import DEAF, LIFTED
from tests.fitting.test_doubt import programme, with_facts
from tests.helpers import scenario, two_states

PRICES = {"cost_per_visit": 4, "cost_per_worker": 10, "currency": "KES"}


def briefed(**keys):
    return Report.of(scenario(**{"steps": 6, "trials": 4} | keys), run_policy).briefing


def test_the_decision_its_gain_and_its_cost():
    found = briefed(domain=THIRD_LIFTED, arms=100, budget=20, policies=["opt"], **PRICES)
    assert "About 30 visits a step get most of the gain" in found.decision
    assert re.search(r"expect about 20(\.0)? people engaged.*a gain of 20", found.reasons[0])
    assert "4 workers" in found.cost[0] and "120 KES a step, or 720 KES in all" in found.cost[0]
    assert re.search(r"up to 30 visits a step adds 10.* at about 6 KES", found.cost[1])
    assert found.evidence[0].warning and "not from a programme's records" in found.evidence[0].text


def test_where_visits_do_nothing_or_always_help():
    useless = briefed(domain=two_states(categories=[DEAF]), policies=["myopic"])
    assert useless.decision.startswith("No budget is advised") and useless.budgets is None
    always = briefed(domain=two_states(categories=[LIFTED]), policies=["myopic"])
    assert "spend what you can afford" in always.decision


def test_a_chosen_way_that_is_not_the_best_is_said_to_be_so():
    keys = {"policies": ["myopic", "random"], "arms": 200, "budget": 40, "steps": 12}
    assert "Choosing by lot would add" in briefed(chosen_policy="myopic", **keys).reasons[-1]
    best = briefed(present_policy="myopic", **keys)
    assert "by lot" in best.decision and "as today, it is a gain of" in best.reasons[-1]


def test_chosen_visits_give_no_decision():
    chosen = with_facts(programme("maternal"), evidence="chosen")
    small = chosen.with_changes(arms=40, budget=8, steps=4, policies=["myopic"])
    found = Report.of(small, run_policy).briefing
    assert "cannot tell" in found.decision and not found.reasons and found.budgets is None


def test_the_first_page_has_no_jargon():
    html = Report.of(scenario(steps=6, trials=4, **PRICES), run_policy).html()
    first = html[html.rindex('<section id="briefing">') : html.rindex("</section>")]
    assert first.count("<figure>") == 1
    text = re.sub(r"<figure>.*</figure>|<[^>]+>", " ", first, flags=re.S)
    assert "mothers listening" in text
    assert not re.findall(
        r"\b(?:OPT|Pooled|WIQL|Myopic|[Rr]eward|[Pp]olicy|trial|[LPSNM])\b|[±{]", text
    )


def test_a_budget_is_not_called_harmful_because_rest_forces_needless_visits():
    found = briefed(arms=200, budget=30, steps=30, rest_steps=2, policies=["pooled"])
    assert found.decision.endswith("get most of the gain. Skip those who would gain nothing.")
    assert "worker" not in found.cost[0]
