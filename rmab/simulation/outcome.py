"""What one policy's run leaves behind: running sums, never a history of every arm."""

import numpy as np

from rmab.model.arrays import Array
from rmab.model.scenario import Scenario
from rmab.simulation.crew import Crew
from rmab.simulation.index_trace import IndexTrace
from rmab.simulation.loop import Step
from rmab.simulation.world import World


class Outcome:
    """Filled in step by step. Sums over trials are whole numbers, so their order cannot matter."""

    def __init__(self, scenario: Scenario, groups: tuple[str, ...], crew: Crew) -> None:
        trials, steps, states = scenario.trials, scenario.steps, len(scenario.model.states)
        self.groups = groups
        self.complete = False
        self.rewards = crew.zeros((trials, steps), np.float64)
        self.steps_done = crew.zeros((trials,))
        self.visits_made = crew.zeros((trials,))
        # These two count the state that pays, so they agree with the reward.
        self.time_in_state = crew.zeros((trials, states))
        self.occupancy = crew.zeros((steps, states))
        self.decisions = crew.zeros((len(groups), states, 2))  # [group, state, action]
        self.visit_counts = crew.zeros((len(groups), steps + 1))  # [group, visits received]
        self.trace: IndexTrace | None = None

    def curves(self) -> Array:
        """Rewards [trial, step] so far: of the trials that have gone furthest."""
        done = self.steps_done.copy()
        return np.asarray(self.rewards[done == done.max(), : done.max()])

    @property
    def nbytes(self) -> int:
        holders = (self, self.trace) if self.trace else (self,)
        values = (value for holder in holders for value in vars(holder).values())
        return sum(value.nbytes for value in values if isinstance(value, np.ndarray))


class Tally:
    """Adds one block of trials to an outcome."""

    def __init__(self, outcome: Outcome, world: World, trials: slice, crew: Crew) -> None:
        self._outcome, self._world, self._trials, self._lock = outcome, world, trials, crew.lock
        self._payoff = world.scenario.model.payoff
        shape = (world.shape[0], len(outcome.groups), *self._payoff.by_move.shape)
        self._visits = np.zeros(world.shape, dtype=np.min_scalar_type(world.scenario.steps))
        self._moves = np.zeros(shape, dtype=np.int64)  # [trial, group, state, action, next]
        self._regroup(world.categories)

    def _regroup(self, categories: Array) -> None:
        self._categories = categories
        trial = np.arange(len(categories))[:, None]
        cell = trial * len(self._outcome.groups) + self._world.truth.groups.of_category[categories]
        narrowest = np.min_scalar_type(self._moves.size)
        self._first_bin = (cell.ravel() * self._payoff.by_move.size).astype(narrowest)

    def add(self, step: Step) -> None:
        if step.categories is not self._categories:
            self._regroup(step.categories)
        seen = step.seen
        bins = seen.of(self._first_bin) + seen.cells(self._payoff.states)
        counts = np.bincount(bins, minlength=self._moves.size).reshape(self._moves.shape)
        self._moves += counts
        self._visits += step.picked.view(np.uint8)
        paying = "tgsan->tan" if self._payoff.timing == "next" else "tgsan->tas"
        paid = np.einsum(paying, counts)
        in_state = paid.sum(axis=1)

        outcome, trials, at = self._outcome, self._trials, step.seen.step - 1
        outcome.rewards[trials, at] = (paid * self._payoff.rewards).sum(axis=(1, 2))
        outcome.time_in_state[trials] += in_state
        with self._lock:
            outcome.occupancy[at] += in_state.sum(axis=0)
        outcome.steps_done[trials] = at + 1

    def finish(self) -> None:
        outcome, world = self._outcome, self._world
        outcome.visits_made[self._trials] = self._visits.sum(axis=1)
        shape = outcome.visit_counts.shape
        bins = world.truth.groups.of_category[world.first_categories] * shape[1] + self._visits
        counts = np.bincount(bins.ravel(), minlength=outcome.visit_counts.size)
        with self._lock:
            outcome.visit_counts += counts.reshape(shape)
            outcome.decisions += np.einsum("tgsan->gsa", self._moves)
