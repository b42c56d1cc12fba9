import io

import pandas as pd
import pytest

from rmab.common.errors import InputError, Question
from rmab.records.answers import parse_answers
from rmab.records.tables.table_file import read_table
from tests.records.samples import history, moves

PERSON, WEEK = (pd.Series(each) for each in zip(*(divmod(n, 4) for n in range(48)), strict=True))
DAY = pd.Timestamp("2025-12-15") + pd.to_timedelta(7 * WEEK, "D")
TIDY = pd.DataFrame(
    {
        "mother_id": "m" + PERSON.astype(str),
        "call_date": DAY.dt.strftime("%Y-%m-%d"),
        "listened": (37 * PERSON + 53 * WEEK) % 70,
        "visited": ((PERSON % 3 == WEEK) & (WEEK < 3)).astype(int),
    }
)
RIGHT = moves(history(TIDY.to_csv(index=False)))


def read(table, **layout):
    return history(table.to_csv(index=False), **layout)


def warnings(found):
    return [note.text for note in found.notes if note.warning]


def last_of_first(yes, no):
    return [yes if row == 3 else no for row in range(len(TIDY))]


def workbook(tables):
    with pd.ExcelWriter(out := io.BytesIO(), engine="openpyxl") as book:
        for tab, table in tables.items():
            table.to_excel(book, sheet_name=tab, index=False)
    return out.getvalue()


@pytest.mark.parametrize(
    "extra",
    [
        {"_id": TIDY.index},
        {"id": PERSON % 2},
        {"gestational_week": 10 + PERSON + WEEK},
        {"state": PERSON.mod(2).map({0: "Assam", 1: "Bihar"})},
        {"status": last_of_first("dropped", "answered")},
        {"notes": last_of_first("phone was dead", "left a message")},
        {"left_message": WEEK % 2},
        {"action": "note " + TIDY.index.astype(str)},
    ],
    ids=lambda extra: next(iter(extra)),
)
def test_a_harmless_column_changes_nothing(extra):
    found = read(pd.DataFrame(extra).join(TIDY))
    assert (moves(found), warnings(found)) == (RIGHT, [])


@pytest.mark.parametrize(
    "titles",
    [
        {"visited": "visit_completed"},
        {"visited": "intervention_delivered"},
        {"call_date": "week_end_date"},
        {"call_date": "EndDate"},
    ],
)
def test_titles_that_only_look_like_something_else_are_still_guessed(titles):
    found = read(TIDY.rename(columns=titles))
    assert (moves(found), warnings(found)) == (RIGHT, [])


def test_the_state_is_the_column_that_holds_the_given_labels():
    table = TIDY.assign(status=(TIDY.listened > 30).map({False: "poor", True: "good"}))
    found = read(table, order=("poor", "good"))
    assert len(moves(found)) == len(RIGHT)


@pytest.mark.parametrize(
    ("title", "times"),
    [
        ("created_at", [1_766_000_000_000 + 604_800_000 * week for week in range(4)]),
        ("fecha", ["22-dic-2025", "29-dic-2025", "5 de enero de 2026", "12-ene-2026"]),
        ("mois", ["décembre 2025", "janvier 2026", "févr. 2026", "mars 2026"]),
        ("ronda", ["Línea base", "Seguimiento 1", "Seguimiento 2", "Seguimiento 3"]),
        ("contact", ["1st call", "2nd call", "3rd call", "4th call"]),
    ],
)
def test_other_times_are_found_and_read(title, times):
    table = TIDY.drop(columns="call_date").assign(**{title: [times[week] for week in WEEK]})
    assert moves(read(table)) == RIGHT


@pytest.mark.parametrize(
    "extra", [{"outcome": last_of_first(3, 1)}, {"notes": last_of_first("no answer, moved", "")}]
)
def test_a_sign_of_leaving_is_mentioned(extra):
    assert "may say who has left" in warnings(read(TIDY.assign(**extra)))[0]


def test_loss_to_follow_up_is_leaving():
    flag = read(TIDY.assign(lost_to_follow_up=last_of_first("Checked", "Unchecked")))
    status = read(TIDY.assign(care=last_of_first("LTFU", "On ART")), left="care")
    for found in (flag, status):
        assert found.people.ids[found.people.left].tolist() == ["m0"]


def test_a_stray_code_among_the_states_may_be_an_exit():
    with pytest.raises(Question) as asked:
        read(TIDY.assign(listened=(1 + TIDY.listened % 3).mask(TIDY.index == 3, 8)))
    assert [message.field for message in asked.value.messages] == ["missing", "exit"]


def test_the_zero_of_a_booked_call_is_no_result():
    booked = TIDY[WEEK == 3].assign(call_date="2026-01-12", listened=0, call_status="Scheduled")
    assert moves(read(pd.concat([TIDY.assign(call_status="completed"), booked]))) == RIGHT
    assert moves(read(TIDY.assign(call_status="scheduled"))) == RIGHT


def test_ditto_marks_are_not_a_person():
    assert moves(read(TIDY.assign(mother_id=TIDY.mother_id.where(WEEK == 0, '"')))) == RIGHT


def test_a_column_added_in_the_latest_month_does_not_lose_that_month():
    tabs = ["Jan", "Feb", "Mar", "Apr"]
    months = {tab: TIDY[at == WEEK].drop(columns="call_date") for at, tab in enumerate(tabs)}
    months["Apr"] = months["Apr"].assign(left=["yes"] + 11 * ["no"])
    found = history(workbook(months))
    assert (moves(found), found.people.left.sum()) == (RIGHT, 1)


@pytest.mark.parametrize("kind", ["csv", "xlsx", "parquet"])
def test_a_log_may_have_two_columns_and_records_may_not(kind):
    log = TIDY.loc[TIDY.visited == 1, ["mother_id", "call_date"]]
    data = {
        "csv": ("Visits made\n\n" + log.to_csv(index=False, sep=";")).encode("utf-16"),
        "xlsx": workbook({"Visits": log}),
        "parquet": log.to_parquet(index=False),
    }[kind]
    assert moves(history(TIDY.iloc[:, :3].to_csv(index=False), data)) == RIGHT
    with pytest.raises(InputError, match="No table"):
        read_table(data)


@pytest.mark.parametrize("text", ['{"rmab_answers": 1,}', '{"rmab_answers": "1"}'])
def test_answers_spoilt_by_an_edit_are_called_damaged(text):
    with pytest.raises(InputError, match="damaged"):
        parse_answers(text.encode())
