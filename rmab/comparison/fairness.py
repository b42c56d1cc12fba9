"""Who gets least where only the total counts, and what a floor for each category costs."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.common.intervals import Estimate, difference
from rmab.comparison.comparison import Source
from rmab.comparison.measures import measured
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES
from rmab.simulation.outcome import Outcome

USUAL_FLOOR = 0.5


def floor_runs(scenario: Scenario, choice: PolicyChoice) -> list[Scenario]:
    """The scenario without a floor and with one, or nothing if a floor cannot bind."""
    categories = np.count_nonzero(scenario.shares) + bool(scenario.shifts)
    if categories < 2 or not scenario.budget or not POLICIES[choice.name].intervenes:
        return []
    floors = (0.0, scenario.fair_share or USUAL_FLOOR)
    return [scenario.with_changes(fair_share=floor, policies=[choice]) for floor in floors]


@dataclass(frozen=True)
class FloorCost:
    """What a floor does for the group that gets least. Pairs are without it, and with it."""

    floor: float
    group: str
    people: float  # its share of everyone
    spending: tuple[float, float]  # its share of all that is spent
    never_picked: tuple[float, float]
    cost: Estimate  # in the scenario's outcome

    @classmethod
    def of(cls, runs: list[Scenario], source: Source) -> "FloorCost | None":
        """Compare the two `floor_runs`. Return None while runs are still needed."""
        free, fair = (source(run, run.policies[0]) for run in runs)
        if not (free and fair):
            return None
        scenario = runs[1]
        costs = np.array(scenario.model.payoff.costs)
        people = _shares(free.decisions.sum(axis=(1, 2)))
        before, after = (_shares(each.decisions.sum(axis=1) @ costs) for each in (free, fair))
        for_each = np.divide(before, people, out=np.full(len(people), np.inf), where=people > 0)
        least = int(for_each.argmin())
        return cls(
            scenario.fair_share,
            free.groups[least],
            people[least],
            (before[least], after[least]),
            (_never_picked(free, least), _never_picked(fair, least)),
            difference(*(measured(scenario.measure, scenario, each) for each in (free, fair))),
        )

    @property
    def below_floor(self) -> bool:
        return self.spending[0] < self.floor * self.people


def _shares(amounts: Array) -> Array:
    return np.asarray(amounts / max(1, amounts.sum()))


def _never_picked(outcome: Outcome, group: int) -> float:
    return float(_shares(outcome.visit_counts[group])[0])
