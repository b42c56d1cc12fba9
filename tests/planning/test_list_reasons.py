"""Short records in which each person's past can be read off."""

import pandas as pd
import pytest

import rmab

pytestmark = pytest.mark.filterwarnings("ignore:The state of 1 person is at least:UserWarning")


def records(**pasts):
    """A past is a state for each week up to week 9: * marks a visit, and ? an unknown state."""
    rows = [
        (name, week, entry[0].strip("?"), "yes" if "*" in entry else "no")
        for name, past in pasts.items()
        for week, entry in enumerate(past.split(), 10 - len(past.split()))
    ]
    return pd.DataFrame(rows, columns=["id", "week", "state", "visited"])


def planned(table, budget=None, **options):
    return rmab.plan(table, budget or table["id"].nunique(), order=["L", "P", "S"], **options)


# A visit helps in P, does nothing in L, and was never tried in S.
OTHERS = {f"other{at}": "L* L L P P* S S P L" for at in range(30)}
PASTS = {
    # In P: four visits, of which two led up, one nowhere and one down. One rise came unaided.
    "mixed": "P* S P* S P* P* L* P P",
    "unaided": "P S P",
    "unmoved": "P* P",
    "new": "P",
    "stale": "P* S P ? ?",
    "lost": "L",
    "keen": "S",
    "unheard": "?",
}


@pytest.fixture(scope="module")
def plan():
    return planned(records(**OTHERS, **PASTS))


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("mixed", "Moved up after 2 of 4 visits in this state"),
        ("unaided", "Visits help people with a similar history"),
        ("unmoved", "Visits help people with a similar history"),
        ("new", "New; visits help others in this state"),
        ("stale", "Little or no gain expected; fills the budget (state from 2 weeks before)"),
        ("lost", "Little or no gain expected; fills the budget"),
        ("keen", "No data on visits in this state; fills the budget"),
        ("unheard", "No state on record; scored like the average person"),
    ],
)
def test_the_reason_is_the_persons_own(plan, name, reason):
    assert plan.set_index("id")["reason"][name] == reason


def test_someone_with_no_state_is_scored_over_the_states_of_the_others(plan):
    index, shares = plan.set_index("id")["index"], plan["state"].value_counts() / (len(plan) - 1)
    expected = shares["P"] * index["new"] + shares["L"] * index["lost"]
    assert index["unheard"] == pytest.approx(expected, abs=2e-4)  # all are rounded
    assert index["keen"] == 0


def test_a_short_list_holds_those_who_gain_and_counts_no_others_as_wasted():
    plan = planned(records(**OTHERS, **PASTS), 4)
    assert set(plan["state"]) == {"P"}
    assert "Visit 4 people in week 9. The list aims at" in " ".join(plan.attrs["notes"])


def test_each_person_who_is_not_eligible_is_counted_once():
    resting = {f"resting{at}": "P* P" for at in range(3)}
    table = records(**OTHERS, **resting, gone="P P", silent="P P", quiet="P P")
    table = table[~(table["id"].isin(["gone", "silent", "quiet"]) & (table["week"] == 9))]
    table = table.assign(left=(table["id"] == "gone").map({True: "yes", False: "no"}))
    assert planned(table, 34, rest=1).attrs["notes"][-4:] == [
        "The list leaves out 1 person marked as having left.",
        "absence: The list leaves out 2 people taken to have left, after 1 week of absence.",
        "The list leaves out 3 people resting after a visit.",
        "Everyone eligible is listed, which leaves 4 visits unused.",
    ]


def test_random_picks_come_last():
    plan = planned(records(**OTHERS, **PASTS), 20, random_share=0.25)
    assert plan["reason"].str.startswith("Random pick").tolist() == [False] * 15 + [True] * 5


def test_the_list_is_best_first(plan):
    assert plan["index"].is_monotonic_decreasing


@pytest.mark.parametrize(("pay", "reason"), [(0.02, "Little or no gain"), (0.9, "Moved up")])
def test_a_gain_is_little_beside_the_gap_from_worst_to_best(pay, reason):
    table = records(one="L L* P L", keen="S S S S")
    row = planned(table, policy="wiql", rewards=[0, pay, 1]).set_index("id").loc["one"]
    assert row["index"] > 0
    assert row["reason"].startswith(reason)
