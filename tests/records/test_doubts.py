"""What is ambiguous gets a question or a warning, under the field that settles it."""

import numpy as np
import pytest

from rmab.common.errors import InputError
from tests.records.samples import history, log, moves
from tests.records.test_exports import GONE, clean


def table(**columns):
    """Each column is its values, or a function of the clean table."""
    made = clean(0)[0].table.drop(columns=["priority", "left"]).assign(**columns)
    return made.drop(columns=["person", "week"]).dropna(axis=1, how="all").to_csv(index=False)


def some(yes, no):
    return lambda t: np.where(t["person"].isin(GONE), yes, no)


def levels(gap, names=("1", "2", "3")):
    return lambda t: t["listened"].map(dict(zip(("2", "30", "80", ""), (*names, gap), strict=True)))


def doubts(text, visits=None, **answers):
    try:
        found = [note for note in history(text, visits, **answers).notes if note.warning]
    except InputError as error:
        found = error.messages
    return {note.field: note.text for note in found}


LABELS = ("low", "mid", "high")
HALVED = {"id": lambda t: t["person"] // 2}


@pytest.mark.parametrize(
    ("columns", "answers", "field", "named"),
    [
        ({"DateOfDeath": some("2026-02-03", "")}, {}, "left", "DateOfDeath"),
        ({"fecha_de_baja": some("03/02/2026", "")}, {}, "left", "fecha_de_baja"),
        ({"q17": some("Lost to follow-up", "On treatment")}, {}, "left", "q17"),
        ({"consent": some("no", "yes")}, {}, "left", "consent"),
        ({"case_status": some("3", "1")}, {}, "left", "case_status"),
        ({"left": some("maybe", "no")}, {}, "exit", "maybe"),
        ({"left": some("maybe", "no")}, {"exit": "dead"}, "missing", "no answer"),
        ({"left": some("no", "no")}, {"exit": "dead"}, "exit", "dead"),
        ({"gone": some("2027-01-04", "")}, {"left": "gone"}, "left", "not left yet"),
        ({"risk_level": some("High", "Low")}, {}, "priority", "risk_level"),
        ({"priority": some("#VALUE!", "no")}, {}, "missing", "#VALUE!"),
        ({"priority": some("#N/A", "0")}, {}, "missing", "#N/A"),
        ({"tier": some("A", "B")}, {"priority": "tier"}, "priority_values", "'A'"),
        ({"listened": levels("9")}, {}, "missing", "'9'"),
        ({"listened": levels("88")}, {}, "missing", "'88'"),
        ({"listened": levels("-1")}, {"missing": "99"}, "missing", "'-1'"),
        ({"listened": levels("999", ("2", "30", "80"))}, {"cuts": (5, 50)}, "missing", "999"),
        ({"listened": levels("ns/nc")}, {}, "missing", "ns/nc"),
        ({"listened": levels("Décédée", LABELS)}, {}, "exit", "gone"),
        ({"listened": levels("died", LABELS)}, {"order": ("died", *LABELS)}, "exit", "died"),
        ({"listened": levels("", ("0:02", "0:30", "1:20"))}, {}, "cuts", "80 seconds"),
        ({"secs": levels("", ("2", "30", "80"))}, {"state": "secs"}, "cuts", "percentages"),
        ({"kg": levels("", ("2", "30", "80"))}, {"state": "kg"}, "cuts", "percentages"),
        ({"visited": some("1", "2")}, {}, "active", "1, 2"),
        ({"visited": some("99", "1")}, {"active": "1"}, "missing", "99"),
        ({"visited": None}, {}, "interventions", "own"),
        ({"visited": "yes"}, {}, "visit_first", "visits came first"),
        ({"id": lambda t: "2,5471E+" + (t["person"] % 2 + 11).astype(str)}, {}, "id", "rounded"),
        ({"id": lambda t: (t["person"] + 10**14).astype(str) + "000"}, {}, "id", "rounded"),
        (HALVED | {"Village": lambda t: t["person"] % 2}, {}, "id", "Village"),
        (HALVED | {"kaupunki": lambda t: t["person"] % 2}, {}, "id", "kaupunki"),
        (HALVED | {"attempt": lambda t: t["person"] % 2}, {}, "combine", "retries"),
    ],
)
def test_a_doubt_names_its_cause(columns, answers, field, named):
    assert named in doubts(table(**columns), **answers)[field]


def test_ordinary_columns_are_passed_over_in_silence():
    extras = {
        "left_arm_cm": lambda t: 20 + t["person"] / 2,
        "risk_score": lambda t: t["person"],
        "eye": some("left", "right"),
        "call_status": some("busy", "completed"),
        "marital_status": some("single", "married"),
        "exit_date": "",
        "village": lambda t: t["person"] % 3,
        **{f"q{at}": some("yes", "no") for at in range(5)},
    }
    assert doubts(table(**extras)) == {}


def test_a_doubt_can_be_waved_away():
    text = table(listened=levels("9"), exit_date=some("2026-02-03", ""))
    assert doubts(text, missing="", left="") == {}
    assert history(text, missing="").states == ("1", "2", "3", "9")


@pytest.mark.parametrize(("missing", "absent"), [(2, 2), (5, 0), (15, 0)])
def test_an_unfinished_week_marks_nobody_as_left(missing, absent):
    rows = [f"{p},{w},{p * 5},no" for p in range(20) for w in (1, 2, 3) if w < 3 or p >= missing]
    assert (~history(log(*rows)).people.present).sum() == absent


def test_one_person_whose_day_has_not_come_has_not_left():
    rows = [f"{p},2026-01-{d:02},{p * 5},no" for p in range(20) for d in (5, 12)]
    found = history(log(*rows, "friday,2026-01-09,1,no", "monday,2026-01-05,1,no"))
    assert found.people.present[list(found.people.ids).index("friday")]


def test_daily_doses_are_summed():
    rows = [f"a,2026-01-{day:02},{'yes' if day < 14 else 'no'},no" for day in range(5, 19)]
    assert moves(history(log(*rows), combine="sum", cuts=(5,))) == [
        ("a", "5 or more", 0, "under 5")
    ]


def test_who_left_from_which_state():
    rows = ["a,1,low,no", "a,2,high,no", "a,3,dead,no", "b,1,low,no", "b,2,moved,no", "b,3,low,no"]
    found = history(log(*rows), order=("low", "high"), exit=("dead", "moved"))
    assert found.people.left.tolist() == [True, False]
    assert found.exits.tolist() == [[3, 0], [0, 1]]


def test_a_logged_visit_counts_in_a_week_with_no_call():
    calls = log("a,1,80", "a,3,80", "b,2,2", "b,3,2", header="id,week,state")
    visits = "id,mother,week,result\n1,a,2,done\n2,zz,2,done\n3,b,1,cancelled"
    assert history(calls, visits).people.since_visit.tolist() == [1, 2]
    said = doubts(calls, visits)
    assert "'zz' in row 3" in said["interventions"] and "cancelled" in said["where"]
    assert history(calls, visits, action="result", active="done").people.since_visit[1] > 2


@pytest.mark.parametrize(
    "header",
    [
        "id,Week 1,,Week 2,,Week 3,\nid,listened,visited,listened,visited,listened,visited",
        "id,listened,visited,listened,visited,listened,visited",
        "id,listened_jan,visited_jan,listened_feb,visited_feb,listened_mar,visited_mar",
        "id,hafta1_listened,hafta1_visited,hafta2_listened,hafta2_visited,hafta3_listened,x",
    ],
)
def test_wide_headers(header):
    found = history(f"{header}\na,2,yes,30,no,80,no\nb,80,no,2,no,,", state="listened")
    assert moves(found) == [("a", "L", 1, "P"), ("a", "P", 0, "S"), ("b", "S", 0, "L")]


def test_a_wide_table_names_its_own_cell():
    text = "id,state_w1,visit_w1,state_w2,visit_w2\na,2,no,30,no\nb,80,no,oops,no"
    assert doubts(text)["missing"].startswith("Row 3, column 'state_w2': 'oops'")
