"""Do a fitted scenario's intervals cover the truth, over many simulated programmes?"""

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from benchmarks.measuring import row
from benchmarks.simulated_records import STATES, as_csv
from rmab.common.intervals import Estimate
from rmab.comparison.comparison import gather
from rmab.fitting.fit import fit_model
from rmab.model.builtin import builtin_model
from rmab.model.scenario import Scenario, parse_scenario
from rmab.records.example import random_visits
from rmab.records.options import RecordOptions
from rmab.records.read import read
from rmab.simulation.runner import run_policy

SEEDS, WEEKS = range(100, 200), 12  # the interval's constants were set on seeds 0 to 99
_RUN = {"policies": ["pooled", "none"], "trials": 10}


def domain(name: str) -> dict[str, Any]:
    """A built-in one, or "no effect": maternal, where a visit changes nothing."""
    document = builtin_model("maternal" if name == "no effect" else name).document()
    for category in document["categories"] if name == "no effect" else ():
        category["active"] = category["passive"]
    return document


def fitted(name: str, people: int, weeks: int, seed: int) -> Scenario:
    """From one simulated programme that visits a fifth by lot."""
    sizes = {"arms": people, "budget": people // 5, "steps": weeks, "seed": seed}
    history = read(
        as_csv(*random_visits(parse_scenario({"domain": domain(name)} | sizes))),
        RecordOptions(order=STATES),
    ).history
    return fit_model(history).scenario().with_changes(seed=seed, **_RUN)


def gain(scenario: Scenario) -> Estimate:
    found = gather(scenario, run_policy).gain("pooled")
    assert found
    return found


def true_gain(name: str, like: Scenario) -> float:
    """The same scenario, with as much learned at the start, under the true behaviour."""
    assert like.fitted
    true = domain(name) | {"fitted": like.fitted.model_dump(exclude={"refits"})}
    return gain(like.with_changes(domain=true, trials=max(20, 100_000 // like.arms))).mean


def _estimated(name: str, people: int, seed: int) -> Estimate:
    return gain(fitted(name, people, WEEKS, seed))


def rows() -> Iterator[str]:
    for people in (400, 5000):
        for name in ("maternal", "maternal_varied", "no effect"):
            with ProcessPoolExecutor() as pool:
                found = list(pool.map(partial(_estimated, name, people), SEEDS))
            truth, case = true_gain(name, fitted(name, people, WEEKS, 0)), f"{name}, {people:,}"
            covered = float(np.mean([each.low <= truth <= each.high for each in found]))
            centre, half = np.mean([(each.mean, each.margin) for each in found], axis=0)
            remark = f" (true {truth:,.0f}, said {centre:,.0f} ± {half:,.0f} on average)"
            yield row(f"{case}: covers the true gain", covered, "{:.0%}", 0.9, remark=remark)
            if name == "maternal":
                yield row(f"{case}: half-width / gain", half / truth, "{:.2f}", most=0.4)
            if name == "no effect":
                claims = float(np.mean([each.sign > 0 for each in found]))
                yield row(f"{case}: claims a gain", claims, "{:.0%}", most=0.08)
