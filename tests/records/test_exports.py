"""A clean table, reshaped as real exports are, gives the same moves and the same people."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest

from tests.records.samples import history

PEOPLE, WEEKS = 16, 8
FIRST, GONE = {1, 7}, {3, 12}
MONDAY = pd.Timestamp("2026-01-05")


@dataclass
class Export:
    table: pd.DataFrame
    rng: np.random.Generator
    answers: dict = field(default_factory=lambda: {"cuts": (5, 50)})
    visits: str | None = None

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def each(self, people, yes, no):
        return np.where(self.table["person"].isin(people), yes, no)

    def add(self, rows):
        self.table = pd.concat([self.table, rows], ignore_index=True)


def clean(seed):
    """The export, and the states and visits [person, week] behind it."""
    rng = np.random.default_rng(seed)
    states, visits = rng.integers(3, size=(PEOPLE, WEEKS)), rng.integers(2, size=(PEOPLE, WEEKS))
    states[rng.random(states.shape) < 0.08] = -1
    states[:, [0, -1]], visits[:, -1] = states[:, [0, -1]] % 3, 0
    person, week = np.indices(states.shape).reshape(2, -1)
    table = pd.DataFrame(
        {
            "person": person,
            "week": week,
            "id": [f"P{at:02}" for at in person],
            "date": (MONDAY + pd.to_timedelta(7 * week + 2, "D")).strftime("%Y-%m-%d"),
            "listened": np.array(["2", "30", "80", ""])[states.ravel()],
            "visited": np.where(visits.ravel(), "yes", "no"),
        }
    )
    export = Export(table, rng)
    table["priority"], table["left"] = (export.each(who, "yes", "no") for who in (FIRST, GONE))
    return export, states, visits


def visit_first(e):
    e.table["visited"] = e.table.groupby("person")["visited"].shift(fill_value="no")
    e.answers["visit_first"] = True


def ids_by_centre(e):
    title, person = e.pick("centre", "Facility", "sede"), e.table["person"]
    e.table["id"], e.table[title] = "P" + (person // 2).astype(str), np.where(person % 2, "S", "N")
    e.answers["id"] = ("id", title)


def separate_log(e):
    made = e.table.loc[e.table.pop("visited") == "yes", [*e.answers.get("id", ["id"]), "date"]]
    e.visits = made.rename(columns={"date": e.pick("date", "Visit date")}).to_csv(index=False)


def other_yes_and_no(e):
    if "visited" in e.table:
        yes, no, active = e.pick(("1", "2", "1"), ("Sim", "Não", None), ("home", "no one", "home"))
        e.table["visited"] = e.table["visited"].map({"yes": yes, "no": no})
        e.answers["active"] = active


def durations(e):
    clock = e.pick("00:{:02}:{:02}", "{}:{:02}", "{}m {}s")
    e.table["listened"] = [v and clock.format(*divmod(int(v), 60)) for v in e.table["listened"]]


def codes(e):
    e.answers["missing"] = chosen = e.pick(("99", "-9"), ("UNK", "---"), ("#DIV/0!", "999"))
    gaps = e.table["listened"] == ""
    e.table.loc[gaps, "listened"] = e.rng.choice(chosen, gaps.sum())


def leaving(e):
    title, yes, no, answers = e.pick(
        ("left", "Transferred out", "no", {}),
        ("closed_on", "2026-02-27", "", {"left": "closed_on"}),
        ("status", "Deceased", "Active", {"left": "status"}),
        ("estado", "3", "1", {"left": "estado", "exit": "3", "state": "listened"}),
        ("outcome", "zz", "ok", {"exit": "zz"}),
        ("is_active", "FALSE", "TRUE", {"left": "is_active"}),
    )
    del e.table["left"]
    e.table[title] = e.each(GONE, yes, no)
    e.answers |= answers


def retries(e):
    failed = e.table[e.table["listened"].str.match(r"\d\d?$|\d+[:m]")].sample(30, random_state=1)
    failed = failed[~failed["listened"].isin(e.answers.get("missing", ()))]
    earlier = (MONDAY + pd.to_timedelta(7 * failed["week"], "D")).dt.strftime("%Y-%m-%d")
    e.add(failed.assign(listened="0", date=earlier))
    e.answers["combine"] = e.pick("max", "sum", "last")


def booked_rows(e):
    rows = e.table[(e.table["week"] == 0) & (e.table["person"] % 3 == 0)]
    e.add(rows.assign(date="2026-03-11", listened="").drop(columns="visited", errors="ignore"))


def enrolment_rows(e):
    rows = e.table.drop_duplicates("person")[["person", *e.answers.get("id", ["id"]), "priority"]]
    del e.table["priority"]
    e.add(rows)


def wide(e):
    if "combine" in e.answers or e.table["date"].isna().any() or e.table["date"].nunique() > WEEKS:
        return
    dated = e.visits or "closed_on" in e.table
    title = "{0} {2}" if dated else e.pick("{}_w{}", "{}{}", "Week {1} {0}", "{0} {2}")
    stems = [stem for stem in ("listened", "visited") if stem in e.table]
    table = e.table.drop_duplicates("person").drop(columns=[*stems, "date"])
    for (week, date), rows in e.table.groupby(["week", "date"]):
        for stem in stems:
            table[title.format(stem, week + 1, date)] = rows[stem].to_numpy()
    e.table = table


def ids_once(e):
    if "date" in e.table and e.table["date"].notna().all():
        e.table = e.table.sort_values("person", kind="stable")
        e.table["id"] = e.table["id"].where(~e.table["person"].duplicated())


def second_header(e):
    words = e.pick("#tag+{}", "What is the answer to {}?")
    e.table = pd.concat([pd.DataFrame([{c: words.format(c) for c in e.table}]), e.table])


KINDS = [
    *(visit_first, ids_by_centre, separate_log, other_yes_and_no, durations, codes, leaving),
    *(retries, booked_rows, enrolment_rows, wide, ids_once, second_header),
]


def assert_read_right(seed, kinds):
    export, states, visits = clean(seed)
    for kind in kinds:
        kind(export)
    text = export.table.drop(columns=["person", "week"]).to_csv(index=False)
    found = history(text, export.visits, **export.answers)
    person, week = np.nonzero((states[:, :-1] >= 0) & (states[:, 1:] >= 0))
    expected = [week, person, states[person, week], visits[person, week], states[person, week + 1]]
    np.testing.assert_array_equal(list(vars(found.moves).values()), expected)
    assert set(np.flatnonzero(found.people.priority)) == FIRST
    assert set(np.flatnonzero(~found.people.present)) == GONE
    np.testing.assert_array_equal(found.people.state, states[:, -1])
    np.testing.assert_array_equal(found.people.visits_since, visits[:, ::-1])


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind(kind):
    for seed in range(3):
        assert_read_right(seed, [kind])


@pytest.mark.parametrize("seed", range(60))
def test_any_mix_of_kinds(seed):
    chosen = np.random.default_rng([1, seed]).random(len(KINDS)) < 0.4
    assert_read_right(seed, [kind for kind, used in zip(KINDS, chosen, strict=True) if used])
