"""The split, floors and unspent budgets, on cohorts whose answers are known."""

import io
import json

import pandas as pd
import pytest

import rmab
from rmab.budgets.scaling import scaled
from rmab.budgets.split import Split
from rmab.budgets.sweep import split_points
from rmab.budgets.text.split import split_finding, split_note, split_table
from rmab.comparison.comparison import gather
from rmab.comparison.fairness import FloorCost, floor_runs
from rmab.comparison.text import findings
from rmab.comparison.text.fairness import floor_finding
from rmab.simulation.runner import run_policy
from tests.comparison.priced import CALL_OR_VISIT, DEAR, FIVE, fitted_calls, lifted_by
from tests.comparison.staged import HALF_LIFTED, LIFTED
from tests.helpers import SMALL, compared, scenario, two_states
from tests.report.test_advice import sections


def split_of(**keys):
    chosen = scenario(**{"domain": CALL_OR_VISIT, "policies": ["opt"], "steps": 4} | keys)
    points = split_points(chosen, [chosen.budget], choice := chosen.policies[0])
    split = Split.of(points, choice, "reward", scaled(run_policy))
    return split_table(chosen, split), split_finding(chosen, "OPT", split)


@pytest.mark.parametrize("size", [1, 25_000])
def test_those_near_get_calls_and_the_rest_of_the_money_buys_visits(size):
    table, said = split_of(arms=40 * size, budget=60 * size)
    columns = ["per_step_call", "per_step_visit", "outcome", "only_call", "only_visit"]
    assert (table.data.loc[0, columns] / size).tolist() == pytest.approx([20, 10, 30, 20, 15])
    assert f"33% on call ({20 * size:,} a step) and 67% on visit" in said
    assert "more people engaged than call alone" in said


def test_where_the_cheap_one_does_it_all_no_mix_is_praised():
    said = split_of(domain=lifted_by({"call": 1, "visit": 4}, all=["call", "visit"]), budget=80)[1]
    assert said.endswith("(40 a step), and leaves 50%. That is no clear gain over call alone.")


def test_one_alone_is_never_given_more_money_for_the_priority_group():
    table, _ = split_of(budget=20, priority_share=0.25)
    assert table.shown.loc[0, "Only visit"] == "–"
    assert table.data[["only_call", "only_visit"]].isna().to_numpy().tolist() == [[False, True]]


def test_the_split_says_only_what_applies():
    def parts(**keys):
        chosen = scenario(**{"domain": CALL_OR_VISIT, "policies": ["opt"], "steps": 4} | keys)
        points = split_points(chosen, [20, 60], choice := chosen.policies[0])
        split = Split.of(points, choice, "reward", run_policy)
        return split_table(chosen, split).shown, split_note(chosen, "OPT", split)

    shown, note = parts()
    assert "Unspent" not in shown and "dash" not in note and "±" not in shown["Mix: call"][0]
    assert "leaves" not in split_of(budget=60)[1]
    assert "A dash" in parts(priority_share=0.25, budget=20)[1]
    calls_do_it = lifted_by({"call": 1, "visit": 4}, all=["call", "visit"])
    assert parts(domain=calls_do_it)[0]["Unspent"].tolist() == ["0%", "33%"]
    assert "±" in parts(domain=fitted_calls())[0].iloc[1, 1]


def test_records_that_cannot_tell_favour_no_mix():
    assert "cannot tell whether" in split_of(domain=fitted_calls("chosen"), budget=30)[1]


def test_a_small_budget_still_buys_a_dear_visit_when_scaled():
    full = scenario(domain=DEAR, arms=1_000_000, budget=92, steps=2, policies=["opt"])
    assert gather(full, scaled(run_policy)).means["opt"].mean() == pytest.approx(30)


def test_the_library_gives_the_mix_for_each_policy():
    chosen = SMALL | {"domain": CALL_OR_VISIT, "policies": ["none", "opt"], "steps": 3}
    table = rmab.compare_budgets(chosen, [0, 60, 160], workers=1)
    assert table["per_step_visit"].tolist() == [0, 0, 0, 10, 0, 20]
    assert table["only_visit"].tolist() == [0, 0, 0, 15, 0, 40]


@pytest.mark.parametrize("domain", [DEAR, FIVE, fitted_calls()], ids=["dear", "five", "fitted"])
def test_every_command_takes_costs(cli, tmp_path, domain):
    keys = {"domain": domain, "budget": 50, "steps": 3, "trials": 2, "policies": ["opt"]}
    (file := tmp_path / "s.json").write_text(json.dumps(SMALL | keys))
    for command in (["run", "--out", tmp_path / "out"], ["index"], ["budget", "--budgets", "0,70"]):
        code, out, _ = cli(command[0], file, *command[1:])
        assert not code and len(pd.read_csv(io.StringIO(out)))
    report = sections(**keys)
    assert "50 units of cost a" in report["Which budget?"]
    assert "visits a " not in " ".join(report.values())
    assert ("How should we split the money?" in report) == (domain is not DEAR)


def floor_said(**keys):
    chosen = scenario(policies=["opt"], **keys)
    found = FloorCost.of(floor_runs(chosen, chosen.policies[0]), run_policy)
    return floor_finding(chosen, "OPT", found)


def test_a_floor_costs_the_visits_that_go_to_those_who_cannot_be_helped():
    said = floor_said(domain=HALF_LIFTED)
    assert "category deaf: it has 50% of the people, and gets 0% of the visits, and 100%" in said
    assert "gives it 25%" in said and said.endswith("costs 2.0 people engaged.")
    assert "costs 4.0" in floor_said(domain=HALF_LIFTED, fair_share=1.0)
    assert (
        "costs 2.0" in sections(domain=HALF_LIFTED, policies=["opt"])["Who is reached under OPT?"]
    )


def test_a_floor_costs_nothing_where_all_respond_alike():
    said = floor_said(domain=two_states(categories=[LIFTED, LIFTED | {"name": "twin"}]))
    assert "already met on average" in said and said.endswith("costs nothing.")


def test_the_unused_note_names_the_true_cause():
    skipping = compared(domain=HALF_LIFTED, budget=30, spend_all=False, policies=["opt"])
    assert "gain are skipped, so up to 10 of the 30 visits" in findings.unused_note(skipping)
    note = findings.unused_note(compared(domain=DEAR, policies=["opt"]))
    assert note.startswith(
        "What is left is too little for one more visit, so up to 2.0 of the 8 units"
    )
