"""A fitted scenario's doubt, on simulated programmes whose true gain is known."""

import json
from functools import cache

import numpy as np
import pytest

import rmab
from benchmarks.doubt import fitted, gain, true_gain
from rmab.budgets.sensitivity import variants
from rmab.common.errors import InputError
from rmab.common.intervals import Estimate, Samples, estimate
from rmab.comparison.comparison import gather, titled
from rmab.comparison.settling import shortfall
from rmab.comparison.text import findings
from rmab.comparison.text.doubt import basis, edit_note
from rmab.model.edits import with_edited_model
from rmab.model.scenario_file import parse_token, to_json, to_token
from rmab.report import Report
from rmab.simulation.loading import checked_scenario
from rmab.simulation.runner import run_policy
from tests.helpers import scenario

PROGRAMMES = 20


@cache
def programme(name, seed=0, people=400, weeks=12):
    return fitted(name, people, weeks, seed).with_changes(steps=30, trials=6)


def with_facts(chosen, **facts):
    domain = chosen.model.document()
    return chosen.with_changes(domain=domain | {"fitted": domain["fitted"] | facts})


def headline(chosen):
    return findings.finding(gather(titled(chosen), run_policy))


def test_the_interval_covers_the_true_gain_and_is_not_needlessly_wide():
    found = [gain(programme("maternal", seed)) for seed in range(PROGRAMMES)]
    truth = true_gain("maternal", programme("maternal"))
    covered = np.mean([each.low <= truth <= each.high for each in found])
    assert covered >= 0.95 - 3 * np.sqrt(0.95 * 0.05 / PROGRAMMES)
    assert np.mean([each.margin for each in found]) <= 0.4 * truth


def test_no_gain_is_claimed_where_visits_do_nothing():
    said = [headline(programme("no effect", seed)) for seed in range(PROGRAMMES)]
    open_questions = np.mean(["cannot tell whether visits help" in each for each in said])
    assert open_questions >= 0.95 - 3 * np.sqrt(0.95 * 0.05 / PROGRAMMES)
    assert "more than with no visits" in headline(programme("maternal"))


def test_the_centre_takes_off_what_the_refits_exploit():
    found = estimate(Samples(np.full(5, 10.0), np.array([12.0, 14, 16])))
    assert found.mean == 6
    assert found.margin == pytest.approx(4.303 * np.sqrt(4 + 4 / 3 + 8**2 + 0.3**2), rel=1e-3)


def test_more_trials_do_not_shrink_the_doubt():
    few, many = (gain(programme("maternal").with_changes(trials=n)) for n in (6, 150))
    assert many.margin > 0.7 * few.margin


def test_the_records_asked_for_would_settle_it_four_times_in_five():
    facts, rng = programme("maternal").fitted, np.random.default_rng(0)
    needed = shortfall(facts, Estimate(8, 10))
    error = 10 / 1.96 / np.sqrt(1 + needed.people / facts.people)
    settled = np.mean(rng.normal(needed.gain, error, 10_000) > 1.36 * 1.96 * error)
    assert 0.78 < settled < 0.92
    assert needed.periods / facts.periods == pytest.approx(needed.people / facts.people, rel=0.3)


def test_chosen_or_scant_records_claim_no_gain_however_large():
    clear = programme("maternal")
    assert "as they were chosen" in headline(with_facts(clear, evidence="chosen"))
    assert "too few" in headline(with_facts(clear, people=12))


def test_the_report_keeps_the_verdict_beside_its_figures():
    chosen = with_facts(programme("maternal"), evidence="chosen")
    small = chosen.with_changes(arms=40, budget=8, steps=8, policies=["myopic"])
    html = Report.of(small, run_policy).html()
    assert html.count("not a proven effect") > html.count("<table>") > 0


def test_the_doubt_outlasts_files_links_and_workers():
    original = programme("maternal")
    table = rmab.simulate(original, workers=1).summary
    assert list(table.columns[-5:]) == ["gain", "gain_low", "gain_high", "evidence", "supported"]
    assert table["gain"][0] == pytest.approx(table["mean_reward"][0] - table["mean_reward"][1])
    for document in (json.loads(to_json(original)), parse_token(to_token(original))):
        assert document["version"] == 2
        assert rmab.simulate(document, workers=2).summary.equals(table)


def test_learners_start_from_what_the_records_taught():
    taught = programme("maternal").with_changes(steps=3, trials=40, start={"L": 1, "P": 1, "S": 1})
    naive = taught.with_changes(domain=taught.domain.model_dump(exclude={"fitted"}))
    first, fresh = (estimate(run_policy(s, s.policies[0]).rewards[:, 0]) for s in (taught, naive))
    assert first.low > fresh.high


def test_new_names_keep_the_doubt_and_new_probabilities_drop_it_aloud():
    original = with_facts(programme("maternal"), evidence="chosen")
    document = {key: value for key, value in original.model.document().items() if key != "fitted"}
    renamed = with_edited_model(original, document | {"states": ["a", "b", "c"]})
    assert renamed.fitted == original.fitted
    assert "keep it" in edit_note(original, renamed)
    document["categories"][0]["active"][0] = [0.5, 0.5, 0]
    edited = with_edited_model(original, document)
    assert (edited.refits, edited.fitted.evidence) == (0, "chosen")
    assert "drop the doubt" in edit_note(original, edited)
    assert "too narrow" in basis(edited)


def test_a_weaker_effect_is_weaker_in_the_refits_too():
    as_fitted, weaker, _ = map(gain, variants(programme("maternal"), 0.5).values())
    assert 0.3 < weaker.mean / as_fitted.mean < 0.8
    assert weaker.margin > 0.3 * as_fitted.margin


def test_built_in_domains_say_that_they_are_assumed():
    assert "assumed behaviour" in basis(scenario())
    assert "includes the doubt" in basis(programme("maternal"))


@pytest.mark.parametrize("refits", [[[[1, 2]]] * 2, [[[0] * 19]] * 2, [[[1] * 19]]])
def test_damaged_refits_are_named(refits):
    with pytest.raises(InputError, match=r"domain\.fitted\.refits"):
        checked_scenario(with_facts(programme("maternal"), refits=refits))
