from tests.cli.test_answers import RECORDS, SAVED
from tests.records.test_doubts import levels, some, table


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
    assert "Time" in folded and not folded & {"Means no answer", "Has left"}


def test_a_second_file_of_visits_and_when_they_were(visit):
    tab = visit("Your data").upload(table(visited=None).encode())
    assert "file of their own" in tab.text("info")
    give(tab, "log of visits", b"id,date\nP01,2026-01-08\nP02,2026-02-25")
    assert "a week old" in tab.text("caption")
    tab.set("radio", "When was the visit?", "Before the state on its row")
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
