from unittest.mock import patch

from rmab.records.example import example_log
from rmab.ui import menu
from tests.cli.test_answers import RECORDS, SAVED
from tests.records.samples import history
from tests.records.test_doubts import levels, some, table
from tests.records.test_facts import programme


def listed(tab):
    shown = tab.go("List").set("number_input", "plan budget", 100).app.dataframe[0].value
    tab.go("Your data")
    return set(shown["Id"])


def give(tab, label, data):
    next(each for each in tab.app.file_uploader if label in each.label).upload("file", data)
    return tab.run()


def test_each_doubt_brings_its_box_into_view(visit):
    records = table(listened=levels("99"), exit_date=some("2026-02-03", ""))
    tab = visit("Your data").upload(records.encode())
    assert "'99'" in tab.text("info")
    assert "exit_date" in tab.set("multiselect", "Means no answer", ["99"]).text("warning")
    assert not tab.set("multiselect", "Has left", ["(none)"]).app.warning
    assert "P03" in listed(tab)
    assert not tab.set("multiselect", "Has left", ["exit_date"]).app.warning
    assert len(ids := listed(tab)) == 14 and "P03" not in ids
    folded = {box.label for box in tab.app.main.expander[0].multiselect}
    assert "Person's id" in folded and not folded & {"Means no answer", "Has left"}


def test_a_second_file_of_visits_and_when_they_were(visit):
    tab = visit("Your data").upload(table(visited=None).encode())
    assert "file of their own" in tab.text("info")
    give(tab, "log of visits", b"id,date\nP01,2026-01-08\nP02,2026-02-25")
    assert "a week old" in tab.text("caption")
    tab.set("radio", "records visit_first", True)
    assert "are fresh" in tab.text("caption")


def test_a_log_with_several_dates_is_asked_which(visit):
    tab = visit("Your data").upload(table(visited=None).encode())
    give(tab, "log of visits", b"id,booked,went\nP01,2026-01-08,2026-01-15")
    assert "when each visit was made" in tab.text("info")
    assert "by 'id', 'went'" in tab.set("selectbox", "Time in the log of visits", "went").text(
        "caption"
    )


def test_saved_answers(visit):
    tab = give(visit("Your data").upload(RECORDS.encode()), "Answers", SAVED.read_bytes())
    assert listed(tab) == {"a", "b"}
    tab = visit("Your data").upload(RECORDS.replace("contact", "kind").encode())
    assert "not a file of saved answers" in give(tab, "Answers", b"{}").text("error")
    assert "'contact', which has gone" in give(tab, "Answers", SAVED.read_bytes()).text("info")


def late(**columns):
    return programme(**columns).rename(columns={"days_late": "score"}).to_csv(index=False).encode()


def test_the_six_facts_are_shown_changed_and_confirmed(visit):
    tab = visit("Your data").upload(late(voided=0, at_home=1, village="x"))
    tab.set("text_input", "records cuts", "3, 14")
    assert "was visited, and had 0 the next week: worse" in tab.text("markdown")
    assert "not used: 'voided', 'at_home', 'village'" in tab.text("caption")
    assert ": better" in tab.set("radio", "records better", "lower").text("markdown")
    tab.set("multiselect", "Rows that count", ["voided=0"])
    tab.set("selectbox", "Who could be visited", "at_home")
    tab.set("selectbox", "A week with no row means", "We do not know")
    assert any("not confirmed" in fold.label for fold in tab.go("List").app.expander)
    assert "Nobody has left" not in tab.text("markdown") and "came after" in tab.text("markdown")
    with patch.object(menu, "go_to") as go_to:
        tab.go("Your data").click("Confirm, and go on")
    go_to.assert_called_once_with("Effect")
    assert not any("not confirmed" in fold.label for fold in tab.go("List").app.expander)
    given = attempt_options(tab)
    assert (given.better, given.where, given.eligible) == ("lower", ("voided=0",), "at_home")
    assert (given.no_row, given.visit_first, given.time) == ("unknown", False, ("date",))


def attempt_options(tab):
    return tab.app.session_state["records"]._results["Checking"][0][0]


def test_a_bad_condition_keeps_its_box(visit):
    tab = visit("Your data").upload(late(voided=0)).set("text_input", "records cuts", "3, 14")
    tab.app.session_state["records"].answers["where"] = ("voided=7",)
    assert "No row has '7' in 'voided'" in tab.run().text("error")
    assert tab.find("multiselect", "Rows that count").value == ["voided=7"]


def test_the_page_and_the_library_read_a_file_alike(visit):
    table = programme(score_1=lambda t: t["days_late"] % 3, score_2=1).drop(columns="days_late")
    data = table.rename(columns={"date": "called_on"}).to_csv(index=False)
    tab = visit("Your data").upload(data.encode())
    assert history(data).account in tab.text("caption") and "Used 400 rows" in tab.text("caption")


def test_the_page_words_no_column_as_its_box_does(visit):
    data = programme().drop(columns="visited").to_csv(index=False).encode()
    assert "say that there is no column: (none)." in visit("Your data").upload(data).text("info")
    tab = visit("Your data").upload(example_log().encode()).go("List")
    assert "For no such column, give (none)." in tab.text("markdown")


def test_a_wide_tables_columns_can_be_listed(visit):
    tab = visit("Your data").upload(b"id,woke,noon,night,visited\na,0,1,2,no\nb,2,1,1,yes")
    tab.app.session_state["records"].answers["state"] = "woke,noon,night"
    assert "4 moves by 2 people" in tab.run().text("caption")
    assert tab.find("selectbox", "State").value == "woke,noon,night"
