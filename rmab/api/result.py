"""A simulation's tables, as the library gives them."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import pandas as pd

from rmab.budgets.text.notes import result_notes, scenario_notes
from rmab.comparison import coverage, learned
from rmab.comparison.by_clock import learned_by_clock
from rmab.comparison.comparison import Comparison
from rmab.solvers.ceiling import Ceiling, ceiling


class Result:
    """What `simulate` returns. docs/library.md lists each table's columns."""

    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._ceiling: Ceiling | None = None

    @property
    def scenario(self) -> dict[str, Any]:
        """The scenario that was run, as a scenario file would hold it."""
        return self._comparison.scenario.document()

    @cached_property
    def notes(self) -> list[str]:
        """What `rmab run` says beside its table, warnings included."""
        notes = [*scenario_notes(self._comparison.scenario), *result_notes(self._comparison)]
        return [note.text for note in notes]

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
        """Each learner's index over time beside the exact one, by category and state.

        With `on_contact` or a `stay`, it is the last index, along that clock.
        """
        if self._comparison.scenario.has_clock:
            return learned_by_clock(self._comparison)
        return learned.over_time(self._comparison)

    @property
    def ceiling(self) -> float | None:
        """The mean reward per step that no policy which spends the budget beats, if computed."""
        if self._ceiling is None or self._ceiling.timed_out:
            self._ceiling = ceiling(self._comparison.scenario)
        return self._ceiling.mean

    def _by_policy(self, table: Callable[[Comparison, str], pd.DataFrame]) -> pd.DataFrame:
        tables = [table(self._comparison, label) for label in self._comparison.outcomes]
        return pd.concat(tables, ignore_index=True)

    def __repr__(self) -> str:
        return self.summary.to_string(index=False)

    def _repr_html_(self) -> str:
        return self.summary.to_html(index=False)
