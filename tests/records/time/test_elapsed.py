import numpy as np
import pytest

from rmab.common.errors import InputError, Question
from rmab.records.options import RecordOptions
from rmab.records.tables.table import Table
from rmab.records.time.periods import read_periods
from tests.records.samples import history, log
from tests.records.time.test_times import column, in_order, read

PEOPLE, ROUNDS = 30, 6


def scattered(title="days", length=7, late=(0, 3), first=0, **options):
    """Each person comes once in each round, this many days after its start."""
    lateness = np.random.default_rng(0).integers(*late, (PEOPLE, ROUNDS), endpoint=True)
    days = length * np.arange(first, first + ROUNDS) + lateness
    ids = column("id", np.repeat(range(PEOPLE), ROUNDS))
    return read_periods([column(title, days.ravel())], RecordOptions(**options), Table({}), ids)


@pytest.mark.parametrize("title", ["days_since_enrolment", "StudyDay", "ADY", "días", "futime"])
def test_scattered_days_are_grouped_or_asked_about(title):
    found = scattered(title, period="week")
    assert in_order(found, PEOPLE) and found.unit == "week"
    with pytest.raises(Question, match=title) as raised:
        scattered(title)
    assert raised.value.field == "period"
    assert scattered(title, period="day").of_row.max() == 4 * ROUNDS - 1


@pytest.mark.parametrize("late", [(0, 6), (1, 3), (-2, 2), (-3, 3)])
@pytest.mark.parametrize("first", [0, -2])
def test_early_and_late_days_stay_in_their_round(late, first):
    assert in_order(scattered(late=late, first=first, period="week"), PEOPLE)


@pytest.mark.parametrize(("period", "length"), [("fortnight", 14), ("month", 30), ("quarter", 91)])
def test_a_longer_period_states_its_length(period, length):
    found = scattered(length=length, late=(-4, 4), period=period)
    assert in_order(found, PEOPLE)
    assert f"is {length} days long" in found.notes[0].text


@pytest.mark.parametrize("first", [0, 1])
def test_daily_rows_fill_whole_weeks(first):
    found = read({"day": range(first, first + 14)}, people=1, period="week")
    assert found.of_row.tolist() == [0] * 7 + [1] * 7


@pytest.mark.parametrize("title", ["week", "round", "t"])
def test_a_count_of_periods_is_not_regrouped(title):
    assert in_order(read({title: range(1, 13)}, period="week"))


def test_untitled_days_a_week_apart_keep_their_gaps():
    assert read({"t": [0, 7, 14, 28]}, people=1, period="week").of_row.tolist() == [0, 1, 2, 4]


def test_other_columns_of_days_are_on_the_same_scale():
    found, options = scattered(period="week"), RecordOptions()
    assert found.locate([column("due", [-1, 6, "Day 7", 70])], options).tolist() == [-1, 0, 1, 10]
    assert found.number_of(found.name(3)) == found.number_of("22") == 3
    for other in (column("week", [1]), column("left", ["Week 1"]), column("left", ["2026-01-05"])):
        with pytest.raises(InputError, match="cannot be matched"):
            found.locate([other], options)


def test_a_log_and_exits_in_days():
    rows = ["a,0,0,", "a,8,90,", "a,15,90,", "b,1,90,9", "b,9,0,9", "b,14,0,9"]
    text = log(*rows, header="id,day,state,exit_day")
    found = history(text, "id,day\na,3", period="week", left=("exit_day",))
    assert found.moves.action.tolist() == [1, 0, 0, 0]
    assert found.people.left.tolist() == [False, True]


def test_a_huge_number_of_days_is_named():
    with pytest.raises(InputError, match="'99999999' is too large"):
        read({"day": [0, 7, 99999999]}, period="week")


@pytest.mark.parametrize(
    ("spans", "options", "warned"),
    [
        ([(0, 3), (0, 4), (0, 5), (0, 6)], {}, True),
        ([(0, 3), (0, 4), (0, 5), (0, 6)], {"absence": 9}, False),
        ([(0, 3), (0, 6), (0, 6), (0, 6)], {}, False),
        ([(0, 5), (0, 5), (0, 5), (0, 6)], {}, False),
        ([(0, 3), (2, 4), (3, 5), (4, 6)], {}, False),
    ],
)
def test_each_persons_own_count_warns_of_absence(spans, options, warned):
    rows = [(person, week) for person, span in enumerate(spans) for week in range(*span)]
    ids, weeks = map(column, ("id", "week"), zip(*rows, strict=True))
    found = read_periods([weeks], RecordOptions(**options), Table({}), ids)
    assert [(n.field, n.warning) for n in found.notes] == ([("no_row", True)] if warned else [])
