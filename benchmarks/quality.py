"""Gain shares of `pooled`, with one configuration everywhere."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks.closed_loop import closed_loop_shares
from benchmarks.measuring import row
from benchmarks.models import TWO_STATE_MODELS, ladder, random_two_state_arms
from rmab.common.intervals import Estimate, estimate
from rmab.comparison.comparison import gather
from rmab.model.scenario import parse_scenario
from rmab.planning.options import Learner
from rmab.policies.wiql import QUICK_WIQL
from rmab.simulation.loading import with_able_policies
from rmab.simulation.runner import run_policy
from rmab.solvers.ceiling import ceiling

_LISTS: tuple[Learner, ...] = ("auto", "pooled")
_FOR_MEMORY = (
    ("maternal", 1000, 200),
    ("maternal_varied", 1000, 150),
    ("maternal_calls", 1000, 300),
    ("mentoring", 100, 20),
)
_PLANNED = (
    ("three", 400, None),
    ("conveyor", 500, None),
    ("maternal", 100, None),
    ("adherence", 100, None),
    ("maternal", 50, 10),
    ("maternal", 50, 20),
)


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
    two_state = {"domain": random_two_state_arms(), "arms": 1000, "budget": 100}
    yield "random two-state arms, 100 of 1,000", 0.68, two_state
    hard = {"arms": 1000, "budget": 100}
    yield "weak effect, 100 of 1,000", None, hard | {"domain": TWO_STATE_MODELS["weak effect"]}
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


def _wider_cases() -> Iterator[tuple[str, float | None, dict[str, Any]]]:
    tenth, unseen = {"arms": 1000, "budget": 100}, {"observed": "on_contact"}
    yield "adherence, 100 of 1,000", 0.25, tenth | {"domain": "adherence"}
    yield "patrols, 100 of 1,000", 0.0, tenth | {"domain": "patrols"}
    others = TWO_STATE_MODELS | {
        "random two-state arms": random_two_state_arms(),
        "maternal": "maternal",
    }
    for name, domain in others.items():
        yield f"on contact: {name}, 100 of 1,000", None, tenth | unseen | {"domain": domain}
    for stay, least in ((10, 0.544), (20, 0.573)):
        keys = {"domain": "maternal", "arms": 1000, "budget": 50, "stay": stay}
        yield f"maternal, a stay of {stay}, 50 of 1,000", least, keys
    yield (
        "calls and visits, a stay of 10, 100 for 1,000",
        None,
        tenth | {"domain": "maternal_calls", "stay": 10},
    )
    yield "adherence, a stay of 26, 100 of 1,000", None, tenth | {"domain": "adherence", "stay": 26}
    yield "ladder, 100 of 1,000", 0.45, tenth | {"domain": "ladder"}
    usual = ((0.85, 0.55, 0.38), 0.35, 0.55)
    unshared = ladder(24, *usual) | {"ordered": False}
    yield "the same, not declared ordered", None, tenth | {"domain": unshared}
    for levels, rates in (
        (12, usual),
        (40, usual),
        (16, ((0.75, 0.5, 0.33), 0.3, 0.5)),
        (30, ((0.9, 0.6, 0.42), 0.4, 0.7)),
    ):
        name = f"a ladder of {levels}{'' if rates == usual else ', with other rates'}"
        yield name, 0.45, tenth | {"domain": ladder(levels, *rates)}
    for domain in ("machines", "sensors"):
        yield f"{domain}, 30 of 300", None, {"domain": domain, "arms": 300, "budget": 30}


def wider_rows() -> Iterator[str]:
    """Pooled on the wider models, and the planners against the ceiling."""
    for name, target, keys in _wider_cases():
        trials = 20 if len(parse_scenario(keys).model.states) > 5 else 100
        pooled = _share(keys, "pooled", trials)
        yield row(name, pooled.mean, "{:.3f}", least=target, remark=f" ± {pooled.margin:.3f}")
    for domain, budget, stay in _PLANNED:
        keys = {"domain": domain, "arms": 1000, "budget": budget, "stay": stay, "trials": 100}
        scenario = with_able_policies(
            parse_scenario(keys | {"policies": ["opt", "lp", "pooled", "random"]})
        )
        means = {
            c.name: estimate(run_policy(scenario, c, None).rewards.mean(axis=1))
            for c in scenario.policies
            if c.name != "pooled" or not scenario.has_clock
        }
        remark = ", ".join(
            f"{name} {each.mean:.2f} ± {each.margin:.2f}" for name, each in means.items()
        )
        title = f"{domain}, {budget} of 1,000{f', a stay of {stay}' if stay else ''}: the ceiling"
        yield row(title, ceiling(scenario).mean or np.nan, "{:.2f}", remark=f" ({remark})")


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
