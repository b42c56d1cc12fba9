"""How a policy splits each budget among several interventions, beside each of them alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.intervals import Estimate, Samples, difference, doubt_margins, estimate
from rmab.comparison.comparison import Source
from rmab.comparison.measures import measured
from rmab.model.edits import with_only
from rmab.model.parts import Measure, PolicyChoice
from rmab.model.scenario import Scenario
from rmab.simulation.outcome import Outcome


def _each_alone(points: Sequence[Scenario]) -> list[dict[str, Scenario]]:
    """For each point, a scenario for each intervention that the priority group can all get."""
    names = points[0].model.payoff.actions[1:]
    singles = {name: with_only(points[0], at) for at, name in enumerate(names, 1)}
    return [
        {
            name: single.with_changes(
                budget=min(point.budget, single.most_budget), priority_share=point.priority_share
            )
            for name, single in singles.items()
            if point.priority_size * single.model.payoff.cheapest <= point.budget
        }
        for point in points
    ]


def runs_alone(points: Sequence[Scenario]) -> list[Scenario]:
    """What a split needs beyond the points themselves, which differ only in their budgets."""
    if not points[0].model.payoff.several:
        return []
    return [run for runs in _each_alone(points) for run in runs.values()]


@dataclass(frozen=True)
class Mix:
    """How one budget is spent. Arrays are by intervention."""

    budget: int
    counts: Array  # in an average step
    doubt: Array | None  # their margins, on a fitted model
    shares: Array  # of the budget
    together: Samples
    alone: dict[str, Samples]

    @classmethod
    def of(
        cls, point: Scenario, outcome: Outcome, alone: dict[str, Samples], measure: Measure
    ) -> "Mix":
        counts, doubt = outcome.decisions.sum(axis=(0, 1))[1:] / outcome.rewards.size, None
        if outcome.refits:
            doubt = doubt_margins(outcome.refits.decisions.sum(axis=(1, 2))[:, 1:] / point.steps)
        shares = counts * point.model.payoff.costs[1:] / max(1, point.budget)
        return cls(point.budget, counts, doubt, shares, measured(measure, point, outcome), alone)

    @property
    def unspent(self) -> float:
        return max(0.0, round(1 - float(self.shares.sum()), 9))

    @property
    def best_alone(self) -> str:
        return max(self.alone, key=lambda name: self.alone[name].mean())

    @property
    def lead(self) -> Estimate:
        return difference(self.together, self.alone[self.best_alone])


@dataclass(frozen=True)
class Split:
    names: tuple[str, ...]  # of the interventions
    mixes: list[Mix]

    @classmethod
    def of(
        cls, points: Sequence[Scenario], choice: PolicyChoice, measure: Measure, source: Source
    ) -> "Split | None":
        """Split each point's budget. Return None while runs are still needed."""
        mixes = []
        for point, singles in zip(points, _each_alone(points), strict=True):
            alone = {
                name: measured(measure, single, found)
                for name, single in singles.items()
                if (found := source(single, choice))
            }
            if (outcome := source(point, choice)) and len(alone) == len(singles):
                mixes.append(Mix.of(point, outcome, alone, measure))
        names = points[0].model.payoff.actions[1:]
        return cls(names, mixes) if len(mixes) == len(points) else None

    def nearest(self, budget: int) -> Mix:
        return min(self.mixes, key=lambda mix: abs(mix.budget - budget))

    def by_intervention(self) -> pd.DataFrame:
        """Each intervention's count, share and outcome alone, with one row for each budget."""
        rows = []
        for mix in self.mixes:
            row = {f"per_step_{n}": x for n, x in zip(self.names, mix.counts, strict=True)}
            row |= {f"share_{n}": x for n, x in zip(self.names, mix.shares, strict=True)}
            for name in self.names:
                found = estimate(mix.alone[name]) if name in mix.alone else Estimate(np.nan, np.nan)
                ends = {"only": found.mean, "ci_low_only": found.low, "ci_high_only": found.high}
                row |= {f"{key}_{name}": value for key, value in ends.items()}
            rows.append(row)
        return pd.DataFrame(rows)

    def table(self) -> pd.DataFrame:
        rows = [
            (mix.budget, (found := estimate(mix.together)).mean, found.low, found.high)
            for mix in self.mixes
        ]
        together = pd.DataFrame(rows, columns=["budget", "outcome", "ci_low", "ci_high"])
        return together.join(self.by_intervention())
