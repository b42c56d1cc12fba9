"""The Budget page's stand-in for a large programme: how close it comes, and what it costs."""

from collections.abc import Iterator
from functools import partial

from benchmarks.measuring import best_seconds, row
from rmab.budgets.scaling import scaled
from rmab.budgets.sufficient import sufficient_budget
from rmab.budgets.sweep import Sweep, budget_grid
from rmab.model.scenario import Scenario
from rmab.simulation.runner import run_policy
from rmab.ui.presets import DEFAULT

_DISTRICT = DEFAULT.with_changes(arms=12_000, budget=2_000)
_COMPARED = (0, 500, 2_000, 4_500)


def _grid(scenario: Scenario) -> Sweep:
    return Sweep.over(scenario, budget_grid(scenario, scenario.arms), scaled(run_policy))


def _enough(scenario: Scenario) -> int:
    found = sufficient_budget(_grid(scenario), scenario.policies[1], "reward", scaled(run_policy))
    assert found
    return found.budget


def rows() -> Iterator[str]:
    sizes = {"district": _DISTRICT, "state": DEFAULT.with_changes(arms=1_000_000, budget=123_456)}
    works = {name: partial(_enough, scenario) for name, scenario in sizes.items()}
    times = best_seconds({"default": partial(_grid, DEFAULT), **works}, rounds=1)
    for name, scenario in sizes.items():
        measure = f"sweep and search for {scenario.arms:,} / the default's sweep"
        yield row(measure, times[name] / times["default"], "{:.2f} ×", most=2)
    full = Sweep.over(_DISTRICT, _COMPARED, run_policy).curves("reward")
    quick = Sweep.over(_DISTRICT, _COMPARED, scaled(run_policy)).curves("reward")
    error = (quick["outcome"] / full["outcome"] - 1).abs().max()
    yield row("largest error of any policy and budget, 12,000", error, "{:.1%}", most=0.02)
    for budget in (500, 2_000, 8_000):
        alone = _DISTRICT.with_changes(budget=budget, policies=["none", "pooled"])
        yield row(f"Pooled's sufficient budget at M = {budget:,}", _enough(alone), "{:,.0f}")
