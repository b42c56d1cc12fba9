"""Against a separate implementation of the same model."""

import numpy as np
import pytest

import rmab
from rmab.model.scenario import PolicyChoice
from rmab.simulation.loading import checked_scenario
from rmab.simulation.runner import run_policy
from rmab.solvers.ceiling import ceiling
from tests.helpers import REFERENCE


def describe(run):
    keys = run["scenario"]
    return f"{keys['domain']}-{keys['budget']}-of-{keys['arms']}" + "-change" * ("change" in keys)


@pytest.mark.parametrize("domain", REFERENCE["indices"])
@pytest.mark.parametrize("column", ["whittle", "q_difference"])
def test_exact_values(domain, column):
    expected = np.ravel(REFERENCE["indices"][domain][column])
    table = rmab.exact_indices({"domain": domain, "arms": 1, "budget": 0})
    np.testing.assert_allclose(table[column][: len(expected)], expected, atol=1e-5, rtol=0)
    assert table["indexable"].all()


@pytest.mark.parametrize("run", REFERENCE["runs"], ids=describe)
def test_rewards_are_within_four_standard_errors(run):
    trials = min(run["trials"], 200)
    scenario = checked_scenario(run["scenario"] | {"trials": trials})
    for label, expected in run["policies"].items():
        name, _, option = label.partition(", exploration_scale ")
        options = {"exploration_scale": float(option)} if option else {}
        outcome = run_policy(scenario, PolicyChoice(name=name, **options))
        for window, since in (("mean", 0), ("final", -scenario.steps // 10)):
            error = expected[f"{window}_sd"] * np.sqrt(1 / trials + 1 / run["trials"])
            gap = outcome.rewards[:, since:].mean() - expected[f"{window}_reward"]
            assert abs(gap) <= 4 * error, (label, window)


@pytest.mark.parametrize("run", [r for r in REFERENCE["runs"] if r.get("ceiling")], ids=describe)
def test_ceilings(run):
    # The reference gives four decimals.
    assert ceiling(checked_scenario(run["scenario"])).mean == pytest.approx(
        run["ceiling"], 1e-5, 6e-5
    )
