"""Gain shares of `pooled`, with one configuration everywhere."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks.closed_loop import closed_loop_shares
from benchmarks.measuring import row
from rmab.analysis.comparison import gather
from rmab.model.scenario import parse_scenario
from rmab.policies.wiql import QUICK_WIQL
from rmab.simulation.runner import run_policy


def _random_two_state_arms() -> dict[str, Any]:
    up = np.random.default_rng(0).random((1000, 2, 2))
    matrices = np.stack([1 - up, up], axis=-1).tolist()
    return {
        "states": ["0", "1"],
        "rewards": {"passive": [0, 1], "active": [0, 1]},
        "categories": [
            {"name": str(at), "passive": passive, "active": active}
            for at, (passive, active) in enumerate(matrices)
        ],
    }


def _cases() -> Iterator[tuple[str, float, dict[str, Any]]]:
    mothers = {"domain": "maternal", "arms": 5000, "budget": 1000}
    varied = {"domain": "maternal_varied", "arms": 1000}
    yield "maternal, 1,000 of 5,000", 0.95, mothers
    yield "the same, change after step 28", 0.92, mothers | {"change": {"after_step": 28}}
    yield "maternal, 500 of 5,000", 0.85, mothers | {"budget": 500}
    yield "maternal, 10 of 50", 0.90, mothers | {"arms": 50, "budget": 10}
    for domain, target in (("circulant", 0.98), ("restart", 0.98), ("mentoring", 0.90)):
        sizes = {"domain": domain, "arms": 100, "budget": 20, "steps": 1000}
        yield f"{domain}, 20 of 100, 1,000 steps", target, sizes
    yield "everyone differs, 150 of 1,000", 0.82, varied | {"budget": 150}
    yield "everyone differs, 50 of 1,000", 0.62, varied | {"budget": 50}
    two_state = {"domain": _random_two_state_arms(), "arms": 1000, "budget": 100}
    yield "random two-state arms, 100 of 1,000", 0.68, two_state


def rows() -> Iterator[str]:
    for name, target, keys in _cases():
        policies = ["opt", "random", "pooled", QUICK_WIQL]
        scenario = parse_scenario(keys | {"trials": 200, "policies": policies})
        run = gather(scenario, partial(run_policy, workers=None))
        pooled, wiql = run.gain_share("pooled"), run.gain_share("wiql")
        assert pooled and wiql
        figures = f" ± {pooled.margin:.3f} (WIQL, k = 50: {wiql.mean:.2f})"
        yield row(name, pooled.mean, "{:.3f}", least=target, remark=figures)
    lists, simulated = closed_loop_shares(people=5000, weeks=40, trials=3)
    remark = f" ({lists:.3f} against {simulated:.3f})"
    name = "weekly lists against the simulator, 1,000 of 5,000, 40 weeks"
    yield row(name, abs(lists - simulated), "{:.3f}", most=0.1, remark=remark)
