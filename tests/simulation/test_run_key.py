"""A key that misses a setting shows one scenario's results under another's name."""

import numpy as np
import pytest

from rmab.model.scenario import Change, PolicyChoice, Scenario
from rmab.policies import POLICIES
from rmab.simulation.runner import run_key, run_policy
from tests.helpers import scenario, two_states

RANDOM = PolicyChoice(name="random")
MATTERS = {
    "domain": "maternal_varied",
    "arms": 41,
    "budget": 9,
    "steps": 21,
    "trials": 7,
    "seed": 1,
    "mix": {"A": 1, "B": 1},
    "start": {"P": 1},
    "probabilities": {"slip": 0.3},
    "change": {"after_step": 5},
    "priority_share": 0.1,
    "rest_steps": 1,
    "arrivals": 1,
    "stay": 5,
    "observed": "on_contact",
    "fair_share": 0.5,
    "random_share": 0.5,
    "spend_all": False,
    "trait_accuracy": 0.9,
    "dropout": {"L": 0.1},
}
HARMLESS = {
    "version": 1,
    "policies": ["opt"],
    "plans": [{"name": "Small", "workers": 1, "visits_per_worker": 2}],
    "cost_per_visit": 3,
    "cost_per_worker": 50,
    "currency": "KES",
    "chosen_policy": "opt",
    "present_policy": "myopic",
    "outcome": "best",
}
CHANGES = {"after_step": 6, "moves": [{"from": "A", "to": "C"}], "spread": 3}
CATEGORY = two_states()["categories"][0]


def key(**keys):
    return run_key(scenario(**keys), RANDOM)


@pytest.mark.parametrize("field", Scenario.model_fields)
def test_each_setting_changes_the_key_unless_it_cannot_change_the_run(field):
    """A new field fails here until it is put in one of the two tables."""
    changed = {field: (MATTERS | HARMLESS)[field]}
    assert (key(**changed) == key()) == (field in HARMLESS)
    heeding = PolicyChoice(name="pooled")
    before, after = (run_policy(scenario(**keys), heeding).rewards for keys in ({}, changed))
    assert np.array_equal(before, after) == (field in HARMLESS)


@pytest.mark.parametrize("field", Change.model_fields)
def test_each_part_of_a_behaviour_change_changes_the_key(field):
    change = MATTERS["change"]
    assert key(change=change | {field: CHANGES[field]}) != key(change=change)


@pytest.mark.parametrize(
    "edit",
    [
        {"states": ["high", "low"]},
        {"reward_timing": "current"},
        {"rewards": {"passive": [0, 1], "active": [0, 2]}},
        {"categories": [CATEGORY | {"name": "renamed"}]},
        {"categories": [CATEGORY | {"active": CATEGORY["passive"]}]},
    ],
)
def test_each_part_of_an_own_model_changes_the_key(edit):
    assert key(domain=two_states(**edit)) != key(domain=two_states())


def test_each_policy_and_each_of_its_options_has_its_own_key_whatever_the_label():
    choices = [PolicyChoice(name=name) for name in POLICIES]
    for name, policy in POLICIES.items():
        for option, field in policy.Options.model_fields.items():
            usual = field.default
            other = usual + 1 if isinstance(usual, int) else (usual or 1) / 2
            choices.append(PolicyChoice(name=name, **{option: other}))
    assert len({run_key(scenario(), choice) for choice in choices}) == len(choices)
    assert run_key(scenario(), PolicyChoice(name="random", label="Lottery")) == key()
