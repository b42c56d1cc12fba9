"""The effect of a visit, on programmes whose truth is known."""

import numpy as np
import pytest

from benchmarks import known_programmes as known
from rmab.common.errors import InputError
from rmab.effects.control import in_control
from rmab.effects.effect import measure_effect
from rmab.effects.evidence import assess
from rmab.effects.options import Design
from rmab.effects.text.effect import effect_finding, effect_sentences
from rmab.effects.text.evidence import draw_notes
from rmab.effects.text.tables import shown_table
from tests.records.samples import history, log

RANDOMISED = Design(randomised=True)
HEADER = "id,week,state,visited,lot,priority"


def pairs(counts, **layout):
    """One move for each person, from counts of (state, visited, drawn, next state)."""
    moves = [move for move, count in counts.items() for _ in range(count)]
    rows = [f"{at},1,{a},{v},{lot},\n{at},2,{b},0,," for at, (a, v, lot, b) in enumerate(moves)]
    return history(log(*rows, header=HEADER), order=["low", "high"], **layout)


def covers(programme, found, state):
    reward = found.by_state[state].reward
    return reward.low <= programme.true_effect(found.assessment, state) <= reward.high


@pytest.mark.parametrize(
    ("rule", "sign"),
    [(known.favour_the_keen, "earlier visits"), (known.just_slipped, "last state")],
)
def test_chosen_visits_are_never_worded_as_an_effect(rule, sign):
    found = measure_effect(assess(known.run(rule, False, 0, people=1000).history()))
    assert found.assessment.verdict == "chosen"
    assert sign in found.assessment.signs
    assert {found.result, *found.results} == {"cannot tell"}
    assert "cannot show" in effect_finding(found)
    assert effect_sentences(found) == []
    assert [title.split()[0] for title in shown_table(found).shown][1:-1] == ["Difference"] * 2


def test_a_lottery_is_seldom_called_chosen_or_helpful():
    histories = [known.run(known.lottery, False, seed, 100).history() for seed in range(25)]
    assert sum(assess(each).verdict == "chosen" for each in histories) <= 3
    found = [measure_effect(assess(each, RANDOMISED)) for each in histories]
    assert sum("helps" in (each.result, *each.results) for each in found) <= 2


def test_lots_give_the_truth_where_the_plain_comparison_misleads():
    programme = known.run(known.keen_and_lots, False, 0, people=3000)
    assert measure_effect(assess(programme.history())).overall.reward.low > 0
    found = measure_effect(assess(programme.history("by_lot")))
    assert (found.assessment.verdict, found.overall.reward.sign) == ("by lot", 0)
    assert found.overall.visits == programme.lots.sum()
    assert found.assessment.history.moves.period.min() == 3


@pytest.mark.filterwarnings("ignore:No state was seen")
@pytest.mark.parametrize("control_share", [0.0, 0.3])
def test_following_our_list_and_carrying_its_lots_back(control_share):
    rule = known.our_list(random_share=0.3, rest=1, control_share=control_share)
    programme = known.run(rule, True, 0, people=1500, weeks=8)
    assert assess(programme.history()).verdict == "chosen"
    design = Design(control_share=control_share)
    found = measure_effect(assessment := assess(programme.history("by_lot"), design), over=1)
    assert (assessment.verdict, assessment.rest, assessment.signs) == ("by lot", 1, ())
    assert found.results == ["nothing", "helps", "nothing"]
    assert covers(programme, found, 1)
    assert measure_effect(assessment).results[1] == "helps"
    control = in_control(assessment.history.people.ids, control_share, 0)
    control = control[assessment.history.moves.person]
    assert not set(assessment.stratum[control]) & set(assessment.stratum[~control])


def test_who_was_in_the_draw():
    rows = {
        "drawn": ("0,,", "1,yes,"),
        "passed over": ("0,,", "0,no,"),
        "chosen": ("0,,", "1,no,"),
        "resting": ("1,,", "0,,"),
        "priority": ("0,,yes", "0,,"),
        "priority later": ("0,,", "0,,", "0,,yes"),
    }
    lines = [
        f"{name},{week},{'' if (name, week) == ('resting', 0) else 'low'},{cells}"
        for name, weeks in rows.items()
        for week, cells in enumerate([*weeks, "0,,"][:3])
    ]
    records = history(log(*lines, header=HEADER), order=["low", "high"], lottery="lot")
    moves = assess(records, Design(rest=1)).history.moves
    assert list(records.people.ids[moves.person]) == ["drawn", "passed over", "priority later"]
    assert set(moves.period) == {1}


def test_the_average_is_over_visits_and_thin_states_cannot_tell():
    counts = {("low", 1, "", "high"): 30, ("low", 1, "", "low"): 30, ("low", 0, "", "low"): 60}
    thin = {("high", 1, "", "high"): 12, ("high", 0, "", "high"): 200}
    found = measure_effect(assess(pairs(counts | thin)))
    assert found.overall.reward.mean == pytest.approx(30 / 72)
    assert found.results == ["helps", "cannot tell"]
    assert found.share_of_visits("cannot tell") == pytest.approx(12 / 72)
    ample = measure_effect(assess(pairs(counts | thin | {("high", 1, "", "high"): 200})))
    assert ample.results == ["helps", "nothing"]
    few = measure_effect(assess(pairs({("low", 1, "", "high"): 4, ("low", 0, "", "low"): 60})))
    assert np.isnan(few.overall.reward.margin)
    assert "cannot tell" in effect_finding(few)


def test_a_drawn_visit_that_was_missed_stays_among_the_drawn():
    """Workers reach only those who would do well anyway."""
    drawn = {("low", 1, "yes", "high"): 50, ("low", 0, "yes", "low"): 50}
    others = {("low", 0, "", "high"): 50, ("low", 0, "", "low"): 50}
    assessment = assess(pairs(drawn | others, lottery="lot"))
    assert measure_effect(assessment).overall.reward.mean == pytest.approx(0)
    assert "50 visits drawn by lot did not happen" in draw_notes(assessment)[0].text


def test_a_trial_compares_whole_groups_and_counts_people_not_rows():
    def trial(weeks):
        """Everyone starts low. Then 30 of 40 visited people stay high, and 10 of 40 others."""
        rows = [
            f"{visited}-{at},{week},{'high' if week and at < good else 'low'},{visited}"
            for visited, good in ((1, 30), (0, 10))
            for at in range(40)
            for week in range(weeks)
        ]
        return measure_effect(assess(history(log(*rows), order=["low", "high"]), RANDOMISED))

    short, long = trial(3), trial(12)
    assert long.overall.reward.mean == pytest.approx(0.5)
    assert long.overall.reward.margin == pytest.approx(short.overall.reward.margin)
    assert effect_finding(long) == "The visits helped, by moving 'state' toward 'high'."


def test_a_claimed_lottery_that_was_none_is_doubted():
    records = known.run(known.just_slipped, False, 0).history()
    assert "do not look fair" in draw_notes(assess(records, RANDOMISED))[-1].text


@pytest.mark.parametrize(
    ("marks", "randomised", "field", "cause"),
    [
        (("", ""), False, "lottery", "No visit marked"),
        (("yes", "yes"), False, "lottery", "Everyone in the draws"),
        (("maybe", ""), False, "missing", "not yes or no"),
        (("yes", ""), True, "randomised", "one of the two"),
    ],
)
def test_marks_that_cannot_be_used(marks, randomised, field, cause):
    counts = {("low", 1, marks[0], "high"): 3, ("low", 0, marks[1], "low"): 3}
    with pytest.raises(InputError, match=cause) as raised:
        assess(pairs(counts, lottery="lot"), Design(randomised=randomised))
    assert raised.value.field == field


def test_lots_that_miss_the_state_most_visited_do_not_condemn_the_visits():
    """A list that takes everyone who could gain leaves only the others to be drawn."""
    draw = {("high", 1, "yes", "high"): 200, ("high", 0, "", "high"): 200}
    listed = {("low", 1, "no", "high"): 300}
    assert measure_effect(assess(pairs(draw, lottery="lot"))).result == "nothing"
    found = measure_effect(assess(pairs(draw | listed, lottery="lot")))
    assert "cannot tell" in effect_finding(found)
    assert (
        "60% went to people in 'low', where these records cannot tell"
        in effect_sentences(found)[-1]
    )
