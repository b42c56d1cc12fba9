"""Programmes that follow our lists for half a year, beside those that follow a rule of thumb."""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import rmab
from benchmarks.measuring import in_parallel, row
from benchmarks.worlds import WORLDS, Behaviour, Programme, Rule, after_lots, follow, lottery
from rmab.common.arrays import Array
from rmab.common.intervals import margins

PROGRAMMES, WEEKS_BY_LOT, WEEKS = 8, 4, 26
_TARGETS = {"plain": 1.1, "reach": 1.4}


def our_list(**options: Any) -> Rule:
    """Export the records, and follow `rmab.plan`. By default a tenth is drawn by lot."""
    options = {"lottery": "drawn", "listed": "listed", "random_share": 0.1, **options}

    def rule(programme: Programme) -> tuple[Array, Array]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            table = rmab.plan(programme.records(), programme.budget, **options)
        people, everyone = table["id"].to_numpy(int), np.arange(programme.size)
        return np.isin(everyone, people), np.isin(everyone, people[table["by_lot"] == "yes"])

    return rule


def _by_hand(name: str, programme: Programme) -> tuple[Array, Array]:
    """A manager's rule, worked out apart from rmab. It knows who is present, and draws no lots."""
    now = before = np.ones(programme.size)
    for reading in (*(week.reading for week in programme.weeks), programme.reading):
        now, before = np.where(np.isnan(reading), now, reading), now
    last_listed = np.max([at * week.listed for at, week in enumerate(programme.weeks, 1)], axis=0)
    scores = {"slipped": 3 * (now < before) - now, "rota": -last_listed, "worst off": -now}
    return programme.highest(scores[name], programme.budget), np.zeros(programme.size, dtype=bool)


RULES: dict[str, Rule] = {"lottery": lottery} | {
    name: partial(_by_hand, name) for name in ("worst off", "rota", "slipped")
}


def gains(world: str | Behaviour, seed: int, people: int = 600, **options: Any) -> dict[str, float]:
    """The weekly gain under each rule of thumb, and under the list, on the same luck."""
    programme = after_lots(world, seed, people, WEEKS_BY_LOT + 1)
    rules = RULES | {"list": our_list(**options)}
    return {name: follow(programme, rule, WEEKS)[0] for name, rule in rules.items()}


def _compared(world: str, people: int, seed: int) -> dict[str, float]:
    pooled = gains(world, seed, people, policy="pooled", listed=None, lottery=None)["list"]
    return gains(world, seed, people) | {"Pooled alone": pooled}


def rows() -> Iterator[str]:
    for world, people in (*((name, 600) for name in WORLDS), ("mixed", 200), ("mixed", 3000)):
        found = in_parallel(partial(_compared, world, people), range(PROGRAMMES))
        each = {name: np.array([one[name] for one in found]) for name in found[0]}
        best = max((each[name] for name in RULES), key=np.mean)
        ratio = each["list"].mean() / best.mean()
        margin = margins(each["list"] - ratio * best) / best.mean()
        means = ", ".join(f"{name} {values.mean():.0f}" for name, values in each.items())
        title = f"{world}, {people:,} people: the list against the best rule"
        least = _TARGETS.get(world, 0.95)
        yield row(title, ratio, "{:.2f} ×", least, remark=f" ± {margin:.2f} ({means})")
    made = in_parallel(_visits_made, range(PROGRAMMES))
    yield row("reach: listed visits that take place, of 120", float(np.mean(made)), "{:.0f}", 100)


def _visits_made(seed: int) -> float:
    weeks = follow(after_lots("reach", seed, weeks=WEEKS_BY_LOT + 1), our_list(), WEEKS)[1].weeks
    return float(np.mean([week.visited.sum() for week in weeks[-WEEKS:]]))
