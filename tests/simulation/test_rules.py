"""A programme's rules, as properties of the step loop."""

import numpy as np
import pytest

from rmab.comparison import coverage
from rmab.comparison.text import findings
from rmab.policies import POLICIES
from tests.comparison.staged import HALF_LIFTED
from tests.helpers import assert_share, compared, scenario, started


@pytest.fixture(params=[name for name, policy in POLICIES.items() if policy.intervenes])
def name(request):
    return request.param


def test_the_priority_group_is_always_visited_out_of_the_budget(name):
    world, _, steps = started(scenario(priority_share=0.1, rest_steps=2), name)
    assert (world.people.priority.sum(axis=1) == 4).all()
    for step in steps:
        assert step.actions[world.people.priority].all()
        assert (step.actions.sum(axis=1) == 8).all()


@pytest.mark.parametrize("budget", [8, 15])
def test_rest_lasts_exactly_as_long_as_asked(name, budget):
    _, _, steps = started(scenario(budget=budget, rest_steps=3), name)
    picks = np.array([step.actions == 1 for step in steps])
    for at, picked in enumerate(picks):
        eligible = ~picks[max(0, at - 3) : at].any(axis=0)
        assert not (picked & ~eligible).any()
        assert (picked.sum(axis=1) == np.minimum(budget, eligible.sum(axis=1))).all()


def test_those_who_left_earn_nothing_and_are_never_picked(name):
    world, _, steps = started(scenario(dropout={"L": 0.3}, priority_share=0.1), name)
    present = world.people.present.copy()
    for step in steps:
        np.testing.assert_array_equal(step.moves.arm, np.flatnonzero(present))
        assert not step.actions[~present].any()
        assert not (world.people.present & ~present).any()
        assert (world.states[present & ~world.people.present] == 0).all()
        present = world.people.present.copy()
    assert not present.all()


def test_arrivals_join_each_step(name):
    _, _, steps = started(scenario(arrivals=3), name)
    for at, step in enumerate(steps):
        assert len(step.moves.arm) == 6 * (40 + 3 * at)
        assert not step.actions[:, 40 + 3 * at :].any()


def test_newcomers_are_drawn_from_the_mix_and_unknown_to_the_learner():
    world, policy, steps = started(scenario(arrivals=100), "wiql")
    newcomers = world.categories[:, 40:].ravel()
    assert_share(np.bincount(newcomers) / len(newcomers), [0.2, 0.2, 0.6], len(newcomers))
    next(steps)
    assert not policy.counts.array.reshape(6, -1, 6)[:, 40:].any()


def test_drop_out_has_the_stated_chance():
    run = compared(arms=2000, dropout=dict.fromkeys("LPS", 0.1), policies=["random"])
    staying = coverage.state_shares(run, "random").groupby("step")["share"].sum()
    assert_share(staying, 0.9 ** np.arange(20), 12_000)


def test_unused_visits_are_reported():
    run = compared(budget=30, rest_steps=1, policies=["opt"])
    assert run.summary()["unused_visits"].tolist() == [10]
    assert "10 of the 30 visits" in findings.unused_note(run)


def test_who_is_left_out():
    table = coverage.left_out(compared(arms=1000, budget=50, policies=["random"]), "random")
    assert table["people"].tolist() == [200, 200, 600]
    assert_share(table["never_visited"], 0.95**20, 6 * table["people"])
    assert table["people"] @ table["mean_visits"] == pytest.approx(50 * 20)


def test_a_share_by_lot_goes_to_those_whom_the_policy_would_not_pick():
    keys = {"domain": HALF_LIFTED, "arms": 400, "budget": 100, "policies": ["opt"]}
    ranked, mixed = (compared(**keys, random_share=share).means["opt"].mean() for share in (0, 0.5))
    # Of the 350 left after 50 are ranked, 150 can be lifted. The standard error is about 0.3.
    assert ranked == 100 and abs(mixed - (50 + 50 * 150 / 350)) < 1.5
