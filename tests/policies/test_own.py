"""Policies written outside the package."""

import json

import numpy as np
import pandas as pd
import pytest

import rmab
from rmab.comparison.text.description import about
from rmab.policies import POLICIES
from rmab.simulation import sizing, workers
from rmab.simulation.runner import run_key
from tests.helpers import ROOT, SMALL, scenario

pytestmark = pytest.mark.usefixtures("own_policies")


def policy(**members):
    return type("Mine", (rmab.Policy,), {"score": lambda self, states: states == 1} | members)


def earned(name, **keys):
    return rmab.simulate(SMALL | {"policies": [name]} | keys).summary["mean_reward"][0]


def test_the_notebook_runs_and_its_learner_gains():
    notebook = json.loads((ROOT / "examples" / "own_policy.ipynb").read_text(encoding="utf-8"))
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            assert (cell["outputs"], cell["execution_count"]) == ([], None)
            exec("".join(cell["source"]), names)
    rewards = names["result"].summary.set_index("policy")["mean_reward"]
    assert rewards[["opt", "responders", "middle_first", "random"]].is_monotonic_decreasing


def test_negating_or_changing_the_arrays_is_safe():
    def score(self, states):
        scores = -states * 1.0
        states[:] = 0
        return scores

    def learn(self, seen):
        for array in (seen.arm, seen.state, seen.action, seen.reward, seen.next_state):
            array[:] = 0

    rmab.register_policy("careless", policy(score=score, learn=learn))
    assert earned("careless") == earned("myopic")


def test_registering_again_replaces_the_policy_and_its_results():
    rmab.register_policy("mine", policy())
    chosen = scenario(policies=["mine"])
    key, before = run_key(chosen, chosen.policies[0]), earned("mine")
    rmab.register_policy("mine", policy(score=lambda self, states: -states))
    assert earned("mine") == earned("myopic") < before
    assert run_key(chosen, chosen.policies[0]) != key


def test_a_title_and_a_docstring_may_be_missing():
    parent = policy(title="Parent")
    rmab.register_policy("parent", parent)
    rmab.register_policy("child", type("Child", (parent,), {}))
    assert [POLICIES[name].title for name in ("parent", "child")] == ["Parent", "child"]
    assert about(POLICIES["child"]) == ""


def test_a_learner_has_indices():
    rmab.register_policy("mine", policy(learns=True))
    indices = rmab.simulate(SMALL | {"policies": ["mine"]}).indices
    assert indices.groupby("state")["learned"].mean().to_dict() == {"L": 0, "P": 1, "S": 0}


@pytest.mark.parametrize("threads", [False, True])
def test_workers_do_not_change_the_result(threads, monkeypatch):
    if threads:  # as in a notebook
        monkeypatch.setattr(workers, "_can_fork", lambda: False)
    noisy = policy(score=lambda self, states: self.setting.rng.random(states.shape) + (states == 1))
    rmab.register_policy("mine", noisy)
    large = scenario(arms=20_000, budget=2_000, steps=3, policies=["mine"])
    assert len(sizing.blocks(large, large.trials)) > 1
    pd.testing.assert_frame_equal(*(rmab.simulate(large, workers=n).curves for n in (1, 2)))


@pytest.mark.parametrize(
    ("name", "given", "field", "message"),
    [
        ("WIQL", policy(), "name", "is built in. Try 'my_WIQL'"),
        (" ", policy(), "name", "empty"),
        (policy(), "mine", "name", "come first"),
        ("mine", policy()(None, None), "policy", "Leave out the brackets"),
        ("mine", lambda states: states, "policy", r"class Mine\(rmab.Policy\)"),
        ("mine", rmab.Policy, "policy", "has no scores"),
        ("mine", policy(score=lambda states: states), "policy", r"def score\(self, states\)"),
        ("mine", policy(learn=None), "policy", r"def learn\(self, seen\)"),
        ("mine", policy(__init__=lambda self: None), "policy", r"def start\(self\)"),
        ("mine", policy(Options=object), "policy", "rmab.Policy.Options"),
    ],
)
def test_a_mistake_is_named_and_registers_nothing(name, given, field, message):
    before = dict(POLICIES)
    with pytest.raises(rmab.InputError, match=message) as caught:
        rmab.register_policy(name, given)
    assert (caught.value.field, before) == (field, POLICIES)


@pytest.mark.parametrize(
    ("score", "message"),
    [
        (lambda self, states: None, "are missing"),
        (lambda self, states: states[0], "have the shape"),
        (lambda self, states: states * np.nan, "hold NaN"),
    ],
)
def test_bad_scores_are_named(score, message):
    rmab.register_policy("mine", policy(score=score))
    with pytest.raises(rmab.InputError, match=f"scores of Mine {message}"):
        earned("mine")
