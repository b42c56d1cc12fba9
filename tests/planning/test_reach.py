"""Lists that learn who can be reached."""

import io

import numpy as np
import pandas as pd
import pytest

import rmab
from benchmarks.rules_of_thumb import our_list
from benchmarks.worlds import after_lots, follow
from rmab.planning.reach import learn_reach
from tests.records.samples import history

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("policy", ["auto", "pooled"])
def test_most_listed_visits_take_place_and_the_rest_are_still_tried(policy):
    start = after_lots("reach", 0, weeks=12)
    weeks = follow(start, our_list(policy=policy, random_share=0), 10)[1].weeks[-10:]
    assert np.mean([week.visited.sum() for week in weeks]) >= 105
    missed_before = np.any([week.listed & ~week.visited for week in start.weeks], axis=0)
    retries = np.sum([week.listed & missed_before for week in weeks], axis=0)
    assert retries.sum() >= 20 and retries.max() == 1


def test_without_the_column_the_list_goes_to_those_who_are_never_found():
    programme = after_lots("reach", 0)

    def reached(**options):
        listed = rmab.plan(programme.records(), 120, policy="pooled", **options)
        return programme.reachable[listed["id"].astype(int)].sum()

    assert reached() < 90 < 105 < reached(listed="listed") == reached(lottery="drawn")


def test_the_rarely_reached_are_named_apart(tmp_path):
    programme, out = after_lots("reach", 0), tmp_path / "list.xlsx"
    records = programme.records().assign(phone=lambda table: "=0" + table["id"].astype(str))
    listed = rmab.plan(records, 120, listed="listed", keep="phone", out=out)
    named = np.array(listed.attrs["rarely_reached"], dtype=int)
    assert not programme.reachable[named].any()
    assert len(named) > 0.9 * (~programme.reachable).sum()
    assert f"{len(named)} people are rarely reached, such as '{named[0]}'" in str(listed.attrs)
    sheet = pd.read_excel(io.BytesIO(out.read_bytes()), "Rarely reached", engine="calamine")
    assert sheet["phone"].tolist() == [f"=0{person}" for person in named]
    assert (sheet["Times listed"] == sheet["Times missed"]).all()
    assert listed["reason"].str.startswith("Rarely reached").sum() == 3


def test_misses_by_chance_blame_nobody():
    reach = learn_reach(history(after_lots("missed", 0).records(), listed="listed"))
    assert reach.usual == pytest.approx(0.7, abs=4 * np.sqrt(0.21 / 1800))
    assert reach.chance.std() < 0.05 and not reach.rarely.any()
    assert learn_reach(history(after_lots("plain", 0).records(), listed="listed")) is None


def test_a_kept_column_named_like_a_count_of_tries_keeps_its_name_in_the_list():
    records = after_lots("reach", 0).records().assign(times_listed="x")
    listed = rmab.plan(records, 9, listed="listed", keep="times_listed")
    assert listed.columns[-1] == "times_listed"
