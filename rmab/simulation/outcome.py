"""What one policy's run leaves behind: running sums, never a history of every arm."""

import numpy as np

from rmab.common.arrays import Array
from rmab.model.parts import Measure
from rmab.simulation.index_trace import ClockTrace, IndexTrace
from rmab.simulation.loop import Step
from rmab.simulation.truth import RefitTruth, Truth
from rmab.simulation.workers import Workers
from rmab.simulation.world import World


class Outcome:
    """A run's results so far. Sums over trials are whole numbers, so their order cannot matter."""

    def __init__(self, truth: Truth, workers: Workers) -> None:
        scenario, groups = truth.scenario, truth.groups.names
        self.groups, self.by_trial = groups, isinstance(truth, RefitTruth)
        trials = scenario.refits if self.by_trial else scenario.trials
        steps, states = scenario.steps, len(scenario.model.states)
        actions = len(scenario.model.payoff.actions)
        self.complete = False
        self.rewards = workers.zeros((trials, steps), np.float64)
        # These two and `occupancy` count the state that pays, so they agree with the reward.
        self.engaged = workers.zeros((trials, steps), np.int32)
        self.best = workers.zeros((trials, steps), np.int32)
        self.steps_done = workers.zeros((trials,))
        self.spent = workers.zeros((trials,))
        # Until the run is complete, each worker has its own sums, along a first axis.
        # Each refit has its own for good, as their spread is the doubt.
        parts = trials if self.by_trial else workers.count
        self.occupancy = workers.zeros((parts, steps, states))
        self.decisions = workers.zeros((parts, len(groups), states, actions))  # by action
        self.visit_counts = workers.zeros((parts, len(groups), steps + 1))  # by number
        self.trace: IndexTrace | None = None
        self.clock_trace: ClockTrace | None = None  # in the trace's place
        self.refits: Outcome | None = None  # one trial under each refit of a fitted model

    def restart(self, part: int | slice) -> None:
        self.occupancy[part] = self.decisions[part] = self.visit_counts[part] = 0

    def finish(self) -> None:
        sums = (each.sum(axis=0) for each in (self.occupancy, self.decisions, self.visit_counts))
        self.occupancy, self.decisions, self.visit_counts = sums
        self.complete = True

    def by_step(self, measure: Measure) -> Array:
        """[trial, step]: the reward, or the people out of the worst state, or in the best."""
        return {"reward": self.rewards, "engaged": self.engaged, "best": self.best}[measure]

    def curves(self, measure: Measure = "reward") -> Array:
        """The measure by [trial, step] so far, in the trials that have gone furthest."""
        done = self.steps_done.copy()
        return np.asarray(self.by_step(measure)[done == done.max(), : done.max()])

    @property
    def nbytes(self) -> int:
        sized = np.ndarray | Outcome | IndexTrace | ClockTrace
        return sum(value.nbytes for value in vars(self).values() if isinstance(value, sized))


class Tally:
    """Adds one block of trials to an outcome."""

    def __init__(self, outcome: Outcome, world: World, trials: slice, worker: int) -> None:
        self._outcome, self._world, self._trials, self._worker = outcome, world, trials, worker
        if outcome.by_trial:
            outcome.restart(trials)
        self._payoff = world.scenario.model.payoff
        self._counted = np.array([~self._payoff.worst, self._payoff.best], dtype=np.int64)
        shape = (world.shape[0], len(outcome.groups), *self._payoff.by_move.shape)
        self._visits = np.zeros(world.shape, dtype=np.min_scalar_type(world.scenario.steps))
        self._moves = np.zeros(shape, dtype=np.int64)  # [trial, group, state, action, next]
        self._regroup(world.categories)

    def _regroup(self, categories: Array) -> None:
        self._categories = categories
        trial = np.arange(len(categories))[:, None]
        cell = trial * len(self._outcome.groups) + self._world.truth.groups.of_category[categories]
        narrowest = np.min_scalar_type(-self._moves.size)
        self._first_bin = (cell.ravel() * self._payoff.by_move.size).astype(narrowest)

    def add(self, step: Step) -> None:
        if step.categories is not self._categories:
            self._regroup(step.categories)
        seen = step.moves
        bins = seen.of(self._first_bin) + seen.cells(self._payoff)
        counts = np.bincount(bins, minlength=self._moves.size).reshape(self._moves.shape)
        self._moves += counts
        self._visits += step.actions > 0
        paying = "tgsan->tan" if self._payoff.timing == "next" else "tgsan->tas"
        paid = np.einsum(paying, counts)
        in_state = paid.sum(axis=1)

        outcome, trials, at = self._outcome, self._trials, self._world.steps_done - 1
        outcome.rewards[trials, at] = (paid * self._payoff.rewards).sum(axis=(1, 2))
        outcome.engaged[trials, at], outcome.best[trials, at] = self._counted @ in_state.T
        self._add(outcome.occupancy[:, at], in_state)
        outcome.steps_done[trials] = at + 1

    def finish(self) -> None:
        outcome, world = self._outcome, self._world
        outcome.spent[self._trials] = np.einsum("tgsan->ta", self._moves) @ self._payoff.costs
        self._add(outcome.decisions, self._moves.sum(axis=-1))
        _, groups, width = outcome.visit_counts.shape
        parts = world.shape[0] if outcome.by_trial else 1
        part = np.arange(parts)[:, None]
        bins = (part * groups + world.truth.groups.of_category[world.first_categories]) * width
        counts = np.bincount((bins + self._visits).ravel(), minlength=parts * groups * width)
        self._add(outcome.visit_counts, counts.reshape(parts, groups, width))

    def _add(self, sums: Array, by_trial: Array) -> None:
        if self._outcome.by_trial:
            sums[self._trials] += by_trial
        else:
            sums[self._worker] += by_trial.sum(axis=0)
