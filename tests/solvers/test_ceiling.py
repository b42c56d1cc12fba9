import json
from unittest import mock

import numpy as np
import pytest
from scipy import optimize

import rmab
from rmab.comparison.text import findings
from rmab.policies.opt import Opt
from rmab.solvers.ceiling import ceiling
from tests.helpers import DATA, SMALL, compared, scenario

SPARSE = json.loads((DATA / "sparse_model.json").read_text())
RESTART = {"domain": "restart", "arms": 100, "budget": 50, "steps": 100}


def sparse_domain(seed):
    rng = np.random.default_rng(seed)
    rates = rng.dirichlet(np.full(4, 0.1), (2, 4)).round(4)
    passive, active = (rates / rates.sum(axis=-1, keepdims=True)).tolist()
    category = {"name": "all", "passive": passive, "active": active}
    return SPARSE["domain"] | {"categories": [category]}


def busy_solver():
    out_of_time = optimize.OptimizeResult(success=False, status=1, x=None)
    return mock.patch.object(optimize, "linprog", return_value=out_of_time)


def test_a_model_that_stalls_the_first_solver_keeps_its_ceiling():
    result = rmab.simulate(SPARSE)
    assert result.summary["ci_low"].max() <= result.ceiling <= SPARSE["arms"]


def test_random_sparse_models_keep_their_ceiling():
    for seed in range(45, 75):  # the interior point method stalls on 50 and 72
        assert ceiling(scenario(**SPARSE | {"domain": sparse_domain(seed)})).mean, seed


def test_running_out_of_time_is_not_remembered():
    result = rmab.simulate(SMALL | {"policies": ["random"]})
    with busy_solver():
        assert result.ceiling is None
        assert "Try again later" in findings.ceiling_note(ceiling(scenario()))
    assert result.ceiling == pytest.approx(ceiling(scenario()).mean)


def test_the_ceiling_bounds_only_policies_that_spend_the_budget():
    run = compared(**RESTART, policies=["opt", "none"])
    bound = ceiling(run.scenario)
    assert run.means["opt"].mean() < bound.mean + 1 < run.means["none"].mean() - 10
    assert "No policy that spends its budget" in findings.ceiling_note(bound)
    assert "Spending less can" in findings.ceiling_note(bound)


def test_the_gain_share_is_empty_when_opt_is_below_random(cli, tmp_path, monkeypatch):
    score = Opt.score
    monkeypatch.setattr(Opt, "score", lambda policy, states: -score(policy, states))
    keys = SMALL | {"policies": ["opt", "greedy", "random"]}
    summary = rmab.simulate(keys).summary.set_index("policy")
    assert summary["gain_over_random"]["opt"] < 0 < summary["gain_over_random"]["greedy"]
    assert summary["gain_share"].isna().all()
    (file := tmp_path / "scenario.json").write_text(json.dumps(keys))
    assert "The gain share is empty: opt does worse than random" in cli("run", file)[2]
