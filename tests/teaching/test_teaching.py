import numpy as np
import pytest

from rmab.simulation.runner import run_policy
from rmab.teaching.charts.claims import claims_chart
from rmab.teaching.classroom import class_scenario, play_game, wiql_lesson
from rmab.teaching.experiments import EXPERIMENTS, WINDOWS
from rmab.teaching.price import NOT_INDEXABLE, PriceCurves
from rmab.teaching.text.claims import finding, verdict_table
from rmab.teaching.verdicts import Verdict, beats, ends_near
from tests.helpers import compared, scenario

ROOM = class_scenario(scenario(), steps=30, group=0)


def test_the_formula_shown_is_the_update_made():
    for step in wiql_lesson(ROOM):
        for each in step.updates:
            assert each.rate == pytest.approx(1 / (each.count + 1))
            expected = each.old + each.rate * (each.reward + each.future - each.old)
            assert each.new == pytest.approx(expected, abs=1e-5)


def test_the_scores_shown_are_those_that_picked():
    exploiting = [step for step in wiql_lesson(ROOM) if not step.explored]
    assert exploiting
    for step in exploiting:
        assert step.scores[step.frame.picked].min() >= step.scores[~step.frame.picked].max()


def test_a_class_that_copies_wiql_gets_its_score():
    choices = [np.flatnonzero(step.frame.picked) for step in wiql_lesson(ROOM)]
    game = play_game(ROOM, choices)
    np.testing.assert_array_equal(game.scores["You"], game.scores["WIQL"])
    assert game.scores["You"][-1] != game.scores["OPT"][-1]


def test_seats_do_not_give_the_categories_away():
    categories = play_game(ROOM, []).categories
    assert categories != sorted(categories)


def test_price_curves_cross_zero_at_the_index():
    curves = PriceCurves.of(scenario(domain="restart").model, 0)
    for advantage, index in zip(curves.advantages.T, curves.whittle, strict=True):
        assert (advantage[curves.prices < index - 1e-9] > 0).all()
        assert (advantage[curves.prices > index + 1e-9] < 0).all()
    assert curves.returning() == []
    assert PriceCurves.of(NOT_INDEXABLE, 0).returning() == ["1"]


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (beats("", ["opt"], ["random", "myopic"]), Verdict.HOLDS),
        (beats("", ["random"], ["myopic", "opt"]), Verdict.FAILS),
        (beats("", ["random"], ["myopic", "twin"]), Verdict.CLOSE),
        (ends_near("", "opt", 45, 30), Verdict.HOLDS),
        (ends_near("", "opt", 0, 1), Verdict.FAILS),
    ],
)
def test_verdicts_follow_the_results(claim, verdict):
    run = compared(
        trials=30, policies=["opt", "random", "myopic", {"name": "random", "label": "twin"}]
    )
    assert claim.judge(run, WINDOWS["whole_run"]).verdict == verdict


def test_the_papers_circulant_claims():
    experiment = EXPERIMENTS[0]
    verdicts = verdict_table(experiment, run := experiment.run(run_policy))
    assert verdicts["whole_run"].tolist() == ["holds", "does not hold", "holds", "does not hold"]

    chart, quoted = claims_chart(experiment, run), verdicts["last_tenth_evidence"].iloc[-1]
    assert chart.layout.annotations[0].text == quoted
    [curve] = [trace.y for trace in chart.data if trace.name == "AB"]
    assert float(quoted.split()[3]) == pytest.approx(curve[-1], abs=0.005)
    assert curve.mean() == pytest.approx(run.means["AB"].mean())


def test_every_run_can_be_drawn_in_tenths():
    assert {experiment.scenario.steps % 10 for experiment in EXPERIMENTS} == {0}


def test_wiqls_lead_over_random_is_too_small_to_matter_at_5000_mothers():
    experiment = EXPERIMENTS[-1]
    assert experiment.scenario.arms == 5000
    verdicts = verdict_table(experiment, experiment.run(run_policy))
    assert verdicts["whole_run"].tolist() == ["does not hold", "too small to matter"]
    assert verdicts["whole_run_evidence"][1].startswith("WIQL − Random = +")
    assert finding(verdicts).endswith("we confirm none. One lead is real, but too small to matter.")


def test_a_class_that_picks_the_worst_first_meets_that_rival():
    start = play_game(ROOM, [])
    worst = np.argsort(start.states, kind="stable")[:3]
    assert (start.states[worst] == 0).all()  # where a visit changes nothing, so ties do not matter
    scores = play_game(ROOM, [worst]).scores
    assert scores["You"][-1] == scores["Myopic"][-1] < scores["OPT"][-1]


@pytest.mark.parametrize("favoured", [0, 1, 2])
def test_a_finished_game_goes_on_as_the_class_began(favoured):
    room = ROOM.with_changes(steps=12)
    first = np.flatnonzero(play_game(room, []).states == favoured)[:3]
    game = play_game(room, [first], finish=True)
    assert len(first) == 3 and len(game.frames) == 12
    for frame in game.frames:
        there = frame.before == favoured
        assert (frame.picked & there).sum() == min(3, there.sum())
