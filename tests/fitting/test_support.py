"""A forecast that knows when it is wrong."""

import json
from functools import cache

import pytest

import rmab
from benchmarks.broken_models import forecast_in
from benchmarks.worlds import after_lots, follow, lottery
from rmab.common.intervals import Estimate
from rmab.comparison.settling import cannot_tell, guarded
from rmab.model.edits import with_edited_model
from rmab.simulation.loading import load_scenario
from tests.helpers import DATA

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
QUICK = {"steps": 20, "trials": 4, "policies": ["random", "none"]}
CONTRADICTED = DATA / "format_v3" / "contradicted.json"


@cache
def fitted(world, people=600, placebo=False):
    return rmab.fit(after_lots(world, 0, people, placebo=placebo).records(), lottery="drawn")


@pytest.mark.parametrize(
    ("world", "words"),
    [
        ("late", "Visits work later than a week"),
        ("hidden", "Visits work later than a week"),
        ("blip", "fades quickly"),
        ("habit", "Repeated visits do less"),
        ("drift", "behaved differently"),
        ("prompted", "changed who has a reading"),
    ],
)
def test_a_broken_model_is_not_supported_and_the_notes_say_why(world, words):
    result = rmab.simulate(fitted(world) | QUICK, workers=1)
    assert not result.summary["supported"].any()
    assert words in " ".join(result.notes) and words in " ".join(fitted(world).attrs["notes"])
    assert "no clear fault" not in " ".join(fitted(world).attrs["notes"])


@pytest.mark.parametrize("world", ["plain", "gaps", "rolling", "reach", "missed"])
def test_a_forecast_that_stands_holds_the_gain_of_a_lottery(world):
    """With missed visits it is for each one listed, and with leavers it has newcomers too."""
    row = rmab.simulate(fitted(world) | QUICK, workers=1).summary.iloc[0]
    truth = follow(after_lots(world, 0), lottery, 20)[0]
    assert row["supported"] and fitted(world)["version"] == 2
    assert abs(row["gain"] - truth) < 1.5 * (row["gain_high"] - row["gain"]) < 0.7 * truth


def test_those_who_join_and_leave_are_both_fitted():
    rolling = load_scenario(fitted("rolling"))
    assert (rolling.arms, rolling.arrivals) == (600, pytest.approx(600 / 14, abs=1))
    assert rolling.dropout_chances.mean() == pytest.approx(1 / 14, rel=0.1)
    assert not {"arrivals", "dropout"} & set(fitted("gaps"))


@pytest.mark.parametrize("world", ["late", "blip"])
def test_the_measured_gain_holds_the_truth(world):
    measured = load_scenario(fitted(world, 2000)).fitted.measured
    gain = measured.gain("reward", measured.budget)
    truth = follow(after_lots(world, 0, 2000), lottery, 20)[0]
    assert abs(gain.mean - truth) < 1.5 * gain.margin < 0.6 * truth


def test_a_placebo_whose_keen_are_easier_to_reach_shows_no_gain():
    forecast = forecast_in("reach", 2, people=4000, placebo=True)
    assert forecast.supported and forecast.gain.low <= 0


def test_a_gain_that_only_just_clears_zero_is_not_claimed():
    facts = load_scenario(fitted("plain")).fitted
    assert guarded(facts, Estimate(12, 10)).low == 0 and cannot_tell(facts, Estimate(12, 10))
    assert guarded(facts, Estimate(14, 10)).low == 4 and not cannot_tell(facts, Estimate(14, 10))
    assert guarded(None, Estimate(12, 10)).low == 2


def test_the_report_gives_the_measured_gain_and_no_forecast(cli, tmp_path):
    out = tmp_path / "report.html"
    assert cli("report", CONTRADICTED, "--out", out)[0] == 0
    body = out.read_text(encoding="utf-8").partition("<body>")[2]
    assert "A budget of 120 visits a week, picked by lot, gives about" in body
    assert "120 (as tried)" in body and "Visits work later than a week" in body
    assert 'class="warning"' not in body and "expect about" not in body


def test_new_rewards_drop_the_measured_gain_but_not_the_verdict():
    scenario = load_scenario(CONTRADICTED)
    document = scenario.model.document()
    del document["fitted"]
    assert with_edited_model(scenario, document | {"name": "Mine"}).fitted.measured
    rewards = {"passive": [0, 1, 5], "active": [0, 1, 5]}
    edited = with_edited_model(scenario, document | {"rewards": rewards})
    assert edited.contradicted and not edited.fitted.measured


def test_the_library_gives_every_note_that_a_command_does(cli, tmp_path):
    after_lots("mixed", 0).records().to_csv(records := tmp_path / "records.csv", index=False)
    small = json.loads(CONTRADICTED.read_text()) | QUICK | {"policies": ["wiql", "none"]}
    (file := tmp_path / "scenario.json").write_text(json.dumps(small))
    lots = ("--lottery", "drawn")
    pairs = [
        (("effect", records, *lots), rmab.effect(records, lottery="drawn")),
        (("fit", records, *lots), rmab.fit(records, lottery="drawn")),
        (("plan", records, *lots, "--budget", 9), rmab.plan(records, 9, lottery="drawn")),
        (("budget", file, "--budgets", 9), rmab.compare_budgets(file, [9])),
    ]
    notes = [(command, found.attrs["notes"]) for command, found in pairs]
    for command, given in [*notes, (("run", file), rmab.simulate(file).notes)]:
        sentences = [line for line in cli(*command)[2].splitlines() if line.endswith(".")]
        assert len(sentences) > 2
        for sentence in sentences:
            assert any(note.endswith(sentence[-20:]) for note in given), sentence
