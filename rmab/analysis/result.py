"""The library's front door: a scenario in, DataFrames out."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import pandas as pd

from rmab.analysis import coverage, learned
from rmab.analysis.comparison import Comparison, gather
from rmab.model.errors import InputError, quoted
from rmab.simulation.loading import ScenarioSource, load_scenario
from rmab.simulation.runner import run_policy
from rmab.solvers.ceiling import ceiling


class Result:
    """What `simulate` returns. docs/library.md lists each table's columns."""

    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison

    @property
    def scenario(self) -> dict[str, Any]:
        """The scenario that was run, as a scenario file would hold it."""
        return self._comparison.scenario.document()

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row for each policy: the mean total reward per step, and how it compares."""
        return self._comparison.summary()

    @cached_property
    def curves(self) -> pd.DataFrame:
        """The total reward at each step, with its 95% interval."""
        return self._comparison.curves()

    @cached_property
    def states(self) -> pd.DataFrame:
        """The share of people in each state at each step."""
        return self._by_policy(coverage.state_shares)

    @cached_property
    def visits(self) -> pd.DataFrame:
        """Who gets the visits, by category and state."""
        return self._by_policy(coverage.visits_by_state)

    @cached_property
    def left_out(self) -> pd.DataFrame:
        """The spread of visits per person, and the share never visited, by category."""
        return self._by_policy(coverage.left_out)

    @cached_property
    def indices(self) -> pd.DataFrame:
        """Each learner's index over time beside the exact one, by category and state."""
        return learned.over_time(self._comparison)

    @cached_property
    def ceiling(self) -> float | None:
        """The mean reward per step that no policy beats, or None where it is not computed."""
        return ceiling(self._comparison.scenario).mean

    def _by_policy(self, table: Callable[[Comparison, str], pd.DataFrame]) -> pd.DataFrame:
        tables = [table(self._comparison, label) for label in self._comparison.outcomes]
        return pd.concat(tables, ignore_index=True)

    def __repr__(self) -> str:
        return self.summary.to_string(index=False)

    def _repr_html_(self) -> str:
        return self.summary.to_html(index=False)


def simulate(scenario: ScenarioSource, *, workers: int | None = None) -> Result:
    """Run a scenario, given as a dictionary or the path of a JSON file. Raises InputError.

    `workers` is how many cores to use; by default all. It never changes the result.
    """
    if workers is not None and not (isinstance(workers, int) and workers >= 1):
        raise InputError(f"workers must be a whole number, at least 1, but is {quoted(workers)}.")
    checked = load_scenario(scenario)
    return Result(gather(checked, lambda each, choice: run_policy(each, choice, workers)))
