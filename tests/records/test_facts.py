"""What a file cannot say is given by an option, or else stated as an assumption."""

import inspect
import io
import json
import logging

import numpy as np
import pandas as pd
import pytest

import rmab
from rmab.common.errors import InputError
from rmab.records.options import RecordOptions
from rmab.records.read import read
from rmab.records.text import facts
from tests.helpers import ROOT
from tests.records.samples import history, log, moves

PEOPLE, WEEKS = 40, 10


def programme(seed=0, **columns):
    """A simulated log in which a visit makes the next week's lateness 0."""
    rng = np.random.default_rng(seed)
    visited = rng.random((PEOPLE, WEEKS)) < 0.3
    visited[:, -1] = False
    late = rng.choice([1, 8, 20], (PEOPLE, WEEKS))
    late[:, 1:][visited[:, :-1]] = 0
    days = np.datetime64("2026-01-05") + 7 * np.tile(np.arange(WEEKS), PEOPLE)
    table = {
        "id": np.repeat([f"M{at:02}" for at in range(PEOPLE)], WEEKS),
        "date": pd.to_datetime(days),
        "days_late": late.ravel(),
        "visited": np.where(visited.ravel(), "yes", "no"),
    }
    return pd.DataFrame(table).assign(**columns)


LATE = {"state": "days_late", "cuts": [3, 14]}


def warned(table, visits=None, **options):
    return {n.field: n.text for n in history(table, visits, **options).notes if n.warning}


def ids(found, mask):
    return set(found.people.ids[mask])


@pytest.fixture
def run(cli, tmp_path):
    def command(name, table, *flags):
        table.to_csv(file := tmp_path / "records.csv", index=False)
        code, out, told = cli(name, file, "--state", "days_late", "--cuts", "3,14", *flags)
        assert code == 0, told
        return pd.read_csv(io.StringIO(out)), told

    return command


def test_lower_is_better_turns_the_effect_round(run):
    table, told = run("effect", programme())
    assert table["ci_high"].iloc[-1] < 0
    assert "A higher 'days_late' is better. [--better]" in told
    assert "Warning: --better: 'days_late' may count something bad" in told
    turned, told = run("effect", programme(), "--better", "lower")
    assert turned["effect"].iloc[-1] == -table["effect"].iloc[-1] and "[--better]" not in told
    assert turned["state"].tolist() == ["over 14", "3 to 14", "under 3", "all"]


@pytest.mark.parametrize(
    ("cells", "options", "states"),
    [
        (("0", "1"), {}, ("1", "0")),
        (("No", "Yes"), {}, ("yes", "no")),
        (("2", "80"), {"state": "state"}, ("over 50", "5 to 50", "under 5")),
        (("2", "80"), {"cuts": [10], "order": ["bad", "good"]}, ("bad", "good")),
    ],
)
def test_lower_is_better_in_each_form_of_state(cells, options, states):
    found = history(log(f"a,1,{cells[1]},1", f"a,2,{cells[0]},0"), better="lower", **options)
    assert found.states == states and moves(found) == [("a", states[0], 1, states[-1])]


def test_falling_rewards_say_that_lower_is_better_and_cannot_say_it_twice():
    assert history(programme(), rewards=[2, 1, 0], **LATE).better == "lower"
    with pytest.raises(InputError, match="rewards fall"):
        history(programme(), rewards=[2, 1, 0], better="lower", **LATE)


def test_the_block_names_each_fact_until_a_flag_settles_it(run):
    _, told = run("plan", programme(ok=1), "--budget", 5)
    flags = "--better --visit-first --no-row --absence --due --where --eligible --time --calendar"
    block = told[told.index("Assumed") :]
    assert all(flag in block for flag in flags.split())
    settled = "--better lower --state-first --absence 1 --where ok=1 --eligible ok --time date"
    _, told = run("plan", programme(ok=1), "--budget", 5, *settled.split(), "--calendar=gregorian")
    assert "Assumed" not in told


def test_the_library_logs_the_block_and_keeps_it_in_its_notes(caplog):
    with caplog.at_level(logging.WARNING, "rmab"):
        table = rmab.effect(programme(), randomised=True, better="lower", **LATE)
    line = "  Each row's visit came after its 'days_late' was recorded. [visit_first]"
    assert line in caplog.text.splitlines() and line in table.attrs["notes"]


@pytest.mark.parametrize(
    "flags",
    [
        "--combine max",
        "--visit-time when",
        "--priority-values high",
        "--keep id",
        "--active yes --costs yes=1",
        "--action= --visit-first",
        "--sheet May",
    ],
)
def test_a_flag_that_can_have_no_effect_says_so(run, flags):
    idle = "--visit-first" if "first" in flags else flags.split()[0]
    command = ["plan", "--budget", 3] if "first" in flags else ["effect"]
    told = run(command[0], programme(), *command[1:], *flags.split())[1]
    assert any(line.startswith(idle) and "has no effect" in line for line in told.splitlines())
    assert "has no effect" not in run("effect", programme())[1]


def test_flags_of_no_use_to_a_command_leave_its_help(cli):
    assert "--worker" in cli("plan", "--help")[1] and "--worker" not in cli("effect", "--help")[1]


def test_the_keywords_are_typed():
    for function in (rmab.fit, rmab.effect, rmab.plan):
        parameters = inspect.signature(function).parameters.values()
        assert all(p.kind != p.VAR_KEYWORD and p.annotation is not p.empty for p in parameters)


ACTIVITY = log("a,1,2,0", "a,4,1,0", "b,2,2,1", "c,1,1,0", "c,3,1,0", "c,5,2,0")


def test_a_period_with_no_row_can_have_a_value():
    found = history(ACTIVITY, "id,week\na,2", no_row=0, action="visited")
    assert found.states == ("0", "1", "2") and found.people.present.all()
    of = {who: [move[1:] for move in moves(found) if move[0] == who] for who in "ab"}
    assert of["a"] == [("2", 0, "0"), ("0", 1, "0"), ("0", 0, "1"), ("1", 0, "0")]
    assert of["b"] == [("2", 1, "0"), ("0", 0, "0"), ("0", 0, "0")]  # from b's first row only
    assert found.people.state.tolist() == [0, 0, 2] and not found.people.state_age.any()


def test_the_value_stops_where_someone_leaves():
    found = history(ACTIVITY, no_row="0", absence=2)
    assert ids(found, found.people.present) == {"a", "c"}
    assert [move[1:] for move in moves(found) if move[0] == "b"] == [("2", 1, "0")]
    marked = log(
        "a,1,2,0,no",
        "a,3,1,0,yes",
        "b,2,1,0,no",
        "b,4,1,0,no",
        "b,5,1,0,no",
        header="id,week,s,v,left",
    )
    found = history(marked, no_row="0", state="s", action="v")
    assert sum(move[0] == "a" for move in moves(found)) == 2


def test_a_period_with_no_row_can_be_unknown():
    found = history(ACTIVITY, no_row="unknown")
    assert found.people.present.all() and moves(found) == moves(history(ACTIVITY))
    with pytest.raises(InputError, match="no_row must be a value like those in 'state'"):
        history(ACTIVITY, no_row="nil")


def test_a_given_absence_wins_over_an_unfinished_week():
    table = programme()
    table = table[(table["date"] < "2026-03-09") | (table["id"] < "M10")]
    assert history(table, **LATE).people.present.all() and "absence" in warned(table, **LATE)
    assert history(table, absence=1, **LATE).people.present.sum() == 10


@pytest.mark.parametrize("title", ["next_appointment", "prochain RDV"])
def test_the_overdue_stay_in(title):
    table = programme(**{title: lambda t: t["date"] + pd.Timedelta(days=7)})
    table = table[~table["id"].isin(["M01", "M02", "M03"]) | (table["date"] < "2026-02-17")]
    table.loc[table["id"] == "M02", title] = pd.Timestamp("2026-04-01")
    table.loc[table["id"] == "M03", title] = pd.NaT
    options = LATE | {"time": "date"}
    assert title in warned(table, **options)["due"]
    for more, gone in [
        ({}, {"M01", "M02", "M03"}),
        ({"due": title}, {"M03"}),
        ({"due": title, "absence": 3}, {"M01", "M03"}),
        ({"due": title, "absence": 4}, set()),
    ]:
        found = history(table, **options, **more)
        assert ids(found, found.people.absent) == gone


@pytest.mark.parametrize(
    ("no", "yes", "where"),
    [
        ("0", "1", "voided=0"),
        ("", "TRUE", {"Voided": 0}),
        ("N", "Y", ["voided != yes"]),
        ("kept", "deleted", "voided=Kept"),
    ],
)
def test_only_some_rows_count(no, yes, where):
    wrong = programme(seed=1, voided=yes, left="yes").iloc[::7]
    table = pd.concat([programme(voided=no, left="no"), wrong])
    assert "voided" in warned(table, **LATE)["where"]
    found = history(table, where=where, **LATE)
    assert moves(found) == moves(history(programme(), **LATE)) and found.people.present.all()
    assert f"{len(wrong)} that do not count" in found.account


def test_a_row_for_each_question_with_ids_written_once():
    rows = "a,1,kg,70,1", ",1,score,2,1", ",2,kg,71,0", ",2,score,3,0"
    records = log(*rows, header="id,week,asked (a=b),value,visited")
    assert "asked" in warned(records, state="value")["where"]
    assert moves(history(records, state="value", where="asked (a=b)=score")) == [("a", "2", 1, "3")]


def said_in_reading(records, visits):
    options = RecordOptions(where=["status=read", "status=delivered"])
    return [note.text for note in read(records.encode(), options, visits.encode()).notes]


def test_due_dates_may_be_a_spreadsheets_day_numbers():
    rows = ("a,2026-01-05,0,no,46034", "a,2026-01-12,1,no,46041", "b,2026-01-05,1,no,46034")
    found = history(log(*rows, header="id,date,state,visited,back"), due="back")
    assert "By 'back', 1 person is overdue." in [note.text for note in found.notes]


def test_only_some_rows_of_the_log_count():
    records = log("a,1,0,in", "a,2,1,in", "a,3,0,in", "a,4,0,in", header="id,week,state,status")
    visits = "id,week,status\na,1,read\na,2,bounced\na,3,delivered"
    assert "bounced" in warned(records, visits)["where"]
    found = history(records, visits, where=["status=read", "status=delivered"])
    assert found.moves.action.tolist() == [1, 0, 1]
    assert not any(note.field == "where" for note in found.notes)
    assert "Left out the rows whose 'status' is 'bounced'." in said_in_reading(records, visits)


@pytest.mark.parametrize(
    ("where", "named"),
    [("visted=no", "Did you mean 'visited'"), ("id=z", "values are M00"), ("id", "COLUMN=VALUE")],
)
def test_a_bad_condition_names_the_fix(where, named):
    with pytest.raises(InputError, match=named):
        history(programme(), where=where, **LATE)


def test_who_could_have_been_drawn():
    free = np.random.default_rng(1).random(PEOPLE * WEEKS) < 0.5
    table = programme(at_home=lambda t: (free | (t["visited"] == "yes")).astype(int))
    assert "at_home" in warned(table, **LATE)["eligible"]
    assert "eligible" not in warned(programme(rainy=free), **LATE)
    marks = table["at_home"].to_numpy().reshape(PEOPLE, WEEKS) == 1
    found = history(table, eligible="at_home", **LATE)
    assert (found.circumstances.eligible == marks[:, :-1].ravel()).all()
    assert (found.people.ineligible == ~marks[:, -1]).all()
    # The mark goes with its row's visit, so the latest one says nothing of the next visit.
    found = history(table, eligible="at_home", visit_first=True, **LATE)
    assert (found.circumstances.eligible == marks[:, 1:].ravel()).all()
    assert not found.people.ineligible.any()


def test_another_date_is_named_only_if_it_would_change_the_periods():
    lag = pd.to_timedelta(np.random.default_rng(0).integers(0, 14, PEOPLE * WEEKS), "D")
    assert "seen_on" in warned(programme(seen_on=lambda t: t["date"] + lag), **LATE)["time"]
    assert not warned(programme(typed_on=lambda t: t["date"] + pd.Timedelta(days=1)), **LATE)


def test_there_may_be_no_visits_yet():
    table = programme().drop(columns="visited")
    with pytest.raises(InputError, match="no visits yet"):
        history(table, **LATE)
    assert not history(programme(), action="", **LATE).moves.action.any()


@pytest.mark.parametrize(
    ("title", "gone", "staying", "options"),
    [
        ("patient_alive", "no", "yes", {}),
        ("StillInCare", "0", "1", {}),
        ("not_dead", "FALSE", "TRUE", {}),
        ("no_longer_active", "yes", "no", {}),
        ("q17", "N", "Y", {"exit": "no"}),
        ("alive", "1", "0", {"exit": "yes"}),
        ("death_date", "2026-02-01T10:20:59.190012", "9999-12-31 00:00:00", {}),
        ("death_date", "01/02/2026 1900", "31/12/2099", {}),
    ],
)
def test_who_has_left_in_any_spelling(title, gone, staying, options):
    table = programme(**{title: lambda t: np.where(t["id"] == "M07", gone, staying)})
    found = history(table, left=title, **LATE, **options)
    assert ids(found, found.people.left) == {"M07"}


def test_a_title_that_does_not_say_what_yes_means_is_warned_of():
    table = programme(q17=lambda t: t["id"] != "M07")
    assert "for 39 of the 40 people" in warned(table, left="q17", **LATE)["exit"]


@pytest.mark.parametrize("levels", [(-1, 0, 1), (0, 5, 9), (-5, 0, 5), (0, 4, 8)])
def test_a_few_whole_numbers_are_states(levels):
    table = programme(state=np.resize(levels, PEOPLE * WEEKS))
    assert history(table).states == tuple(map(str, levels))


@pytest.mark.parametrize("grades", [(1, 2), (1, 2, 3), (0, 1, 2), ("A", "B")])
def test_a_grade_called_priority_does_not_stop_the_list(run, grades):
    table = programme(priority=np.resize(grades, PEOPLE).repeat(WEEKS))
    listed, told = run("plan", table, "--budget", 3)
    assert len(listed) == 3 and "Warning: --priority: The column 'priority' may mark" in told


def test_a_guessed_priority_is_stated_and_can_be_undone(run):
    table = programme(priority=np.array(["yes", "maybe", *["no"] * 38]).repeat(WEEKS))
    listed, told = run("plan", table, "--budget", 3)
    assert listed["reason"][0] == "Priority group" and "must come first (1 person)" in told
    listed, _ = run("plan", table, "--budget", 3, "--priority", "")
    assert "Priority group" not in set(listed["reason"])


@pytest.mark.parametrize("title", ["answered", "reached", "connected", "delivered", "call_status"])
def test_a_calls_status_is_the_last_resort_for_the_visit(title):
    table = programme().rename(columns={"visited": title})
    reading = read(table, RecordOptions(**LATE))
    assert moves(reading.history) == moves(history(programme(), **LATE))
    assert any(note.field == "action" and note.warning for note in reading.notes)
    echo = table.assign(days_late=np.where(table[title] == "no", 0, 20))
    assert read(echo, RecordOptions(**LATE)).problem.field == "action"


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ({"better": "lower"}, ", was visited, and had 2 the next week: better."),
        ({}, ", was visited, and had 2 the next week: worse."),
        ({"visit_first": True}, "this person was not visited, and then had 2: worse."),
    ],
)
def test_one_persons_story(options, told):
    rows = "M13,2026-01-05,5,no", "M13,2026-01-12,5,no", "M14,2026-01-05,20,yes"
    records = log(*rows, "M14,2026-01-12,2,no", header="id,date,days_late,visited")
    story = facts.story(history(records, **LATE, **options))
    assert story.startswith("Person 'M14' had 20 for 'days_late' in the week of 2026-01-05")
    assert story.endswith(told)


def test_the_facts_are_saved_with_the_answers(run, tmp_path):
    frozen = ROOT / "tests" / "data" / "answers_v2.json"
    table = programme(ok=1, voided=0, back=lambda t: t["date"] + pd.Timedelta(days=7))
    flags = "--better lower --state-first --no-row 20 --absence 3 --due back --where voided=0"
    flags += " --eligible ok --time date --calendar gregorian --costs yes=1 --budget 4"
    listed, _ = run("plan", table, *flags.split(), "--save-answers", file := tmp_path / "a.json")
    assert json.loads(file.read_text()) == json.loads(frozen.read_text())
    again, told = run("plan", table, "--answers", frozen, "--budget", 4)
    assert again.equals(listed) and "Assumed" not in told
