"""A programme from week to week."""

import io

import pandas as pd
import pytest

import rmab
from rmab.programme import storage
from tests.programme.clinic import RULES, Clinic, quietly, said, ticked
from tests.programme.test_exports import remembered


def test_twelve_weeks_on_rolling_exports(cli, tmp_path):
    clinic, export, before = Clinic(tmp_path, "missed"), tmp_path / "export.csv", set()
    flags = ["--budget", 40, "--rest", 1, "--per-worker", 11, "--policy", "pooled"]
    for week in range(12):
        clinic.export(4).to_csv(export, index=False)
        code, out, told = cli("plan", export, "--programme", clinic.file, *([] if week else flags))
        assert code == 0, told
        listed = pd.read_csv(io.StringIO(out))
        assert (len(listed), (listed["by_lot"] == "yes").sum()) == (40, 4)
        assert listed["worker"].value_counts().max() <= 11
        assert not before & set(listed["id"])
        assert list(listed["name"]) == [f"Simulated {int(name[1:])}" for name in listed["id"]]
        engaged = (clinic.world.state > 0).sum()
        assert f"{engaged} of 200 people were engaged" in told
        assert not week or f"{len(before)} took place" in told
        assert not week or "Warning" not in told
        before = clinic.visit(listed)

    clinic.export(4).to_csv(export, index=False)
    table = pd.read_csv(io.StringIO(cli("effect", export, "--programme", clinic.file)[1]))
    drawn = sum((each.drawn & each.visited).sum() for each in clinic.world.weeks[-12:])
    assert set(table["evidence"]) == {"by lot"} and 0.8 * drawn < table["visits"].iloc[-1] <= drawn
    assert '"by lot"' in cli("fit", "--programme", clinic.file, "--types", 1)[1]

    remembered = pd.read_csv(io.StringIO(cli("programme", clinic.file)[1]), dtype=str)
    truth = clinic.world.records().query("3 <= week <= 17").sort_values(["id", "week"])
    assert list(remembered["state"].astype(float)) == list(truth["state"])
    lately = (truth["week"] >= 6).to_numpy()
    for ours, theirs in (("listed", "listed"), ("by_lot", "drawn")):
        assert list(remembered[ours][lately] == "yes") == list(truth[theirs][lately] == 1)


@pytest.mark.parametrize("world", ["reach", "gaps", "rolling"])
@pytest.mark.parametrize("timing", [False, True])
def test_short_exports_give_the_list_of_the_whole_history(tmp_path, world, timing):
    clinic, rules = Clinic(tmp_path, world, weeks=8), {"budget": 40, "rest": 1, "policy": "pooled"}
    rules |= {"visit_first": timing, "random_share": 0.1}

    def export(weeks):
        table = clinic.export()
        marks = clinic.world.records().assign(listed=lambda t: t["listed"] * (t["week"] >= 8))
        table["marked"] = marks["listed"]
        if timing:  # each visit stands on the next week's row, where there is one
            follows = marks.groupby("id")["week"].diff() == 1
            earlier = table.groupby("id")[["visited", "marked"]].shift()
            table["visited"] = earlier["visited"].where(follows, "no")
            table["marked"] = earlier["marked"].where(follows, 0).astype(int)
        return table[marks["week"] > clinic.week - weeks]

    for week in range(4):
        short = export(2 if week else 99).drop(columns="marked")
        listed = clinic.plan(short, **({} if week else rules))
        if not (timing and world != "reach"):  # a missing row takes its mark with it
            whole = quietly(rmab.plan, export(99), listed="marked", **rules)
            pd.testing.assert_frame_equal(listed[whole.columns], whole)
        clinic.visit(listed)


def test_asking_again_gives_the_same_list(clinic):
    first = clinic.plan(**RULES)
    corrected = clinic.export(4)
    corrected.loc[corrected.index[-60:], "state"] = "1"
    for again in (clinic.plan(), clinic.plan(**RULES), clinic.plan(corrected)):
        pd.testing.assert_frame_equal(again, first)
        assert "This is the same list" in said(again)
    assert "The records have changed since" in said(again)
    assert list(quietly(rmab.plan, programme=clinic.file)["id"]) == list(first["id"])
    remade = clinic.plan(corrected, remake=True)
    assert set(remade["id"]) != set(first["id"]) and "replaces the one" in said(remade)


def test_a_flag_changes_the_rule_from_then_on(clinic):
    clinic.plan(**RULES)
    changed = clinic.plan(budget=30, rest=0, per_worker=0)
    assert "budget is 30 from now on. It was 40." in said(changed)
    assert "rest is 0 from now on. It was 1." in said(changed)
    assert "A rule has changed, so this list replaces" in said(changed)
    [remembered] = storage.load(clinic.file).programme.lists
    assert len(remembered.picks) == len(changed) == 30
    visited, listed = clinic.visit(changed), clinic.plan()
    assert len(listed) == 30 and visited & set(listed["id"]) and "from now on" not in said(listed)


def test_other_columns_on_the_sheets_are_no_new_list(clinic):
    first, again = clinic.plan(**RULES), clinic.plan(keep=["village"])
    assert list(again["id"]) == list(first["id"]) and "name" not in again
    assert "This is the same list" in said(again)


def test_a_new_programme_draws_a_tenth_unless_told_not_to(clinic):
    assert "random_share is 10% in a new programme" in said(clinic.plan(budget=40))
    clinic.file.unlink()
    clinic.visit(clinic.plan(budget=40, random_share=0))
    assert set(clinic.plan()["by_lot"]) == {"no"}


def test_a_list_whose_visits_have_begun_stands(clinic):
    first, export = clinic.plan(**RULES), clinic.export(4)
    latest = export["date"] == export["date"].max()
    export.loc[latest & export["id"].isin(first["id"][:5]), "visited"] = "yes"
    midweek = clinic.plan(export, budget=30)
    assert list(midweek["id"]) == list(first["id"]) and "too late to change" in said(midweek)
    export.loc[latest & export["id"].isin(first["id"]), "visited"] = "yes"
    following = clinic.plan(export)
    assert "Visit 30 people in the week of 2026-02-16" in said(following)
    assert not set(following["id"]) & set(first["id"])


def test_someone_who_has_since_left_comes_off_the_list(clinic):
    first = clinic.plan(clinic.export().assign(left="no"), **RULES)
    export = clinic.export(4).assign(left="no")
    export.loc[export["id"] == first["id"][0], "left"] = "yes"
    again = clinic.plan(export)
    assert list(again["id"]) == list(first["id"][1:])
    assert f"Do not visit {first['id'][0]!r}" in said(again)


def test_saved_answers_can_start_a_programme(clinic, tmp_path):
    words = clinic.export().replace({"state": {"0": "low", "1": "mid", "2": "high"}})
    answers = tmp_path / "answers.json"
    quietly(rmab.plan, words, 40, order=["low", "mid", "high"], save_answers=answers)
    clinic.plan(words, budget=40, answers=answers)
    assert storage.load(clinic.file).programme.ledger.coding.states == ("low", "mid", "high")


def test_the_lot_group_is_remembered(clinic):
    clinic.run(4, budget=40, control_share=0.3, seed=5, policy="pooled")
    remembered = clinic.effect(since="2026-02-09")
    typed = quietly(rmab.effect, clinic.export(), control_share=0.3, seed=5, since="2026-02-09")
    pd.testing.assert_frame_equal(remembered, typed)
    assert "Over 4 weeks" in said(clinic.effect()) and "lot group" in said(clinic.effect())


def test_effect_and_fit_change_nothing(clinic):
    clinic.run(2, **RULES)
    before = clinic.file.read_bytes()
    clinic.effect(rest=3, randomised=True)
    fitted = quietly(rmab.fit, clinic.export(4), programme=clinic.file, types=1)
    assert fitted["rest_steps"] == 1 and clinic.file.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("effect --programme FILE", "There is no programme at"),
        ("plan --budget 3", "The records are missing"),
        ("plan EXPORT --programme FILE", "--budget is needed"),
        ("plan EXPORT --budget 3 --remake", "--remake needs a programme file"),
        ("plan EXPORT --budget 3 --programme EXPORT", "not a programme file"),
        ("plan EXPORT --budget 3 --programme FILE --out FILE", "would overwrite"),
        ("plan EXPORT --budget 3 --programme NOWHERE", "Check its folder"),
    ],
)
def test_slips(cli, clinic, tmp_path, arguments, message):
    files = {"FILE": clinic.file, "EXPORT": tmp_path / "e.csv", "NOWHERE": tmp_path / "a" / "b"}
    files["EXPORT"].write_text(text := clinic.export().to_csv(index=False))
    code, out, told = cli(*(files.get(word, word) for word in arguments.split()))
    assert (code, out) == (2, "") and message in told
    assert not clinic.file.exists() and files["EXPORT"].read_text() == text


def test_a_budget_of_nothing(clinic):
    assert [len(clinic.plan(budget=0)), len(clinic.plan())] == [0, 0]
    clinic.visit(clinic.plan())
    assert len(clinic.plan(budget=5)) == 5


def test_several_kinds_with_ticked_sheets(clinic):
    def export():
        return clinic.export(4).assign(visited="none")

    sheets = clinic.folder / "sheets.xlsx"
    listed = clinic.plan(export(), budget=60, costs="call=1,visit=4", out=sheets)
    clinic.visit(listed)
    clinic.plan(export(), interventions=ticked(sheets, set(listed["id"])))
    made = remembered(clinic).query("visited != 'no'")
    assert dict(zip(made["id"], made["visited"], strict=True)) == dict(
        zip(listed["id"], listed["intervention"], strict=True)
    )


def test_rows_only_for_those_who_took_part(clinic):
    rules = {
        "budget": 40,
        "no_row": "0",
        "order": ["0", "1", "2"],
        "policy": "pooled",
        "random_share": 0.1,
    }

    def export(weeks):
        return clinic.export(weeks).query("state != '0' or visited == 'yes'")

    clinic.visit(clinic.plan(export(99), **rules))
    listed, whole = clinic.plan(export(2)), quietly(rmab.plan, export(99), **rules)
    assert list(listed["id"]) == list(whole["id"])
    assert "no export gives that for" in said(listed)
