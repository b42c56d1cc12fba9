"""A sweep's short cuts change no result."""

from collections import OrderedDict

import numpy as np
import pytest

from rmab.budgets.scaling import scaled
from rmab.budgets.sweep import at_budget
from rmab.policies import POLICIES
from rmab.simulation import warm_starts
from rmab.simulation.runner import run_policy
from tests.comparison.priced import fitted_calls
from tests.helpers import scenario


@pytest.mark.parametrize("budget", [0, 8, 40])
@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"rest_steps": 1, "priority_share": 0.1, "fair_share": 0.5, "random_share": 0.3},
        {"spend_all": False},
        {"arrivals": 1},
    ],
)
def test_budgets_that_leave_no_choice(budget, rules):
    names = [name for name in POLICIES if name not in ("memory", "lp")]
    chosen = at_budget(scenario(steps=5, trials=2, policies=names, **rules), budget)
    for choice in chosen.policies:
        shared, own = scaled(run_policy)(chosen, choice), run_policy(chosen, choice)
        np.testing.assert_array_equal(shared.rewards, own.rewards, choice.name)
        np.testing.assert_array_equal(shared.decisions, own.decisions, choice.name)


def test_a_learner_is_warmed_up_once_for_all_budgets(monkeypatch):
    first = scenario(domain=fitted_calls(), steps=6, trials=2, policies=["pooled"])
    others = [at_budget(first, 30), first, first.with_changes(seed=1)]
    warmed, real = [], warm_starts.warm_up
    monkeypatch.setattr(warm_starts, "_kept", OrderedDict())
    monkeypatch.setattr(warm_starts, "warm_up", lambda *both: warmed.append(1) or real(*both))

    def rewards():
        runs = [run_policy(each, first.policies[0]) for each in (first, *others)]
        return np.concatenate([part.rewards for run in runs for part in (run, run.refits)])

    shared = rewards()
    assert len(warmed) == 4  # the trials and the refits, for each seed
    monkeypatch.setattr(warm_starts, "_MOST_BYTES", 0)
    np.testing.assert_array_equal(shared, rewards())
    assert len(warmed) == 4 + 8
