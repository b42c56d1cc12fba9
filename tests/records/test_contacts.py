"""Records in which only a contact shows the state."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import rmab
from benchmarks.wider_records import Clinic, covered, listed
from benchmarks.worlds import WORLDS, after_lots, follow, lottery
from rmab.common.errors import InputError
from rmab.common.intervals import estimate
from rmab.records.options import RecordOptions
from rmab.records.read import read
from tests.programme import clinic
from tests.programme.clinic import quietly, said

ADHERENCE = {"domain": "adherence", "arms": 1000, "budget": 100}


@pytest.fixture(scope="module")
def calls():
    """Only the calls, with no roster."""
    return Clinic(25, **ADHERENCE).records().dropna().astype(int)


def history(records, log=None, **options):
    return read(records, RecordOptions(**options), log).history


def dated(calls, days_apart=7):
    days = pd.to_timedelta(days_apart * calls["week"] + calls["id"] % 5, "D")
    return calls.drop(columns="week").assign(date=pd.Timestamp("2026-01-05") + days)


def test_a_call_log_is_recognised_and_nobody_has_left(calls):
    table = listed(calls, 100)
    assert "Nobody has left for not being contacted. [observed]" in said(table)
    assert "taken to have left" not in said(table) and "lottery" not in said(table)
    lately = calls[calls["week"] == calls["week"].max()]["id"].astype(str)
    assert table["id"].isin(lately).mean() < 0.3
    assert table["reason"].str.contains("chance of being in '0' now").sum() == 90


def test_other_shapes_of_the_log_give_the_same_list(calls):
    expected = listed(calls, 50, random_share=0)["index"]
    bare = calls.drop(columns="visited")
    shapes = [
        (dated(calls), {}),
        (bare, {"observed": "on_contact"}),
        (bare, {"interventions": calls[["id", "week"]]}),
    ]
    for records, options in shapes:
        np.testing.assert_allclose(
            listed(records, 50, random_share=0, **options)["index"], expected
        )
    with pytest.raises(InputError, match="choose on_contact"):
        rmab.plan(bare, 50)


def test_dates_are_grouped_by_the_programmes_rhythm_and_not_by_a_persons():
    turns = pd.DataFrame({"id": np.arange(600) % 100, "week": np.arange(600) // 25})
    turns = turns.assign(state=turns.index % 3 % 2, visited=1)  # each is called every fourth week
    monthly = dated(turns).drop(index=turns.index[turns.index % 7 < 2])
    assert (history(monthly).on_contact, history(monthly).words.step) == (True, "week")


@pytest.mark.parametrize("world", ["plain", "silent", "prompted", "rolling"])
def test_a_panel_with_gaps_is_no_call_log(world):
    assert not history(after_lots(world, 0, 200).records()).on_contact


def test_the_user_can_overrule_the_guess(calls):
    assert history(calls, observed="always").people.absent.any()
    assert not history(calls, no_row="gone").on_contact
    limited = history(calls, absence=15)
    assert limited.on_contact and 0 < limited.people.absent.mean() < 0.3


def test_a_reading_at_enrolment_and_unanswered_calls(calls):
    enrolled = pd.DataFrame({"id": np.arange(1000), "week": 0, "state": 1, "visited": 0})
    unanswered = pd.DataFrame({"id": 2000, "week": np.arange(1, 26), "visited": 1})
    table = listed(pd.concat([enrolled, calls, unanswered]), 300, random_share=0)
    assert "25 contacts have no state" in said(table)
    assert table.attrs["rarely_reached"] == ["2000"] and "2000" not in set(table["id"])


def test_with_no_column_of_calls_a_later_row_with_no_state_is_a_try(calls):
    roster = pd.DataFrame({"id": [2000, 2001], "week": 1})
    unanswered = pd.DataFrame({"id": 2000, "week": np.arange(2, 26)})
    table = listed(
        pd.concat([roster, calls.drop(columns="visited"), unanswered]), 9, observed="on_contact"
    )
    assert table.attrs["rarely_reached"] == ["2000"] and "only if they have a row" not in said(
        table
    )


def test_readings_without_a_visit_rule_it_out_or_are_warned_of(calls):
    mixed = calls.assign(visited=(np.arange(len(calls)) % 12 > 0) * 1)
    assert not history(mixed).on_contact
    panel = after_lots("plain", 0, 200).records()[["id", "week", "state", "visited"]]
    panel = panel.rename(columns={"visited": "called"})
    assert "came with no contact" in said(listed(panel, 5, observed="on_contact"))


def test_a_young_programme_takes_an_export_of_new_faces(calls, tmp_path):
    for week in (1, 2, 3):
        table = listed(
            calls[calls["week"] == week], 20, observed="on_contact", programme=tmp_path / "p"
        )
    assert len(table) == 20 and "have left" not in said(table)


def test_the_list_is_a_lottery_where_contacts_do_nothing():
    placebo = after_lots(replace(WORLDS["plain"], on_contact=True), 0, weeks=30, placebo=True)
    assert "This list is a lottery" in said(listed(placebo.records(), 50))


def test_one_export_of_the_visited_alone_does_not_turn_a_programme_into_a_call_log(tmp_path):
    weekly = clinic.Clinic(tmp_path, weeks=12).run(1, budget=40)
    weekly.world = follow(weekly.world, lottery, 3)[1]
    export = weekly.export(4)
    assert "only at a contact" not in said(weekly.plan(export[export["visited"] == "yes"]))


def test_a_young_log_gives_a_lottery_among_everyone(calls):
    table = listed(calls[calls["week"] <= 2], 50)
    assert (table["by_lot"] == "yes").all() and "this is a lottery" in said(table)
    with pytest.raises(InputError, match="too little to learn from"):
        quietly(rmab.fit, calls[calls["week"] <= 2])


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"policy": "memory"}, "policy"),
        ({"visit_first": True}, "visit_first"),
        ({"control_share": 0.1}, "control_share"),
        ({"trait": "id"}, "trait"),
        ({"observed": "on_contact", "no_row": "0"}, "no_row"),
        ({"cuts": list(np.arange(8) / 8 + 0.1)}, "cuts"),
    ],
)
def test_what_cannot_go_with_it_is_refused_by_name(calls, options, field):
    with pytest.raises(InputError, match="contact") as error:
        listed(calls, 10, **options)
    assert error.value.field == field


def test_effect_says_what_the_records_cannot_show(calls):
    table = quietly(rmab.effect, calls, randomised=True)
    assert table["effect"].isna().all() and set(table["evidence"]) == {"incomplete"}
    assert "nobody to compare with, even if the visits were drawn by lot" in said(table)


def test_the_fit_has_intervals_that_hold_the_hidden_rates():
    assert np.mean([covered(ADHERENCE, seed) for seed in range(2)]) >= 0.75


def test_a_fitted_scenario_runs_with_its_doubt_and_claims_nothing(calls):
    fitted = quietly(rmab.fit, calls, types=2)
    assert (fitted["observed"], fitted["version"], "arrivals" in fitted) == ("on_contact", 3, False)
    result = rmab.simulate(fitted | {"policies": ["random", "none"], "trials": 2, "steps": 20})
    summary = result.summary.set_index("policy")
    assert summary.loc["random", "gain_high"] - summary.loc["random", "gain_low"] > 10
    assert not summary["supported"].any() and "cannot support a forecast" in " ".join(result.notes)


def test_following_the_list_beats_a_lottery_and_a_rota():
    keys = {"domain": "maternal", "arms": 600, "budget": 120, "observed": "on_contact"}
    clinics = [Clinic(25, seed=seed, **keys) for seed in range(6)]
    ours = np.array([each.following({}, 8) for each in clinics])
    for rule in ("lottery", "rota"):
        assert estimate(ours - [each.following(rule, 8) for each in clinics]).sign > 0


def test_a_programme_remembers_that_its_log_is_of_contacts(tmp_path):
    weekly = clinic.Clinic(tmp_path, replace(WORLDS["plain"], on_contact=True), weeks=12).run(
        2, budget=40, rest=1
    )
    table = weekly.plan(weekly.export(2))
    assert "who were contacted were engaged" in said(table) and "have left" not in said(table)
    assert len(table) == 40 and table["reason"].str.contains("chance of being").any()
