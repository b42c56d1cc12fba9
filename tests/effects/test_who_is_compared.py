"""Eligibility, the priority group and a trial's baseline, on programmes whose truth is known."""

import numpy as np
import pandas as pd
import pytest

import rmab
from benchmarks import known_programmes as known
from benchmarks.simulated_records import STATES
from rmab.effects.control import compare_groups, in_control
from rmab.effects.effect import measure_effect
from rmab.effects.evidence import assess
from rmab.effects.options import Design
from rmab.effects.text.control import control_finding
from rmab.effects.text.evidence import draw_notes
from rmab.effects.text.tables import shown_table
from rmab.fitting.forecast import check_model
from tests.records.samples import history

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RANDOMISED = Design(randomised=True)


def among_the_available(people=600, weeks=9):
    """Half of the available are drawn. They do better anyway, and visits do nothing."""
    rng, (person, week) = np.random.default_rng(0), np.indices((people, weeks))
    available = rng.random((people, weeks)) < rng.random((people, 1))
    visited = available & (rng.random((people, weeks)) < 0.5) & (week < weeks - 1)
    state = rng.random((people, weeks)) < 0.2 + 0.6 * np.roll(available, 1, axis=1)
    columns = {"id": person, "week": week + 1, "state": state, "visited": visited, "ok": available}
    table = pd.DataFrame({name: each.ravel().astype(int) for name, each in columns.items()})
    return table.assign(lot=table["visited"])


@pytest.mark.parametrize("told", [{}, {"randomised": True}, {"lottery": "lot"}])
def test_only_the_eligible_are_compared(told):
    table = among_the_available()
    assert rmab.effect(table, **told)["ci_low"].iloc[-1] > 0.2
    found = rmab.effect(table, eligible="ok", **told)
    whole, out = found.iloc[-1], ((table["ok"] == 0) & (table["week"] < 9)).sum()
    assert whole.ci_low < 0 < whole.ci_high
    assert whole.evidence == ("by lot" if told else "looks random")
    assert f"Left out {out:,} moves" in " ".join(found.attrs["notes"])


def test_the_model_its_check_and_the_list_learn_only_from_the_eligible():
    table = among_the_available()
    fitted = rmab.fit(table, eligible="ok", types=1)["domain"]["categories"][0]
    np.testing.assert_allclose(
        [fitted["passive"], fitted["active"]], [[[0.2, 0.8]] * 2] * 2, atol=0.07
    )
    assert check_model(history(table, eligible="ok"), 1).happened.min() > 0.7
    plain, told = rmab.plan(table, 50), rmab.plan(table, 50, eligible="ok")
    assert told["index"].mean() < 0.1 < 0.3 < plain["index"].mean()
    assert "have been chosen" in " ".join(plain.attrs["notes"])
    assert "were chosen" not in " ".join(told.attrs["notes"])


def test_lots_among_the_eligible_are_a_fair_lot_group():
    table = among_the_available(3000)
    assert compare_groups(history(table), 0.5, "1").fault == "lots chosen"
    found = compare_groups(history(table, eligible="ok"), 0.5, "1")
    waiting = ((table.groupby("id")["ok"].cummax() == 0) & (table["week"] < 9)).sum()
    assert found.fault is None
    assert abs(found.overall.effect.mean) < 1.5 * found.overall.effect.margin
    assert f"Left out {waiting:,} moves" in control_finding(found)


def test_a_priority_group_neither_makes_a_lottery_look_chosen_nor_biases_it():
    def assessed(rule, seed):
        return assess(history(known.with_priority(known.run(rule, False, seed)), order=STATES))

    lotteries = [assessed(known.lottery, seed) for seed in range(20)]
    assert sum(each.verdict == "chosen" for each in lotteries) <= 3
    assert sum(measure_effect(each).overall.reward.sign != 0 for each in lotteries) <= 3
    assert "not in the priority group" in draw_notes(lotteries[0])[0].text
    for rule in (known.favour_the_keen, known.just_slipped):
        assert assessed(rule, 0).verdict == "chosen"


def test_visits_to_the_priority_group_alone_are_chosen():
    table = known.with_priority(known.run(lambda _: None, False, 0))
    assert assess(history(table, order=STATES)).verdict == "chosen"


@pytest.mark.parametrize("visit_first", [True, False])
@pytest.mark.parametrize("baseline", [True, False])
@pytest.mark.parametrize("effect", [0.3, 0])
def test_a_trials_interval_covers_the_truth(effect, baseline, visit_first):
    trials = (
        history(known.trial(seed, effect, baseline), visit_first=visit_first) for seed in range(20)
    )
    found = [measure_effect(assess(each, RANDOMISED)).overall.reward for each in trials]
    assert sum(each.low < effect < each.high for each in found) >= 16  # 3 standard errors


def test_a_true_baseline_is_held_equal_for_those_who_have_one():
    table = known.trial(0, 0.3, baseline=True)
    table.loc[table["week"] == 1, "visited"] = 0
    late = table[(table["week"] > 1) | (table["id"] >= 40)]
    found = assess(history(late, visit_first=True), RANDOMISED)
    ids = found.history.people.ids[found.history.moves.person].astype(int)
    assert (found.no_baseline == (ids < 40)).all()
    assert draw_notes(found) == []


@pytest.mark.parametrize("visit_first", [True, False])
def test_a_trial_of_two_rows_is_known_by_its_other_visit(visit_first):
    trial = history(known.trial(0, 0.3, False, 2000, weeks=2), visit_first=visit_first)
    found = measure_effect(assess(trial, RANDOMISED))
    assert found.overall.reward.low < 0.3 < found.overall.reward.high
    assert shown_table(found).shown["State at the start"].tolist() == ["All"]


def test_groups_that_differ_from_the_first_row_raise_the_question_of_timing():
    (note,) = draw_notes(assess(history(known.trial(0, 0.3, False)), RANDOMISED))
    assert (note.field, note.warning) == ("visit_first", True)


@pytest.mark.parametrize(("baseline", "since"), [(True, "2"), (False, "1")])
def test_the_lot_group_is_not_compared_by_a_state_that_followed_its_visits(baseline, since):
    table = known.trial(0, 0.3, baseline, 2000)
    names = np.arange(5000).astype(str)
    lots = in_control(names, 0.5, 0)
    names = np.column_stack([names[lots][:1000], names[~lots][:1000]]).ravel()
    records = history(table.assign(id=names[table["id"]]), visit_first=True)
    found = compare_groups(records, 0.5, since)
    assert found.periods == 3
    assert abs(found.overall.effect.mean - 0.3) < 1.5 * found.overall.effect.margin


def test_saved_answers_supply_the_column_of_lots(tmp_path):
    table, saved = known.run(known.keen_and_lots, False, 0).table(), tmp_path / "answers.json"
    typed = rmab.effect(
        table, order=STATES, lottery="by_lot", control_share=0.2, save_answers=saved
    )
    again = rmab.effect(table, answers=saved, control_share=0.2)
    assert again.equals(typed)
    assert set(again["evidence"]) == {"by lot"}
