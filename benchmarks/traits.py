"""What traits add to the lists, or take from them, in a simulated programme that follows them."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from benchmarks.control import history_of
from benchmarks.measuring import row
from rmab.common.arrays import Array
from rmab.common.intervals import margins
from rmab.comparison.comparison import gather
from rmab.model.scenario import Scenario, parse_scenario
from rmab.planning.options import ListOptions
from rmab.planning.scores import learned_indices
from rmab.planning.visit_list import visit_list
from rmab.records.panel.details import Detail
from rmab.simulation.runner import run_policy
from rmab.simulation.truth import Truth
from rmab.simulation.world import World

Columns = Callable[[Array, np.random.Generator], dict[str, Array]]  # from people's true categories


def no_columns(category: Array, rng: np.random.Generator) -> dict[str, Array]:
    return {}


def ten_useless(category: Array, rng: np.random.Generator) -> dict[str, Array]:
    choices = (2, 2, 3, 3, 4, 5, 8, 20, 50)
    labels = {
        f"label {at}": np.char.add("v", rng.integers(count, size=len(category)).astype(str))
        for at, count in enumerate(choices)
    }
    return labels | {"age": rng.integers(16, 45, len(category))}


def one_each(category: Array, rng: np.random.Generator) -> dict[str, Array]:
    order = rng.permutation(len(category))
    return {"name": np.char.add("p", order.astype(str)), "phone": 9_000_000 + order}


def telling(category: Array, rng: np.random.Generator) -> dict[str, Array]:
    """It names the category four times in five."""
    slip = rng.integers(1, 3, len(category)) * (rng.random(len(category)) >= 0.8)
    return {"answer": np.array(["a", "b", "c"])[(category + slip) % 3]}


def as_details(columns: dict[str, Array]) -> dict[str, Detail]:
    texts = {name: values.astype(str).astype(object) for name, values in columns.items()}
    return {name: Detail(values, values, decimal_comma=False) for name, values in texts.items()}


def _reward(scenario: Scenario, columns: Columns) -> float:
    world = World(Truth(scenario), block=0, trials=1)
    details = as_details(columns(world.categories[0], np.random.default_rng(scenario.seed)))
    states, visits = np.zeros((2, scenario.steps, scenario.arms), dtype=np.int8)
    total = 0.0
    for week in range(scenario.steps):
        states[week] = world.states[0]
        history = replace(history_of(states[: week + 1], visits[: week + 1]), details=details)
        valuation = learned_indices(history, "auto", week, list(details))
        options = ListOptions(budget=scenario.budget, seed=week)
        visits[week, visit_list(history, valuation, options).chosen] = 1
        total += float(world.advance(visits[None, week]).reward.sum())
    return total / scenario.steps


def gain_shares(people: int, weeks: int, trials: int, *kinds: Columns) -> Array:
    """[trial, kind], on the same draws, with a tenth visited each week."""
    sizes = {"arms": people, "budget": people // 10, "steps": weeks, "trials": 1}
    shares = []
    for seed in range(trials):
        keys = {"domain": "maternal", "seed": seed, "policies": ["opt", "random"]}
        scenario = parse_scenario(sizes | keys)
        opt, random = (means.mean() for means in gather(scenario, run_policy).means.values())
        shares.append([(_reward(scenario, kind) - random) / (opt - random) for kind in kinds])
    return np.array(shares)


def rows() -> Iterator[str]:
    cases = (
        ("ten useless columns", ten_useless, -0.02),
        ("a name and a phone for each person", one_each, -0.02),
        ("an answer that is right four times in five", telling, 0.02),
    )
    plain, *others = gain_shares(1000, 30, 6, no_columns, *(case[1] for case in cases)).T
    yield row("the lists' gain share with no trait, 1,000 × 30", plain.mean(), "{:.3f}")
    for (name, _, least), shares in zip(cases, others, strict=True):
        remark = f" ± {margins(shares - plain):.3f}"
        yield row(f"change with {name}", (shares - plain).mean(), "{:+.3f}", least, remark=remark)
