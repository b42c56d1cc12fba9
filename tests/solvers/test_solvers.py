import contextlib
import io
import warnings

import numpy as np
import pytest

import rmab
from rmab.common.intervals import estimate
from rmab.solvers import mixture
from rmab.solvers.ceiling import ceiling
from rmab.solvers.q_values import q_difference
from rmab.solvers.whittle import whittle_indices
from rmab.teaching.price import NOT_INDEXABLE
from tests.helpers import SMALL, compared, scenario, two_states


def random_arms(count, states, seed, concentration=0.4):
    rng = np.random.default_rng(seed)
    transitions = rng.dirichlet(np.full(states, concentration), (count, 2, states)) + 1e-3
    return transitions / transitions.sum(-1, keepdims=True), rng.random((count, 2, states))


def by_markovianbandit(transitions, rewards, discount):
    # The package prints, and changes NumPy's error settings for good when imported.
    with np.errstate(), contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import markovianbandit

        arm = markovianbandit.restless_bandit_from_P0P1_R0R1(*transitions.copy(), *rewards.copy())
        return arm.whittle_indices(discount=discount), bool(arm.is_indexable(discount=discount))


@pytest.mark.parametrize("discount", [1, 0.95])
def test_indices_and_verdicts_agree_with_markovianbandit(discount):
    verdicts = []
    for states in (2, 3, 4, 7):
        transitions, rewards = random_arms(250, states, seed=states, concentration=0.15)
        ours = whittle_indices(transitions, rewards, discount)
        for arm in range(len(rewards)):
            theirs, indexable = by_markovianbandit(transitions[arm], rewards[arm], discount)
            assert ours.indexable[arm] == indexable
            if indexable:
                np.testing.assert_allclose(ours.whittle[arm], theirs, rtol=1e-6, atol=1e-8)
            verdicts.append(indexable)
    assert not all(verdicts)


def test_both_actions_are_equally_good_at_the_index():
    transitions, rewards = random_arms(50, 4, seed=0, concentration=2)
    indices = whittle_indices(transitions, rewards).whittle
    for state in range(4):
        gaps = q_difference(transitions, rewards, indices[:, state])
        np.testing.assert_allclose(gaps[:, state], 0, atol=1e-8)


def test_a_non_indexable_arm_is_reported_and_opt_still_runs():
    document = SMALL | {"domain": NOT_INDEXABLE.document(), "policies": ["opt", "random"]}
    table = rmab.exact_indices(document)
    assert not table["indexable"].any()
    assert table["whittle"].isna().all()
    assert compared(**document).gain_over_random("opt").sign == 1


def test_several_closed_classes_fall_back_to_a_discount():
    stay = [[1, 0], [0, 1]]
    domain = two_states(
        rewards={"passive": [0, 1], "active": [0.25, 3]},
        categories=[{"name": "stuck", "passive": stay, "active": stay}],
    )
    table = rmab.exact_indices(SMALL | {"domain": domain})
    assert table["multichain"].all()
    np.testing.assert_allclose(table["whittle"], [0.25, 2], atol=1e-6)


@pytest.mark.parametrize(
    "rules",
    [
        {"change": {"after_step": 5, "spread": 8}},
        {"rest_steps": 2, "priority_share": 0.1},
        {"dropout": {"L": 0.05}, "arrivals": 2},
        {"domain": "restart", "budget": 30, "rest_steps": 3},
    ],
)
def test_no_policy_beats_the_ceiling(rules):
    run = compared(trials=200, policies=["opt", "random"], **rules)
    for means in run.means.values():
        found = estimate(means)
        assert found.mean <= ceiling(run.scenario).mean + 2 * found.margin


def test_the_ceiling_is_met_when_there_is_no_choice():
    rules = {"budget": 0, "dropout": {"L": 0.05}, "change": {"after_step": 5, "spread": 8}}
    run = compared(trials=400, policies=["random"], **rules)
    found = estimate(run.means["random"])
    assert ceiling(run.scenario).mean == pytest.approx(found.mean, abs=2 * found.margin)


@pytest.mark.parametrize(
    ("keys", "reason"),
    [({"steps": 50_000}, "slow"), ({"arrivals": 1, "change": {"after_step": 3}}, "newcomers")],
)
def test_an_omitted_ceiling_says_why(keys, reason):
    bound = ceiling(scenario(**keys))
    assert bound.mean is None
    assert reason in bound.reason


@pytest.mark.parametrize("moves", [1, 500])
def test_quick_odds_are_near_the_exact_memberships(moves):
    rng = np.random.default_rng(0)
    rates = rng.dirichlet(np.ones(3), (5, 3, 2))
    factors = mixture.log_factors(np.full(5, 0.2), rates, np.arange(18))
    counts = np.vstack([np.ones(400), rng.poisson(moves, (18, 400))])
    odds = mixture.QuickOdds(factors).of(counts.astype(np.float32))
    exact = mixture.memberships(factors, counts)
    np.testing.assert_allclose(odds / odds.sum(axis=0), exact, rtol=0.065, atol=1e-8)
