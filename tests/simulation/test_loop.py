"""Properties of the step loop, for every policy."""

import numpy as np
import pytest

from rmab.model.scenario import PolicyChoice
from rmab.policies import POLICIES
from rmab.simulation import sizing
from rmab.simulation import workers as workers_module
from rmab.simulation.runner import Run, run_policy
from tests.helpers import assert_share, compared, scenario, started

SPENDERS = [name for name, policy in POLICIES.items() if policy.intervenes]


@pytest.mark.parametrize("name", SPENDERS)
@pytest.mark.parametrize(("arms", "budget"), [(40, 8), (40, 0), (40, 40), (1, 1), (700, 699)])
def test_exactly_m_are_picked(name, arms, budget):
    _, _, steps = started(scenario(arms=arms, budget=budget), name)
    assert all((step.actions.sum(axis=1) == budget).all() for step in steps)


def test_none_picks_nobody():
    assert not any(step.actions.any() for step in started(scenario(), "none")[2])


def test_the_seed_fixes_the_result():
    first, again, other = (compared(seed=seed).summary() for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


def test_other_policies_do_not_matter():
    alone, among = compared(policies=["wiql"]), compared(policies=["fu", "wiql", "random"])
    np.testing.assert_array_equal(alone.means["wiql"].trials, among.means["wiql"].trials)


@pytest.mark.parametrize("forks", [False, True])
@pytest.mark.parametrize("name", ["wiql", "pooled"])
def test_workers_do_not_change_the_result(monkeypatch, forks, name):
    if forks and "fork" not in workers_module.multiprocessing.get_all_start_methods():
        pytest.skip("this system cannot fork")
    monkeypatch.setattr(workers_module, "_can_fork", lambda: forks)
    chosen = scenario(arms=20_000, budget=4000, trials=10, steps=6)
    assert len(sizing.blocks(chosen, chosen.trials)) > 2
    one, three = (run_policy(chosen, PolicyChoice(name=name), workers) for workers in (1, 3))
    for table in ("rewards", "occupancy", "decisions", "visit_counts", "engaged", "best"):
        np.testing.assert_array_equal(getattr(one, table), getattr(three, table))


def test_trials_are_paired():
    """With no choice to make, every policy meets the same draws and earns the same."""
    run = compared(budget=40, policies=SPENDERS, dropout={"L": 0.05}, change={"after_step": 4})
    first, *others = (each.trials for each in run.means.values())
    assert first.std() > 0
    assert all((means == first).all() for means in others)


def test_category_order_does_not_matter():
    document = scenario().model.document()
    backwards = document | {"categories": document["categories"][::-1]}
    keys = {"arms": 41, "trials": 400, "policies": ["myopic", "greedy", "wiql", "opt"]}
    forward, backward = compared(domain=document, **keys), compared(domain=backwards, **keys)
    assert list(forward.scenario.sizes) == list(backward.scenario.sizes[::-1])
    for label, means in forward.means.items():
        error = np.sqrt((means.trials.var() + backward.means[label].trials.var()) / 400)
        assert abs(means.mean() - backward.means[label].mean()) <= 4 * error


def test_a_cancelled_run_is_not_complete():
    run = Run(scenario(), PolicyChoice(name="wiql"))
    progress = run.progress()
    shares = [next(progress) for _ in range(5)]
    progress.close()
    assert shares == pytest.approx([0.05, 0.1, 0.15, 0.2, 0.25])
    assert not run.outcome.complete
    assert run.outcome.curves().shape == (6, 5)


def test_start_weights():
    world, _, _ = started(scenario(arms=2000, start={"L": 1, "P": 2, "S": 7}), "none")
    assert_share(np.bincount(world.states.ravel()) / 12_000, [0.1, 0.2, 0.7], 12_000)


def test_the_papers_change_comes_after_its_step():
    _, _, steps = started(scenario(arms=50, change={"after_step": 7}), "opt")
    categories = [step.categories[0] for step in steps]
    np.testing.assert_array_equal(categories[0], categories[6])
    moves = np.bincount(3 * categories[6] + categories[7], minlength=9).reshape(3, 3)
    assert moves.tolist() == [[0, 10, 0], [0, 0, 10], [10, 0, 20]]


def test_a_spread_change_is_uniform():
    change = {"after_step": 5, "spread": 3, "moves": [{"from": "A", "to": "C", "share": 1}]}
    _, _, steps = started(scenario(arms=1000, steps=10, mix={"A": 1}, change=change), "none")
    moved = [(step.categories == 2).mean() for step in steps]
    assert_share(moved, [0] * 5 + [0.25, 0.5, 0.75, 1, 1], 6000)
