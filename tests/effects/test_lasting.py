"""The effect over the periods after a visit, where people break the model."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import rmab
from benchmarks.broken_models import claims, effect_in
from benchmarks.worlds import Behaviour, after_lots, true_effect
from rmab.effects.effect import measure_effect
from rmab.effects.evidence import assess
from rmab.effects.text.effect import effect_finding, effect_sentences
from rmab.effects.text.tables import shown_table
from tests.effects.test_effect import pairs
from tests.records.samples import history, log

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LOTS = "id,week,state,visited,lot"


def said(table):
    return " ".join(table.attrs["notes"])


@pytest.mark.parametrize("world", ["plain", "blip", "late", "rolling", "gaps", "drift", "reach"])
def test_it_is_unbiased_and_its_interval_is_as_wide_as_its_error(world):
    found = [effect_in(world, seed).overall.lasting for seed in range(12)]
    errors = [f.mean - true_effect(after_lots(world, seed), 4) for seed, f in enumerate(found)]
    standard_error = np.mean([each.margin for each in found]) / 1.96
    assert abs(np.mean(errors)) < 3 * standard_error / np.sqrt(len(errors))
    assert 0.45 < np.std(errors, ddof=1) / standard_error < 1.6  # chi-squared, at 1 in 100


def test_a_visit_adds_nothing_to_those_who_have_left():
    short = Behaviour(stay=5, delays=(0, 0, 1), strength=2)
    programme = after_lots(short, 0, people=6000)
    lasting = rmab.effect(programme.records(), lottery="drawn", over=4).iloc[-1]
    assert lasting["lasting_low"] < true_effect(programme, 4) < lasting["lasting_high"]


def test_a_late_effect_is_found_where_the_next_week_shows_none():
    found = effect_in("late", 0)
    assert (found.overall.reward.sign, found.result) == (0, "helps")
    assert "later than the first week" in effect_sentences(found)[-1]
    assert [each.sign for each in found.overall.in_reward.by_lag] == [0, 1, 1, 1]
    assert "later than" not in " ".join(effect_sentences(effect_in("plain", 0)))


def test_placebos_seldom_claim_an_effect():
    assert sum(claims(effect_in("mixed", seed, placebo=True)) for seed in range(30)) <= 4


def test_over_sets_the_periods_as_far_as_the_records_go(cli, tmp_path):
    records = after_lots("late", 0, weeks=8).records()
    one = rmab.effect(records, lottery="drawn", over=1)
    assert one["lasting"].equals(one["effect"]) and one["lasting_low"].equals(one["ci_low"])
    assert "for only 7 weeks" in said(rmab.effect(records, lottery="drawn", over=20))
    assert "for only 2 weeks" in said(rmab.effect(records.query("week <= 3"), lottery="drawn"))
    records.to_csv(file := tmp_path / "records.csv", index=False)
    assert "Over the next 3 weeks" in cli("effect", file, "--lottery", "drawn", "--over", 3)[2]
    assert cli("effect", file, "--over", 0)[0] == 2


def test_people_seen_only_twice_are_followed_for_one_period():
    records = after_lots("plain", 0, people=6000).records()
    twice = records[(records["week"] - records["id"] % 14).between(1, 2)]
    table = rmab.effect(twice, lottery="drawn", no_row="unknown")
    assert table["lasting"].equals(table["effect"]) and table["lasting_low"].iloc[-1] > 0


def test_a_harmless_visit_that_prompts_an_answer_gets_no_verdict():
    found = effect_in("prompted", 0, placebo=True)
    assert found.overall.reward.sign < 0  # which would be called harm
    assert (found.assessment.verdict, set(found.results)) == ("incomplete", {"cannot tell"})
    assert "cannot show" in effect_finding(found) and effect_sentences(found) == []
    assert "Finding" not in shown_table(found).shown
    with pytest.warns(UserWarning, match=r"about 1\d more had a reading"):
        rmab.effect(after_lots("prompted", 0, placebo=True).records(), lottery="drawn")


@pytest.mark.parametrize("world", ["gaps", "silent", "rolling"])
def test_gaps_that_no_visit_caused_leave_the_verdict(world):
    verdicts = [effect_in(world, seed, placebo=True).assessment.verdict for seed in range(15)]
    assert verdicts.count("incomplete") <= 2


@pytest.mark.parametrize(
    ("world", "lost_with_row", "evidence"),
    [("gaps", False, "by lot"), ("gaps", True, "by lot"), ("prompted", False, "incomplete")],
)
def test_gaps_where_a_visit_is_on_the_next_row(world, lost_with_row, evidence):
    records = after_lots(world, 0, placebo=True).records()
    visits = records.query("visited == 1")[["id", "week", "visited"]].eval("week = week + 1")
    readings = records[["id", "week", "state"]].dropna()
    table = pd.merge(readings, visits, how="left" if lost_with_row else "outer")
    found = rmab.effect(table.fillna({"visited": 0}), visit_first=True, randomised=True)
    assert set(found["evidence"]) == {evidence}


def test_nothing_is_said_only_if_a_gain_worth_having_is_ruled_out():
    def placebo(people):
        return rmab.effect(after_lots("plain", 1, people, placebo=True).records(), lottery="drawn")

    assert "cannot tell whether" in said(placebo(100))
    assert "did little or nothing over the next 4 weeks" in said(placebo(8000))


def test_a_state_with_many_visits_is_not_said_to_have_too_few():
    counts = {("low", 1, "no", "high"): 1600, ("low", 0, "", "low"): 2}
    counts |= {("high", 1, "yes", "high"): 3, ("high", 0, "", "high"): 50}
    for layout in ({}, {"lottery": "lot"}):
        cells = shown_table(measure_effect(assess(pairs(counts, **layout)))).shown.iloc[:2, 1]
        assert cells.tolist() == ["no comparison", "too few"]


def good_for_one_week(others_visited):
    """The drawn do well in week 1 alone, and the others in week 2 alone."""
    rows = []
    for person, week in product(range(600), range(5)):
        drawn = person % 2
        visited = week == 1 - drawn and (drawn or others_visited)
        rows.append(f"{person},{week},{week == 2 - drawn:d},{visited:d},{visited and drawn:d}")
    return measure_effect(assess(history(log(*rows, header=LOTS), lottery="lot")))


def test_giving_the_others_their_turn_does_not_hide_the_effect():
    found = good_for_one_week(others_visited=True)
    assert found.overall.lasting.high < found.little and found.result == "helps"
    assert shown_table(found).shown["Finding"].iloc[-1] == "Helps at first"
    assert "had their turn soon after" in effect_sentences(found)[-1]


def test_a_gain_that_is_only_brought_forward_is_no_gain():
    found = good_for_one_week(others_visited=False)
    assert (found.overall.reward.sign, found.result) == (1, "nothing")
    assert "but that was then undone" in effect_sentences(found)[0]
