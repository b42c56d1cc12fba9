"""A programme's budget and report, against what really happens in it."""

import html
import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from benchmarks.worlds import Behaviour
from rmab.budgets.scaling import scaled
from rmab.effects.effect import measure_effects
from rmab.effects.evidence import assess
from rmab.effects.options import Design
from rmab.fitting.task import fit_assessed
from rmab.programme import storage
from rmab.programme.example import example_programme
from rmab.programme.programme import Accounting
from rmab.programme.progress import Observed
from rmab.programme.proposal import (
    Forecast,
    Proposal,
    before_the_lists,
    can_forecast,
    forecast_scenario,
)
from rmab.programme.recall import design_of, recall, share_made
from rmab.programme.text import proposal as sentences
from rmab.report.programme import ProgrammeReport
from rmab.simulation.runner import run_policy
from tests.programme.clinic import Clinic

BY_LOT = Design(randomised=True)


def reported(programme, budget, steps=12):
    history = recall(programme).history
    assessment, observed = assess(history, design_of(programme, history)), Observed.of(history)
    effects = measure_effects(assessment)
    earlier = before_the_lists(assessment, effects, programme.past)
    fit = fit_assessed(earlier or assessment, None, reach=share_made(programme))
    scenario = forecast_scenario(fit, programme, observed, steps).with_changes(trials=8)
    forecast = can_forecast(scenario) and Forecast.of(
        scenario, budget, observed.share_read, scaled(run_policy)
    )
    clear = forecast if forecast and forecast.is_clear else None
    return ProgrammeReport(
        Proposal(programme, observed, budget, scenario, forecast=clear),
        effects,
        date(2026, 9, 1),
        earlier,
    )


def kept(clinic, **changes):
    clinic.plan()
    return replace(storage.load(clinic.file).programme, **changes)


def started(folder, world="plain", lists=0, placebo=False, **rules):
    clinic = Clinic(folder, world, people=600, weeks=16, placebo=placebo)
    clinic.plan(budget=120, policy="pooled", **rules)
    return clinic.run(lists)


@pytest.fixture(scope="module")
def example():
    prices = Accounting(cost_per_visit=2, cost_per_worker=100, currency="KES")
    return reported(replace(example_programme()[0], accounting=prices), 100)


@pytest.mark.parametrize("world", ["plain", "gaps"])
def test_the_forecast_goes_on_from_what_was_observed_and_comes_true(tmp_path, world):
    clinic = started(tmp_path, world)
    proposal = reported(kept(clinic, past=BY_LOT), 120).proposal
    counts = clinic.world.records().query("state > 0").groupby("week").size()
    assert proposal.observed.level == counts[-4:].mean()
    assert f"{counts.iloc[-1]} of " in sentences.today_finding(proposal.observed)
    later = clinic.run(12).world.records().query("state > 0 and week > 16")
    expected = proposal.forecast.outcome(120)
    assert abs(len(later) / 12 - expected.mean) < expected.margin < 50
    assert proposal.forecast.outcome(0).high < proposal.observed.level
    assert (
        f"the last 4 weeks averaged {counts[-4:].mean():.0f} people"
        in sentences.forecast_sentences(proposal)[1]
    )


@pytest.mark.parametrize(
    ("world", "placebo", "decision"),
    [
        ("plain", True, "cannot yet tell what another budget"),
        ("late", False, "A budget of 120 visits a week, picked by lot"),
    ],
)
def test_no_forecast_where_visits_do_nothing_or_break_the_model(tmp_path, world, placebo, decision):
    report = reported(kept(started(tmp_path, world, placebo=placebo), past=BY_LOT), 150)
    assert decision in report.decision and "expect about" not in report.html()
    assert ("helped" in report.finding) != placebo


def test_a_first_few_lots_do_not_take_the_forecast_away(tmp_path):
    report = reported(kept(started(tmp_path, lists=2)), 120)
    said = " ".join(note.text for note in report.evidence)
    assert report.proposal.forecast and "before the first list" in said and "may be wrong" in said
    assert re.match("Visits seem to help.* as the lots cannot tell yet", report.finding)


def test_the_forecast_allows_for_misses_that_the_earlier_records_do_not_show(tmp_path):
    programme = kept(started(tmp_path, Behaviour(failures=0.5), lists=2), past=BY_LOT)
    history = recall(programme).history
    assessment, reach = assess(history, design_of(programme, history)), share_made(programme)
    rates = (fit_assessed(assessment, 1, reach=each).model.transitions[0] for each in (None, reach))
    per_visit, per_listing = (((active - passive) @ [0, 1, 2]).mean() for passive, active in rates)
    # Each has a standard error of about 0.02, against a gain of about 0.4.
    assert abs(reach - 0.5) < 0.1 and abs(per_listing - reach * per_visit) < 0.07 < per_listing


def test_chosen_visits_before_the_first_list_give_no_forecast(tmp_path):
    clinic = Clinic(tmp_path, people=600, weeks=2)
    for _ in range(12):
        clinic.visit(clinic.export(1)[:120].assign(by_lot="no"))
    report = reported(kept(clinic.run(1, budget=120, policy="pooled")), 120)
    assert not report.proposal.forecast and "The lots need about" in report.reasons[0]


def test_no_advice_rests_on_a_budget_that_is_spent_harmfully(example):
    forecast = example.proposal.forecast
    curve = forecast.by_budget()["outcome"]
    assert curve.iloc[-1] > curve.max() - 0.05 * np.ptp(curve) and not forecast.enough.falls
    assert "harm" not in example.decision and example.proposal.must_skip
    assert forecast.by_budget()["ci_high"].max() <= 400 >= curve.index.max()


def test_the_report_opens_with_what_was_observed_and_uses_the_programmes_own_workers(example):
    page = example.html()
    first = page[page.rindex('<section id="briefing"') : page.rindex("</section>")]
    text = " ".join(
        html.unescape(re.sub(r"<figure>.*</figure>|<[^>]+>", " ", first, flags=re.S)).split()
    )
    parts = [
        "The example (simulated data) Written on 2026-09-01",
        "of 400 people were engaged",
        "A person is engaged if they are listening a little or listening well",
        "% of the visits went to people who were listening well or not listening",
        "get most of the gain",
        "Workers 8, with about 8 each 12, with about 8 each",
        "Cost a week 920 KES 1,400 KES",
        "needs 4 more workers",
    ]
    assert sorted(parts, key=text.index) == parts
    assert not re.findall(r"OPT|Pooled|WIQL|Myopic|[Rr]eward|[Pp]olicy|±", text)
    assert example.file_name == "the_example_simulated_data_report_2026-09-01.html"


def test_a_forecast_for_people_who_come_and_go_says_that_it_may_be_too_high(tmp_path, example):
    rolling = reported(kept(started(tmp_path, "rolling"), past=BY_LOT), 120)
    for report, warned in ((rolling, True), (example, False)):
        assert any("tends to be too high" in note.text for note in report.evidence) == warned


def test_a_forecast_that_long_experience_belies_gets_a_warning(example):
    programme = example.proposal.programme
    for lists, warned in ((programme.lists, False), (programme.lists[-1:] * 13, True)):
        proposal = replace(example.proposal, programme=replace(programme, lists=lists))
        assert any("probably too high" in note.text for note in sentences.basis(proposal)) == warned
