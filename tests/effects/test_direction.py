"""A verdict says what was counted as better."""

from dataclasses import replace

import pytest

import rmab
from rmab.common.intervals import Estimate
from rmab.effects.control import compare_groups
from rmab.effects.text.control import control_finding
from tests.planning.cohorts import cohort
from tests.records.samples import history

LABELS = cohort()
LATE = LABELS.assign(state=LABELS["state"].map({"low": 20, "high": 1})).rename(
    columns={"state": "late"}
)
CUT = {"state": "late", "cuts": [3, 14]}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def said(table):
    return " ".join(table.attrs["notes"])


@pytest.mark.parametrize(
    ("table", "options", "finding"),
    [
        (LATE, CUT | {"better": "lower"}, "helped people in 'over 14', by lowering 'late'."),
        (LATE, CUT | {"rewards": [2, 1, 0]}, "helped people in 'over 14', by lowering 'late'."),
        (LATE, CUT, "harmed people in 'over 14', by lowering 'late'."),
        (
            LABELS,
            {"order": ["low", "high"]},
            "helped people in 'low', by moving 'state' toward 'high'.",
        ),
        (
            LABELS,
            {"order": ["high", "low"]},
            "harmed people in 'low', by moving 'state' toward 'high'.",
        ),
    ],
)
def test_the_same_change_is_named_whichever_way_it_is_counted(table, options, finding):
    assert finding in said(rmab.effect(table, randomised=True, **options))


def test_nothing_is_said_to_go_up_when_lower_is_better():
    effect = said(rmab.effect(LATE, better="lower", **CUT))
    assert "more weeks were spent in '3 to 14' or 'under 3' (likely" in effect
    listed = rmab.plan(LATE, 50, better="lower", **CUT)
    assert "aims at lowering 'late'" in said(listed)
    assert listed["reason"].str.startswith("Improved after").any()
    assert not listed["reason"].str.contains("Moved up").any()


@pytest.mark.parametrize(("gap", "words"), [(1, "better"), (-1, "worse")])
def test_the_test_of_the_list_names_its_direction(gap, words):
    found = compare_groups(history(LATE, better="lower", **CUT), 0.5, "1")
    found = replace(found, overall=replace(found.overall, effect=Estimate(gap, 0.1)))
    change = "lowering" if gap > 0 else "raising"
    assert f"{words} than visits by lot, by {change} 'late'." in control_finding(found)
