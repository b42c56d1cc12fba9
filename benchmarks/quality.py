"""Gain shares of `pooled`, with one configuration everywhere."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks.closed_loop import closed_loop_shares
from benchmarks.measuring import row
from rmab.common.arrays import Array
from rmab.common.intervals import Estimate
from rmab.comparison.comparison import gather
from rmab.model.scenario import parse_scenario
from rmab.planning.options import Learner
from rmab.policies.wiql import QUICK_WIQL
from rmab.simulation.runner import run_policy

_LISTS: tuple[Learner, ...] = ("auto", "pooled")
_FOR_MEMORY = (
    ("maternal", 1000, 200),
    ("maternal_varied", 1000, 150),
    ("maternal_calls", 1000, 300),
    ("mentoring", 100, 20),
)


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


def _weak_effect() -> dict[str, Any]:
    def rows(good: Array) -> list[list[float]]:
        return list(np.stack([1 - good, good], axis=-1).tolist())

    return {
        "states": ["bad", "good"],
        "rewards": {"passive": [0, 1], "active": [0, 1]},
        "categories": [
            {"name": str(at), "passive": rows(good), "active": rows(1.1 * good)}
            for at, good in enumerate(np.array([[0.269, 0.828], [0.234, 0.666]]))
        ],
    }


def _cases() -> Iterator[tuple[str, float | None, dict[str, Any]]]:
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
    hard = {"arms": 1000, "budget": 100}
    yield "weak effect, 100 of 1,000", None, hard | {"domain": _weak_effect()}
    quick = {"pPS_A": 0.75, "pPS_C": 0.25, "pPL_A": 0.75, "slip": 0.5, "recovery": 0.4}
    yield (
        "quick maternal, 100 of 1,000",
        None,
        hard | {"domain": "maternal", "probabilities": quick},
    )
    for accuracy, least in ((1 / 3, 0.84), (0.8, 0.90), (1.0, 0.95)):
        told = mothers | {"budget": 500, "trait_accuracy": accuracy}
        yield f"maternal, 500 of 5,000, an answer that is {accuracy:.0%} right", least, told
    for budget, least in ((100, 0.78), (300, 0.88), (600, 0.93)):
        calls = {"domain": "maternal_calls", "arms": 1000, "budget": budget}
        yield f"calls and visits, {budget} to spend on 1,000", least, calls


def _share(keys: dict[str, Any], policy: object, trials: int) -> Estimate:
    scenario = parse_scenario(keys | {"trials": trials, "policies": [policy, "opt", "random"]})
    share = gather(scenario, partial(run_policy, workers=None)).gain_share(
        scenario.policies[0].name
    )
    assert share
    return share


def rows() -> Iterator[str]:
    for name, target, keys in _cases():
        # Equal work for each case, near enough: 200 trials of 1,000 people over 80 steps.
        trials = min(200, 16_000_000 // (keys["arms"] * keys.get("steps", 80)))
        pooled, rivals = _share(keys, "pooled", trials), ""
        if keys["domain"] != "maternal_calls" and "trait_accuracy" not in keys:
            wiql = _share(keys, QUICK_WIQL, trials // 4).mean
            thompson = _share(keys, "thompson", max(4, trials // 20)).mean
            rivals = f" (WIQL, k = 50: {wiql:.2f}; Thompson: {thompson:.2f})"
        figures = f" ± {pooled.margin:.3f}{rivals}"
        yield row(name, pooled.mean, "{:.3f}", least=target, remark=figures)


def list_rows() -> Iterator[str]:
    """The default list, and the learner with a memory, where people obey the model."""
    (default, simulated), (pooled, _) = (closed_loop_shares(5000, 40, 3, each) for each in _LISTS)
    remark = f" ({default:.3f} against {pooled:.3f}; Pooled in the simulator {simulated:.3f})"
    name = "weekly lists, 1,000 of 5,000 for 40 weeks: the default less Pooled"
    yield row(name, default - pooled, "{:+.3f}", least=-0.02, remark=remark)
    for domain, arms, budget in _FOR_MEMORY:
        keys = {"domain": domain, "arms": arms, "budget": budget}
        memory, rival = (_share(keys, name, 10) for name in ("memory", "pooled"))
        remark = f" ± {memory.margin:.2f} (Pooled: {rival.mean:.2f})"
        yield row(f"Memory: {domain}, {budget} for {arms:,}", memory.mean, "{:.2f}", remark=remark)
