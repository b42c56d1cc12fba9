from dataclasses import replace

import numpy as np
import pytest

from benchmarks import control as worlds
from rmab.common.errors import InputError
from rmab.effects.control import compare_groups, in_control
from rmab.effects.text.control import control_finding, control_table
from tests.records.samples import history, log


@pytest.fixture(scope="module")
def followed():
    return worlds.tested_list(1000, seed=3, weeks=12)


def test_the_groups_are_fixed_by_id_and_seed():
    ids = np.array([f"M{at}" for at in range(5000)], dtype=object)
    group = in_control(ids, 0.2, 0)
    assert 0.18 < group.mean() < 0.22
    assert (in_control(ids[::-7], 0.2, 0) == group[::-7]).all()
    assert 0.15 < in_control(ids, 0.2, 1)[group].mean() < 0.25
    # Programmes part way through a test rely on these staying the same.
    assert np.flatnonzero(group)[:6].tolist() == [0, 3, 7, 15, 17, 20]


def test_a_list_that_helps_is_found_to(followed):
    found = worlds.compared(followed, 3)
    table = control_table(found).set_index("state")
    assert list(table.index) == ["L", "P", "S", "all"]
    assert list(table.columns[:5]) == ["visits", "effect", "ci_low", "ci_high", "evidence"]
    whole = table.loc["all"]
    assert (whole.visits, whole.evidence) == (7 * 200, "by lot")
    assert 0 < whole.ci_low < whole.list_reward - whole.control_reward < whole.ci_high
    assert table["list_people"][:3].sum() == whole.list_people == 1000 - whole.control_people
    assert control_finding(found).startswith("The list did better than visits by lot, by ")
    assert "Over 7 weeks" in control_finding(found)
    assert not found.list_like_lots


@pytest.mark.parametrize(("seed", "share"), [(4, 0.2), (3, 0.5)])
def test_a_wrong_seed_or_share_gives_no_verdict(followed, seed, share):
    found = worlds.compared(followed, seed, share)
    assert "not a fair test" in control_finding(found)
    assert set(control_table(found)["evidence"]) == {"groups not kept"}


def test_a_group_that_is_denied_its_visits_is_no_fair_test(followed):
    moves = followed.moves
    denied = in_control(followed.people.ids, 0.2, 3)[moves.person]
    starved = replace(followed, moves=replace(moves, action=moves.action * ~denied))
    assert worlds.compared(starved, 3).fault == "unequal visits"


def test_a_rest_rule_is_not_taken_for_choosing():
    assert worlds.compared(worlds.tested_list(8000, 0, weeks=12, rest=3), 0).fault is None


def test_lists_that_were_not_followed_are_noticed():
    said = control_finding(worlds.compared(worlds.programme(400, 12, 0), 0))
    assert "look drawn by lot too" in said


def test_the_interval_covers_the_truth_in_closed_loop():
    def effects(**world):
        made = (worlds.tested_list(300, seed, weeks=10, **world) for seed in range(12))
        return [worlds.compared(each, seed).overall.effect for seed, each in enumerate(made)]

    assert sum(effect.sign == 0 for effect in effects(visits_work=False)) >= 10
    found = effects()
    truth = np.mean([effect.mean for effect in found])
    assert sum(effect.low < truth < effect.high for effect in found) >= 10
    assert max(effect.margin for effect in found) < truth


def test_a_handful_of_people_cannot_tell():
    rows = (f"{at},{week},{at * week * 9 % 100},{at % 2}" for at in range(12) for week in (1, 2, 3))
    found = compare_groups(history(log(*rows)), 0.5, "1", 0)
    assert "Each needs at least 10" in control_finding(found)
    assert control_table(found)["ci_low"].isna().all()


@pytest.mark.parametrize(
    ("share", "since", "field"),
    [(0, "5", "control_share"), (1, "5", "control_share"), (0.2, "12", "since")],
)
def test_bad_input_names_its_field(followed, share, since, field):
    with pytest.raises(InputError) as raised:
        compare_groups(followed, share, since, 3)
    assert raised.value.field == field
