"""Who is still in the programme after a gap, and who was on the list."""

import pytest

from benchmarks.worlds import Behaviour, after_lots
from tests.records.samples import history, log


def present_ids(found):
    return set(found.people.ids[found.people.present].astype(int))


def test_the_worst_off_stay_in_though_they_answer_least():
    programme = after_lots("silent", 0)
    assert len(present_ids(history(programme.records()))) >= 595
    latest = set(programme.records().query("week == 16")["id"])
    for given in ({"absence": 1}, {"no_row": "gone"}):
        assert present_ids(history(programme.records(), **given)) == latest


def test_where_nobody_comes_back_one_missed_week_is_leaving():
    programme = after_lots("rolling", 0)
    assert present_ids(history(programme.records())) == set(programme.present.nonzero()[0])


def test_with_both_gaps_and_leavers_most_who_are_kept_are_still_there():
    programme = after_lots(Behaviour(stay=20, silence=(0.3, 0.3, 0.3)), 0)
    kept, there = present_ids(history(programme.records())), set(programme.present.nonzero()[0])
    assert len(kept & there) > 0.88 * max(len(there), len(kept))


def test_a_holiday_or_two_returns_do_not_keep_leavers_in():
    weeks = {0: (1, 2), 1: (1, 4, 5, 6), 2: (1, 2, 4, 6), 3: (1, 2, 4, 5)}
    rows = [f"{p},{w},{w % 2},{p % 2}" for p in range(60) for w in weeks.get(p, (1, 2, 4, 5, 6))]
    assert present_ids(history(log(*rows))) == set(range(60)) - {0, 3}


def test_a_listing_is_missed_only_once_its_weeks_visits_are_on_record():
    rows = ["a,1,0,0,yes", "a,2,0,0,yes", "b,1,1,1,yes", "b,2,0,0,", "c,1,1,,yes", "c,2,0,0,"]
    found = history(log(*rows, header="id,week,state,visited,on_list"), listed="on_list")
    missed = found.events.missed
    assert (found.people.ids[missed.person].tolist(), missed.period.tolist()) == (["a"], [0])
    assert (found.usual_visits, found.usual_budget) == (1, 2)


@pytest.mark.parametrize(("title", "field"), [("on_list", "listed"), ("at_home", "eligible")])
def test_an_unused_column_of_listings_is_not_taken_for_availability(title, field):
    records = after_lots("reach", 0).records().drop(columns="drawn")
    notes = history(records.rename(columns={"listed": title})).notes
    assert [note.field for note in notes if title in note.text] == [field]
