"""Outcome against budget, and the gain from each further visit."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import cast

import pandas as pd

from rmab.budgets.split import Split
from rmab.common.errors import InputError
from rmab.common.intervals import Samples, difference, estimate
from rmab.comparison.comparison import Comparison, Source, gather
from rmab.model.parts import Measure, PolicyChoice
from rmab.model.scenario import Scenario
from rmab.simulation.outcome import Outcome

POINTS = 10
_MULTIPLES = (0.25, 0.5, 0.75, 1, 1.5, 2, 3)


def at_budget(scenario: Scenario, budget: int) -> Scenario:
    """The scenario with another budget. At 0, the priority group gets no visits either."""
    return scenario.with_changes(
        budget=budget, priority_share=scenario.priority_share if budget else 0.0
    )


def budget_grid(scenario: Scenario, largest: int) -> list[int]:
    """Budgets from 0 to `largest`, closest together near the scenario's own."""
    least = scenario.least_budget
    largest = max(largest, least)
    near = (round(scenario.budget * multiple) for multiple in _MULTIPLES)
    grid = sorted({least, largest, *(budget for budget in near if least < budget < largest)})
    while len({0, *grid}) < POINTS and len(grid) <= largest - least:
        low, high = max(pairwise(grid), key=lambda gap: gap[1] - gap[0])
        grid = sorted([*grid, (low + high) // 2])
    return sorted({0, *grid})


@dataclass(frozen=True)
class Sweep:
    scenario: Scenario
    points: dict[int, Comparison]

    @classmethod
    def over(cls, scenario: Scenario, budgets: Iterable[int], source: Source) -> "Sweep":
        points = {budget: gather(at_budget(scenario, budget), source) for budget in budgets}
        return cls(scenario, dict(sorted(points.items())))

    def refined(self, choice: PolicyChoice, budget: int, source: Source) -> "Sweep":
        """A copy with one more budget, run for one policy."""
        point = gather(at_budget(self.scenario, budget).with_changes(policies=[choice]), source)
        return Sweep(self.scenario, dict(sorted((self.points | {budget: point}).items())))

    @property
    def complete(self) -> bool:
        return all(point.complete for point in self.points.values())

    def samples(self, label: str, measure: Measure) -> dict[int, Samples]:
        """A policy's outcome at each budget that has finished."""
        return {
            budget: point.samples(label, measure)
            for budget, point in self.points.items()
            if label in point.outcomes
        }

    def curves(self, measure: Measure) -> pd.DataFrame:
        rows = []
        for label in (choice.shown_as for choice in self.scenario.policies):
            for budget, samples in self.samples(label, measure).items():
                found = estimate(samples)
                rows.append((label, budget, found.mean, found.low, found.high))
        return pd.DataFrame(rows, columns=["policy", "budget", "outcome", "ci_low", "ci_high"])

    def marginal_gains(self, label: str, measure: Measure) -> pd.DataFrame:
        rows = []
        for (low, before), (high, after) in pairwise(self.samples(label, measure).items()):
            gain = difference(after / (high - low), before / (high - low))
            rows.append((low, high, gain.mean, gain.low, gain.high))
        return pd.DataFrame(rows, columns=["from", "to", "gain_per_visit", "ci_low", "ci_high"])


def at_budgets(scenario: Scenario, budgets: Iterable[object]) -> list[Scenario]:
    """The scenario at each budget that a user typed. Errors name the field `budgets`."""
    try:
        if points := [at_budget(scenario, cast(int, budget)) for budget in budgets]:
            return points
    except InputError as error:
        message = error.messages[0]
        raise InputError(
            message.labelled(message.field if message.text[0].islower() else None), "budgets"
        ) from None
    raise InputError("needs at least one number.", "budgets")


def split_points(scenario: Scenario, grid: Iterable[int], choice: PolicyChoice) -> list[Scenario]:
    """The budgets that leave something to split, under one policy."""
    return [at_budget(scenario.with_changes(policies=[choice]), m) for m in grid if m]


def _summary(point: Scenario, source: Source) -> pd.DataFrame:
    comparison = gather(point, source)
    if not point.model.payoff.several:
        return comparison.summary()

    def run_once(scenario: Scenario, choice: PolicyChoice) -> Outcome | None:
        done = scenario is point
        return comparison.outcomes[choice.shown_as] if done else source(scenario, choice)

    splits = (Split.of([point], choice, "reward", run_once) for choice in point.policies)
    rows = [split.by_intervention() for split in splits if split]
    return comparison.summary().join(pd.concat(rows, ignore_index=True))


def summaries(points: list[Scenario], source: Source) -> pd.DataFrame:
    tables = {point.budget: _summary(point, source) for point in points}
    return pd.concat(tables, names=["budget"]).reset_index("budget").reset_index(drop=True)
