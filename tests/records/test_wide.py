import pytest

from rmab.common.errors import InputError, Question
from rmab.records.options import RecordOptions
from rmab.records.read import read
from tests.records.samples import history, log, moves

RISE = [("a", "L", 1, "P"), ("a", "P", 0, "S")]
CELLS = ("2,yes", "30,no", "80,no")


def reading(text, **options):
    return read(text.encode(), RecordOptions(**options))


@pytest.mark.parametrize("title", ["{wave}.{stem}", "{stem}_{wave}", "{stem} ({wave})"])
@pytest.mark.parametrize(
    "waves",
    [
        ("BL", "V3", "V5"),
        ("V1", "V3", "V5"),
        ("baseline", "follow-up", "endline"),
        ("Baseline", "midline", "Final"),
        ("pre", "post", "FU"),
        ("pretest", "posttest", "fu_6m"),
        ("T0", "T1", "T2"),
        ("T0", "FU1", "FU2"),
        ("base", "3m", "12m"),
        ("bl", "week 6", "month 3"),
        ("Baseline", "Visit 1", "Visit 2"),
        ("baseline", "1", "2"),
    ],
)
def test_waves_are_periods_in_their_own_order_and_questions_are_not(waves, title):
    shuffled = (1, 2, 0)
    stems = ("listened", "visited")
    titles = [title.format(wave=waves[at], stem=stem) for at in shuffled for stem in stems]
    header = ",".join(["id", *titles, *(f"apgar{n}" for n in range(1, 6))])
    text = log(",".join(["a", *(CELLS[at] for at in shuffled), *"88611"]), header=header)
    assert moves(history(text, state="listened", action="visited")) == RISE
    assert moves(history(text)) == RISE


def test_a_baseline_still_describes_people_and_a_log_may_give_bare_weeks():
    text = log("a,2,30,80", header="id,baseline_score,score_w1,score_w2")
    found = history(text, "id,week\na,1", time=("week",), state="score", trait=("baseline_score",))
    assert moves(found) == [("a", "L", 0, "P"), ("a", "P", 1, "S")]


def slots(*dates, extra=()):
    titles = [f"Visit {n} {stem}" for n in (1, 2, 3) for stem in ("date", "listened", "visited")]
    cells = ",".join(f"{day},{cell}" for day, cell in zip(dates, CELLS[::-1], strict=True))
    rows = [",".join([who, *(f"2025-01-0{n}" for _ in extra), cells]) for n, who in ("1a", "2b")]
    return log(*rows, header=",".join(["id", *extra, *titles]))


LATEST_FIRST = ("2026-01-19", "2026-01-12", "2026-01-05")
ROLES = {"state": "Visit listened", "action": "Visit visited"}


@pytest.mark.parametrize("time", [None, ("Visit_date",)])
def test_slots_with_the_latest_first_are_read_by_their_dates(time):
    assert moves(history(slots(*LATEST_FIRST), time=time, **ROLES))[:2] == RISE


def test_slots_keep_their_order_if_it_is_given_or_the_dates_agree():
    for text, time in ((slots(*LATEST_FIRST), ("period",)), (slots(*LATEST_FIRST[::-1]), None)):
        assert moves(history(text, time=time, **ROLES))[0] == ("a", "S", 0, "P")


def test_slots_whose_dates_leave_a_doubt_name_the_time():
    found = reading(slots("03/02/2026", "02/02/2026", "01/02/2026"), **ROLES)
    assert "time" in [note.field for note in found.notes if note.warning]
    problem = reading(slots(*LATEST_FIRST, extra=["start_date"]), **ROLES).problem
    assert isinstance(problem, Question) and problem.field == "time"


@pytest.mark.parametrize(
    ("title", "times"), [("called_on", LATEST_FIRST), ("week", "123"), ("n", "123")]
)
@pytest.mark.parametrize("questions", ["score_1,score_2", "score_pre,score_post"])
def test_a_long_table_with_numbered_questions_stays_long(title, times, questions):
    rows = [f"{who},{time},2,80,no" for who in "ab" for time in times]
    text = log(*rows, header=f"id,{title},{questions},visited")
    for options in ({}, {"id": ("id",)}, {"time": (title,)}, {"state": questions.split(",")[0]}):
        assert reading(text, **options).table.rows == 6


def test_a_stem_does_not_lengthen_a_long_table():
    rows = [f"a,{day},2,80,no" for day in LATEST_FIRST]
    with pytest.raises(InputError, match="Did you mean 'score_1'"):
        history(log(*rows, header="id,called_on,score_1,score_2,visited"), state="score")


def warnings_about(found, field):
    return " ".join(note.text for note in found.notes if note.warning and note.field == field)


@pytest.mark.parametrize(
    ("titles", "stem", "odd"),
    [
        ("baseline,number3m,number12m", "number_m", "baseline"),
        ("woke_cough,pacu30min_cough,pacu90min_cough", "cough", "woke_cough"),
        ("t0,t0.5,t1", None, "t0.5"),
    ],
)
def test_a_round_that_is_left_out_is_named_and_can_be_listed(titles, stem, odd):
    text = log("a,2,30,80,yes,no,no", header=f"id,{titles},x,y,z")
    assert f"'{odd}'" in warnings_about(
        history(text, state=stem, action="x", cuts=[5, 50]), "state"
    )
    listed = history(text, state=titles, action="x,y,z", cuts=[5, 50])
    assert (moves(listed), warnings_about(listed, "state")) == (RISE, "")
    with pytest.raises(InputError, match="one column for each"):
        history(text, state=titles, action="x,y")
    with pytest.raises(InputError, match="'later'"):
        history(text, state=f"{titles},later", action="x")


def test_half_periods_are_not_passed_over_as_a_series_of_their_own():
    text = log("a,2,30,80,80,no", header="id,t0,t0.5,t1,t1.5,visited")
    assert "'t0.5', 't1.5'" in warnings_about(history(text), "state")


def test_one_stage_with_numbered_rounds_is_not_taken_for_the_state():
    text = log("a,1,2,3,4,no", header="id,pre.1,pre.2,fup.1,fup.2,visited")
    with pytest.raises(Question, match="Which column holds the state"):
        history(text)
