"""The first list, those who cannot be visited, and the spellings of workers and groups."""

import numpy as np
import pandas as pd
import pytest

import rmab
from rmab.fitting.traits import levels_of
from rmab.planning.roster import Division
from rmab.records.panel.details import Detail
from tests.planning.cohorts import ORDER, cohort

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
UNVISITED = cohort(people=40, weeks=4).drop(columns="visited")
NO_VISITS = ORDER | {"action": ""}


def said(table):
    return " ".join(table.attrs["notes"])


@pytest.mark.parametrize(
    "rules", [{}, {"policy": "wiql"}, {"spend_all": False, "random_share": 0.2}]
)
def test_the_first_list_is_called_a_lottery(rules):
    records = UNVISITED.assign(priority=(UNVISITED["id"] == "7").astype(int))
    listed = rmab.plan(records, 10, **NO_VISITS, **rules)
    assert (listed["id"][0], listed["by_lot"].tolist()) == ("7", ["no"] + ["yes"] * 9)
    assert listed["reason"][1:].str.startswith("Drawn by lot").all()
    assert "This list is a lottery" in said(listed)


def test_the_first_list_gives_everyone_the_same_chance():
    lists = [rmab.plan(UNVISITED, 10, seed=seed, **NO_VISITS)["id"] for seed in range(100)]
    counts = pd.concat(lists).value_counts()
    assert len(counts) == 40
    assert ((counts - 25) ** 2 / (100 * 0.25 * 0.75)).sum() < 39 + 3 * np.sqrt(2 * 39)


@pytest.mark.parametrize("command", [["effect"], ["effect", "--randomised"], ["fit"]])
def test_no_visits_are_said_to_be_none(cli, tmp_path, command):
    UNVISITED.to_csv(file := tmp_path / "records.csv", index=False)
    code, _, told = cli(*command, file, "--order", "low,high", "--action", "")
    assert code == 0
    assert "no visits to learn from" in told
    assert "look random" not in told


def test_the_ineligible_get_no_lot_no_floor_and_no_workers_places():
    records = cohort()
    out = (records["worker"] == "w0") & (records["week"] == 12)
    records = records.assign(ok=(~out).astype(int), priority=(records["id"] == "0").astype(int))
    rules = {"worker": "worker", "per_worker": 20, "group": "worker", "fair_share": 1}
    listed = rmab.plan(
        records, eligible="ok", random_share=0.5, control_share=0.2, **rules, **ORDER
    )
    assert listed["worker"].value_counts().to_dict() == {"w1": 20, "w2": 20, "w3": 20}
    assert "leaves out 100 people who cannot be visited" in said(listed)
    assert "unused" not in said(listed)


@pytest.mark.parametrize(
    ("texts", "names"),
    [
        (["north", "North", "North", "NORTH"], ["North"]),
        (["Ward 1", "Ward 1", "ward1", "Ward  1"], ["Ward 1"]),
        (["José", "José", "Jose", "JOSE\u0301"], ["José"]),
        (["N/A", "n.a.", "-", "--", "None", "unassigned", "TBD", "#REF!", "?", ""], [""]),
        (["1 12", "11 2", "Hùng", "Hưng", "NA1", "Nana", "रमा", "राम"], None),
    ],
)
def test_spellings_of_one_name_are_one_part(texts, names):
    assert list(Division.of("", np.array(texts, dtype=object)).names) == (names or sorted(texts))


def test_the_list_counts_and_shows_workers_and_groups_in_their_commonest_spelling():
    records = cohort()
    odd = records["id"].astype(int) % 10
    records["worker"] = np.select([odd == 0, odd == 1, odd == 2], ["N/A", "-", "ASHA"], "Asha")
    records.loc[odd == 3, "village"] = records["village"].str.lower()
    listed = rmab.plan(records, worker="worker", per_worker=60, group="village", **ORDER)
    assert len(listed) == 60
    assert set(listed["worker"]) <= {"Asha", ""}
    assert set(listed["village"]) <= {"Hill", "Plain"}
    for words in ("each of 1 worker.", "'N/A' as no worker", "'hill' as 'Hill'"):
        assert words in said(listed)


def test_spellings_of_a_trait_are_one_level():
    texts = np.array(["Bogotá", "bogota", "San Juan", "SanJuan"] * 10, dtype=object)
    assert levels_of(Detail(texts, texts, False))[:4].tolist() == [0, 0, 1, 1]
