"""What the panels of trials and cohort studies do that a programme's log does not."""

import pytest

from tests.records.samples import history, log

PEOPLE = range(20)


def said(found, field):
    return " ".join(note.text for note in found.notes if note.field == field)


def test_yearly_rounds_counted_in_days():
    rows = [f"{p},{365 * year + p},{year % 2},no" for p in PEOPLE for year in range(4)]
    text = log(*rows, header="id,day,state,visited")
    yearly = history(text, period="year")
    assert len(yearly.moves.person) == 60
    assert "little to learn" not in said(yearly, "period")
    assert "Only 0 of 60 rows" in said(history(text, period="week"), "period")


@pytest.mark.parametrize(("step", "warned"), [(0, True), (1, False)])
def test_a_state_that_never_changes_is_doubted(step, warned):
    rows = [f"{p},{week},{(p + step * week) % 3},no" for p in PEOPLE for week in range(3)]
    found = history(log(*rows, header="id,week,status,visited"))
    assert ("ever changes" in said(found, "state")) == warned


def test_blank_rows_keep_people_in_and_the_advice_takes_them_out():
    states = {"a": "0101", "b": "10  ", "c": "101 "}
    text = log(*(f"{p},{w},{s},no" for p, each in states.items() for w, s in enumerate(each)))
    assert "1 person has had only rows" in said(history(text), "where")
    told = history(text, absence=1)
    assert told.people.present.all()
    assert "2 people have had only rows" in said(told, "where")
    assert "'state!='" in said(told, "where")
    advised = history(text, absence=1, where=["state!="])
    assert (advised.people.present.tolist(), said(advised, "where")) == ([True, False, False], "")


def test_a_measurement_in_the_first_column_is_not_the_id():
    rows = [f"{p // 2 + 10 * week},{week},{p % 2},c{p},no" for p in PEOPLE for week in range(3)]
    found = history(log(*rows, header="weight,week,state,chick,visited"))
    assert len(found.people.ids) == len(PEOPLE)
