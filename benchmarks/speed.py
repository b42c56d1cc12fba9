"""The core's speed and memory."""

import contextlib
import io
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks.measuring import best_seconds, in_fresh_process, row, seconds
from benchmarks.plain_wiql import plain_trial
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import parse_scenario
from rmab.simulation.runner import run_policy
from rmab.solvers.whittle import whittle_indices

WORK = parse_scenario({"domain": "maternal", "arms": 5000, "budget": 1000})
PROGRAMME = {"arms": 2_300_000, "budget": 460_000, "trials": 1}
ARM_STEPS = WORK.arms * WORK.steps * WORK.trials
_WIQL, _POOLED = PolicyChoice(name="wiql"), PolicyChoice(name="pooled")


def _floor() -> None:
    rng, draws = np.random.default_rng(0), np.empty((WORK.trials, WORK.arms))
    for _ in range(WORK.steps):
        rng.random(out=draws)


def _usual_work() -> dict[str, float]:
    assert (run_policy(WORK, _WIQL, 2).rewards == run_policy(WORK, _WIQL).rewards).all()
    quick = PolicyChoice.model_validate({"name": "wiql", "exploration_scale": 50})
    works: dict[str, Callable[[], object]] = {
        "floor": _floor,
        "wiql": partial(run_policy, WORK, _WIQL),
        "two cores": partial(run_policy, WORK, _WIQL, 2),
        "quick": partial(run_policy, WORK, quick),
        "pooled": partial(run_policy, WORK, _POOLED),
        "calls": partial(run_policy, WORK.with_changes(domain="maternal_calls"), _POOLED),
    }
    plain = WORK.trials * seconds(partial(plain_trial, WORK))
    return best_seconds(works, rounds=15) | {"plain": plain}


def _timed_run(choice: PolicyChoice, keys: dict[str, Any]) -> float:
    """Seconds for each arm and step."""
    scenario = WORK.with_changes(**keys)
    spent = seconds(partial(run_policy, scenario, choice))
    return spent / (scenario.arms * scenario.steps * scenario.trials)


def _index_speedup() -> float:
    import markovianbandit  # only here, as it changes NumPy's error settings

    rng = np.random.default_rng(0)
    transitions, rewards = rng.dirichlet(np.ones(3), (5000, 2, 3)), rng.random((5000, 2, 3))

    def theirs() -> None:
        for matrices, paid in zip(transitions, rewards, strict=True):
            markovianbandit.restless_bandit_from_P0P1_R0R1(*matrices, *paid).whittle_indices()

    with contextlib.redirect_stdout(io.StringIO()):
        ours = partial(whittle_indices, transitions, rewards)
        times = best_seconds({"theirs": theirs, "ours": ours}, rounds=3)
    return times["theirs"] / times["ours"]


def rows() -> Iterator[str]:
    times, _ = in_fresh_process(_usual_work)
    floor, floors = times["floor"], "{:.1f} × the floor"
    yield row("the floor, for each arm and step", 1e9 * floor / ARM_STEPS, "{:.2f} ns")
    yield row("wiql, one worker", times["wiql"] / floor, floors)
    yield row("wiql, two workers", times["two cores"] / floor, floors)
    yield row("wiql with k = 50, one worker", times["quick"] / floor, floors)
    yield row("pooled, one worker", times["pooled"] / times["wiql"], "{:.1f} × wiql")
    yield row("pooled, two interventions", times["calls"] / times["pooled"], "{:.1f} × one", most=3)
    yield row("the plain per-arm loop", times["plain"] / times["wiql"], "{:.0f} × wiql")
    for choice, megabytes in ((_WIQL, 1000), (_POOLED, 2000)):
        name = choice.name
        cost, peak = in_fresh_process(partial(_timed_run, choice, PROGRAMME))
        growth = cost * ARM_STEPS / times[name]
        yield row(
            f"{name}, 2,300,000 arms: cost per arm-step", growth, "{:.1f} × that at 5,000", most=2.5
        )
        yield row(f"{name}, 2,300,000 arms: peak memory", peak, "{:,.0f} MB", most=megabytes)
        few, many = (
            in_fresh_process(partial(_timed_run, choice, {"trials": n}))[1] for n in (30, 300)
        )
        yield row(f"{name}, ten times the trials: peak memory", many / few, "{:.2f} ×", most=1.2)
    speedup, _ = in_fresh_process(_index_speedup)
    yield row(
        "5,000 exact indices, against markovianbandit-pkg", speedup, "{:.0f} × faster", least=40
    )
