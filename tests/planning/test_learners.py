"""The learner with a memory, its blend with Pooled, and the rules of thumb, in the list."""

import numpy as np
import pytest

import rmab
from benchmarks.rules_of_thumb import RULES, our_list
from benchmarks.simulated_records import STATES, randomly_visited
from benchmarks.worlds import Behaviour, after_lots, follow
from rmab.planning.replay import Replay
from rmab.planning.scores import learned_indices
from tests.planning.cohorts import COSTS, ORDER, cohort
from tests.records.samples import history, log

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def said(table):
    return " ".join(table.attrs["notes"])


@pytest.mark.parametrize(("world", "least"), [("plain", 1.05), ("late", 0.95), ("mixed", 1.0)])
def test_the_default_list_against_those_who_just_slipped(world, least):
    """One run of this size has a standard error of about 0.03, and the means are 1.1 to 1.2."""
    start = after_lots(world, 0, people=2000, weeks=9)
    ours, theirs = (follow(start, rule, 12)[0] for rule in (our_list(), RULES["slipped"]))
    assert ours >= least * theirs


def test_held_out_records_choose_the_learner_and_the_list_says_so():
    late = after_lots("late", 0).records()
    assert learned_indices(history(late), "auto", 0).memory_share >= 0.8
    maternal = history(randomly_visited(2000, 30), order=STATES)
    assert learned_indices(maternal, "auto", 0).memory_share <= 0.3
    assert "from each person's recent states" in said(rmab.plan(late, 9))
    assert "too few to test another" in said(rmab.plan(late.query("week < 3"), 9))
    assert "The list learns" not in said(rmab.plan(late, 9, policy="pooled"))


def test_memory_learns_that_repeated_visits_do_less():
    programme = after_lots("habit", 0, people=4000)
    worth = learned_indices(history(programme.records()), "memory", 0).expected[0]
    visits = np.sum([week.visited for week in programme.weeks], axis=0)
    visits = visits[history(programme.records()).people.ids.astype(int)]
    assert worth[visits >= 5].mean() < 0.5 * worth[visits <= 1].mean()


def test_memory_expects_little_of_a_placebo():
    records = after_lots("plain", 0, people=4000, placebo=True).records()
    assert abs(learned_indices(history(records), "memory", 0).expected.mean()) < 0.08


@pytest.mark.parametrize("placebo", [False, True])
def test_memory_learns_across_gaps(placebo):
    """Each is read every other week, so there is no move at all. Visits work a week late."""
    records = after_lots(Behaviour(delays=(0, 1)), 0, people=3000, placebo=placebo).records()
    records["state"] = records["state"].mask((records["id"] + records["week"]) % 2 == 1)
    replay = Replay(history(records), 0)
    assert not len(replay.history.moves.person)
    model, everyone = replay.of_memory(replay.held_out())[0], np.arange(3000)
    gain = model.gains(everyone, model.chances, everyone < 0).mean()
    assert abs(gain) < 0.1 if placebo else gain > 0.3


@pytest.mark.parametrize("policy", ["memory", "auto"])
def test_traits_kinds_and_rules_work_with_memory(policy):
    records = cohort(kinds=("call", "visit"), people=800)
    newcomers = records.query("week == 12").assign(id=lambda t: "new" + t["id"], state="low")
    records = records.query("week < 12").merge(newcomers, how="outer")
    given = ORDER | COSTS | {"policy": policy, "trait": "village", "keep": "village"}
    listed = rmab.plan(records, 1200, absence=1, **given)
    kinds = listed.groupby("village")["intervention"].agg(lambda each: each.mode()[0])
    assert kinds.to_dict() == {"Hill": "call", "Plain": "visit"}
    rules = {"worker": "worker", "per_worker": 20, "group": "village", "fair_share": 1}
    limited = rmab.plan(records, 80, absence=1, random_share=0.2, **given, **rules)
    spent = limited["intervention"].map(COSTS["costs"]).groupby(limited["worker"]).sum()
    assert spent.max() <= 20 and len(spent) == 4


PATHS = {"fell": "2210", "dipped": "2221", "low": "0000", "rose": "0002", "silent": "221 "}


def few(visited=(), missed=()):
    rows = [
        f"{name},{week},{state},{int((name, week) in visited)},{int((name, week) in missed)}"
        for name, path in PATHS.items()
        for week, state in enumerate(path)
    ]
    return log(*rows, header="id,week,state,visited,listed").encode()


def test_slipped_takes_those_who_just_got_worse_and_then_the_worst_off():
    listed = rmab.plan(few(), 5, policy="slipped", spend_all=False)
    assert listed["id"].tolist() == ["fell", "dipped", "low", "silent", "rose"]
    assert listed["reason"].str.startswith("Just got worse").tolist() == [True] * 2 + [False] * 3
    assert "spend_all has no effect" in said(listed) and "lottery" not in said(listed)


def test_rota_takes_those_who_have_gone_longest_since_they_were_listed():
    visited = {("fell", 0), ("low", 1), ("rose", 2), ("silent", 2)}
    listed = rmab.plan(few(visited, {("dipped", 2)}), 2, policy="rota", listed="listed")
    assert listed["id"].tolist() == ["fell", "low"]
    with pytest.raises(rmab.InputError, match="is rota, which has no form"):
        rmab.plan(cohort(kinds=("call", "visit")), 9, policy="rota", **ORDER, **COSTS)
