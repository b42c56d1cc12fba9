"""Merging exports, and refusing those that do not belong."""

import pandas as pd
import pytest

import rmab
from rmab.programme import storage
from rmab.programme.progress import tidy_history
from rmab.programme.recall import recall
from tests.programme.clinic import RULES, Clinic, said


def remembered(clinic):
    programme = storage.load(clinic.file).programme
    return tidy_history(programme, recall(programme).history)


def standing(clinic):
    return recall(storage.load(clinic.file).programme).history.people


@pytest.fixture
def running(clinic):
    return clinic.run(2, **RULES)


def test_the_newer_wins_and_changes_are_counted(running):
    export = running.export(4)
    first, visited = export.index[:3], export.index[export["visited"] == "yes"][:2]
    export.loc[first, "state"] = export.loc[first, "state"].map({"0": "1", "1": "2", "2": "0"})
    export.loc[visited, "visited"] = "no"
    newcomer = export.tail(1).assign(id="A0001")
    listed = running.plan(pd.concat([export, newcomer]))
    assert "adds 1 week and 1 person to the programme. It corrects 3 states and 2 visits" in said(
        listed
    )
    held = remembered(running).assign(date=lambda table: table["period"].str[-10:])
    both = held.merge(export, on=["id", "date"])
    assert (len(both), len(held)) == (800, 8 * 200 + 1)
    assert both["state_x"].equals(both["state_y"]) and both["visited_x"].equals(both["visited_y"])
    lists = held[held["period"].str.endswith("02-09") & (held["listed"] == "yes")]
    assert set(lists["id"]) == {f"M{at:04}" for at in running.world.weeks[5].listed.nonzero()[0]}


WRONG = {
    "older than the programme. It ends in": lambda e: e[e["date"] < "2026-02-16"],
    "another programme's. Of its 200 ids": lambda e: e.assign(id="X" + e["id"]),
    "another programme's. It has the same ids": lambda e: e.assign(
        state=e["state"][::-1].to_numpy()
    ),
    "use the column 'state', which has gone": lambda e: e.rename(columns={"state": "score"}),
    "use the column 'phone', which has gone": lambda e: e.drop(columns="phone"),
    "'3' is not one of the states": lambda e: e.assign(state=e["state"].mask(e.index == 5, "3")),
    "a new column 'priority'": lambda e: e.assign(priority=["yes"] + ["no"] * (len(e) - 1)),
    "cannot be matched": lambda e: e.assign(date=e["date"].rank(method="dense").astype(int)),
}


@pytest.mark.parametrize("message", WRONG)
def test_an_export_that_does_not_belong_changes_nothing(running, message):
    before = running.file.read_bytes()
    with pytest.raises(rmab.InputError, match=message):
        running.plan(WRONG[message](running.export(4)), budget=30)
    assert running.file.read_bytes() == before


def test_an_export_from_earlier_in_the_same_week_is_older(clinic):
    monday = clinic.export()
    clinic.visit(clinic.plan(monday, **RULES))
    clinic.plan(clinic.export().query("date <= '2026-02-09'"))
    with pytest.raises(rmab.InputError, match="has more of the week of 2026-02-09 on record"):
        clinic.plan(monday)


def test_a_renamed_column_and_a_new_state_can_be_settled(running):
    export = running.export(4).rename(columns={"state": "score"})
    export.loc[export.index[-1], "score"] = "3"
    before = remembered(running)["state"].value_counts()
    running.plan(export, state="score", order=["0", "1", "2", "3"])
    after = remembered(running).query("period != 'the week of 2026-02-23'")
    assert after["state"].value_counts().equals(before)
    assert "from now on" not in said(running.plan(export))


def test_turning_the_states_round_keeps_their_names(running):
    running.plan()
    before = remembered(running)["state"]
    assert "lowering 'state'" in said(running.plan(better="lower"))
    assert remembered(running)["state"].equals(before)
    assert "lowering 'state'" in said(running.plan(budget=39))


def test_new_cuts_need_the_whole_history(running):
    with pytest.raises(rmab.InputError, match="give an export from the week of 2026-01-05 on"):
        running.plan(cuts=[1])
    running.plan(running.export(), cuts=[1])
    assert set(remembered(running)["state"]) == {"under 1", "1 or more"}
    assert len(storage.load(running.file).programme.lists) == 3


def test_one_week_that_lacks_a_state_is_read_as_before(running):
    export = running.export(1).assign(state="2")
    running.plan(export)
    assert set(remembered(running).query("period.str.endswith('02-23')")["state"]) == {"2"}


def test_earlier_history_and_a_gap(clinic):
    first = clinic.plan(clinic.export(2), **RULES)
    for _ in range(3):
        clinic.visit(first)
    assert "no records from the week of 2026-02-16 to" in said(clinic.plan(clinic.export(1)))
    clinic.plan(clinic.export())
    held = remembered(clinic)
    assert list(held["state"]) == list(clinic.export().sort_values(["id", "date"])["state"])
    listed = held.query("listed == 'yes' and period == 'the week of 2026-02-09'")
    assert set(listed["id"]) == set(first["id"])


def dated(form):
    return lambda week: (pd.Timestamp("2026-01-05") + pd.Timedelta(weeks=week + 1)).strftime(form)


TIMES = {
    "day first": dated("%d/%m/%Y"),
    "month first": dated("%m/%d/%Y"),
    "iso weeks": dated("%G-W%V"),
    "counted": lambda week: week,
    "named": lambda week: f"Week {week}",
    "months": lambda week: f"{2026 + (week + 3) // 12}-{(week + 3) % 12 + 1:02}-20",
    "fortnights": lambda week: dated("%Y-%m-%d")(2 * week),
    "weeks of a year": lambda week: f"{2025 + (week + 44) // 52}{(week + 44) % 52 + 1:02}",
}


@pytest.mark.parametrize("form", TIMES)
@pytest.mark.parametrize("weeks", [1, 3])
def test_every_way_of_writing_the_time(tmp_path, form, weeks):
    clinic = Clinic(tmp_path, people=40)
    for turn in range(4):
        records = clinic.world.records()
        export = clinic.export().assign(date=records["week"].map(TIMES[form]))
        export = export.rename(columns={"date": "week" if "week" in form else "time"})
        recent = export[records["week"] > clinic.week - weeks] if turn else export
        clinic.visit(clinic.plan(recent, budget=8, policy="rota"))
    held = remembered(clinic)
    assert held["period"].nunique() == 9
    assert list(held["state"]) == list(export.sort_values("id", kind="stable")["state"])


def test_week_numbers_that_start_again(tmp_path):
    clinic = Clinic(tmp_path, people=40)
    for turn in range(7):
        week = clinic.world.records()["week"]
        export = clinic.export().drop(columns="date").assign(week=(week + 44) % 52 + 1)
        recent = export[week > clinic.week - 4] if turn else export
        clinic.visit(clinic.plan(recent, budget=8, policy="rota"))
    assert remembered(clinic)["period"].unique().tolist()[5:] == [
        f"week {n}" for n in (51, 52, 1, 2, 3, 4, 5)
    ]


def test_an_export_that_starts_within_a_week_loses_no_visit(clinic):
    def twice_a_week(export):
        friday = (pd.to_datetime(export["date"]) + pd.Timedelta(days=4)).dt.strftime("%Y-%m-%d")
        return pd.concat([export, export.assign(date=friday, visited="no")])

    clinic.visit(clinic.plan(twice_a_week(clinic.export()), **RULES))
    before = remembered(clinic).query("period.str.endswith('01-26')")["visited"]
    clinic.plan(twice_a_week(clinic.export()).query("date > '2026-01-28'"))
    after = remembered(clinic).query("period.str.endswith('01-26')")["visited"]
    assert list(after) == list(before) and "yes" in set(after)


def test_marks_outlast_the_rows_that_made_them(clinic):
    def marked(export, day, **who):
        for column, name in who.items():
            export[column] = ((export["id"] == name) & (export["date"] == day)).map(
                {True: "yes", False: ""}
            )
        return export

    clinic.visit(
        clinic.plan(marked(clinic.export(), "2026-01-05", left="M0001", priority="M0002"), **RULES)
    )
    listed = clinic.plan(clinic.export(2).assign(left="", priority=""))
    assert "M0002" in set(listed["id"]) and list(standing(clinic).left.nonzero()[0]) == [1]
    assert "An earlier export marked 1 person as having left" in said(listed)
    clinic.plan(clinic.export(2).assign(left="", priority="no"))
    assert standing(clinic).left.any() and not standing(clinic).priority.any()
    clinic.plan(clinic.export().assign(left="", priority=""))
    assert not standing(clinic).left.any()


def test_a_separate_log_of_the_last_week_only(clinic):
    def files(weeks):
        log = clinic.export(weeks).query("visited == 'yes'")[["id", "date"]]
        return clinic.export(max(4, weeks)).drop(columns="visited"), log

    export, log = files(99)
    clinic.visit(clinic.plan(export, interventions=log, **RULES))
    export, log = files(2)
    with pytest.raises(rmab.InputError, match="read the visits from a file of their own"):
        clinic.plan(export)
    clinic.plan(export, interventions=log)
    truth = clinic.export().sort_values(["id", "date"])
    assert list(remembered(clinic)["visited"]) == list(truth["visited"])


def test_a_new_kind_of_visit(running):
    export = running.export(4).replace({"visited": {"yes": "visit"}})
    before = (remembered(running)["visited"] == "yes").sum()
    with pytest.raises(rmab.InputError, match="holds 'visit', which now has no cost"):
        running.plan(export.replace({"visited": {"visit": "sms"}}), costs="call=1,sms=1")
    running.plan(export, costs="call=1,visit=4", per_worker=0)
    assert (remembered(running)["visited"] == "visit").sum() == before + 40


def test_an_export_with_wrong_dates_can_be_taken_back(cli, running):
    before, right = remembered(running), running.export(4).assign(left="no")
    wrong = right.replace({"date": {"2026-02-23": "2027-02-22"}})
    wrong.loc[wrong.index[-2:], ["id", "left"]] = [["M0198", "yes"], ["New", "no"]]
    assert "take the programme back to the week of 2026-02-16" in said(
        running.plan(wrong, left="left")
    )
    with pytest.raises(rmab.InputError, match="first take the programme back"):
        running.plan(right)
    assert (
        "must be an earlier period" in cli("programme", running.file, "--back-to", "2026-03-02")[2]
    )
    assert cli("programme", running.file, "--back-to", "2026-02-16")[0] == 0
    pd.testing.assert_frame_equal(
        remembered(running).drop(columns="visited"), before.drop(columns="visited")
    )
    assert not standing(running).left.any()
    assert "Visit 40 people in the week of 2026-02-23" in said(running.plan(right))


def test_a_period_with_no_list_is_mentioned(running):
    running.visit(running.export(1)[:40].assign(by_lot="no"))
    assert "No list is remembered for the week of 2026-02-23" in said(running.plan())
