"""Lists for people who will leave, and for records with many levels."""

import numpy as np
import pandas as pd
import pytest

import rmab
from benchmarks.wider_records import Clinic, listed
from rmab.common.errors import InputError
from rmab.common.intervals import estimate
from tests.programme import clinic
from tests.programme.clinic import quietly, said

MOTHERS = {"domain": "maternal", "arms": 400, "budget": 80}
LEVELS = [str(level) for level in range(24)]


@pytest.fixture(scope="module")
def records():
    """The list is for week 11. A quarter of the people end in it, and a quarter a week later."""
    table = Clinic(10, **MOTHERS).records()
    return table.assign(due=np.take([11, 12, 14, 40], table["id"] % 4))


@pytest.mark.parametrize("policy", ["pooled", "memory"])
@pytest.mark.parametrize("weeks", [11, 10])
def test_a_visit_is_worth_less_with_little_time_left(records, policy, weeks):
    table = listed(
        records[records["week"] <= weeks], 400, ends="due", policy=policy, random_share=0
    )
    quarter = table["id"].astype(int) % 4
    assert "leaves out 100 people whose time ends before a visit could help" in said(table)
    assert table["index"].groupby(quarter).max().pipe(lambda best: best[1] < best[2] < best[3])
    assert table["reason"][quarter == 1].str.endswith("only 1 week left").all()
    assert not table["reason"][quarter == 3].str.contains("left").any()


def test_dates_count_as_periods_do_and_the_latest_one_holds(records):
    def day(week):
        return pd.Timestamp("2026-01-07") + pd.to_timedelta(7 * week, "D")

    due = (
        day(records["due"])
        .where(records["week"] > 3, day(records["due"] - 9))
        .where(records["week"] < 9)
    )
    dated = records.assign(week=day(records["week"]), due=due)
    by_date, by_number = (
        listed(each, 300, ends="due", random_share=0) for each in (dated, records)
    )
    np.testing.assert_allclose(by_date["index"], by_number["index"])


def test_a_stay_counts_from_the_first_row(records):
    joined = records[records["week"] > records["id"] % 4]  # in weeks 1 to 4
    table = listed(joined, 400, stay=11, random_share=0)
    quarter = table["id"].astype(int) % 4
    assert set(quarter) == {1, 2, 3} and "too late for 100 people" in said(table)
    assert table["reason"][quarter == 2].str.endswith("only 2 weeks left").all()
    assert "whose time has ended" in said(listed(records, 10, stay=5))


def test_the_priority_group_is_listed_to_the_last(records):
    table = listed(records.assign(priority=records["id"] == 4), 5, ends="due")
    assert table["reason"][0] == "Priority group; this is their last week"


def test_ends_that_are_missing_or_no_times(records):
    assert "'due' is empty for 400 people" in said(listed(records.assign(due=""), 10, ends="due"))
    with pytest.raises(InputError) as error:
        listed(records.assign(due="soon"), 10, ends="due")
    assert error.value.field == "ends"
    dated = records.assign(
        week=pd.Timestamp("2026-01-07") + pd.to_timedelta(7 * records["week"], "D")
    )
    with pytest.raises(InputError, match="a month or a week"):
        listed(dated.assign(due="2026-12"), 10, ends="due")


def test_knowing_the_ends_pays():
    clinics = [Clinic(10, seed=seed, **MOTHERS | {"budget": 20, "stay": 6}) for seed in range(5)]
    plain = {"policy": "pooled"}
    leads = [
        each.following(plain | {"ends": "due"}, 10) - each.following(plain, 10) for each in clinics
    ]
    assert estimate(np.array(leads)).sign > 0


def test_a_programme_remembers_the_ends(tmp_path):
    weekly = clinic.Clinic(tmp_path)
    export = weekly.export().assign(edd=lambda t: np.where(t["id"] < "M0100", "2026-02-18", ""))
    weekly.visit(weekly.plan(export, ends="edd", budget=40))
    table = weekly.plan(weekly.export(2).assign(edd=""))
    assert "leaves out 100 people whose time ends" in said(table) and (table["id"] >= "M0100").all()


@pytest.fixture(scope="module")
def ladder():
    return Clinic(12, domain="ladder", arms=400, budget=80).records()


def test_levels_share_what_they_show_where_that_predicts_better(ladder):
    assert "The 24 levels share" in said(listed(ladder, 40, order=LEVELS))
    fitted = quietly(rmab.fit, ladder, order=LEVELS, types=1)
    assert fitted["domain"]["ordered"] and fitted["version"] == 3
    passive = np.array(fitted["domain"]["categories"][0]["passive"])
    np.testing.assert_allclose(np.diagonal(passive, 1), 0.35, atol=0.08)


def test_levels_in_no_real_order_and_few_levels_do_not(ladder):
    shuffled = list(np.random.default_rng(0).permutation(LEVELS))
    for options in ({"order": shuffled}, {"cuts": [8, 16]}):
        assert "levels share" not in said(listed(ladder, 40, **options))
