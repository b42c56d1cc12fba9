"""A learner's scores over time, for a random sample of arms at a few steps."""

import numpy as np

from rmab.common.arrays import Array
from rmab.common.streams import Stream, generator
from rmab.policies.base import Policy
from rmab.policies.learned_model import LearnedModel
from rmab.simulation.world import World

CHECKPOINTS = 20
_CLOCK_CHECKPOINTS = 6
SAMPLED_ARMS = 2_000
SAMPLED_TRIALS = 30
_MOST_UNSOLVED_BYTES = 4 * 2**20


class IndexTrace:
    """A learner's scores, as [checkpoint, trial, sampled arm, ...]. The first `filled` are set."""

    def __init__(self, world: World) -> None:
        scenario = world.scenario
        steps = np.linspace(0, scenario.steps, CHECKPOINTS + 1).round()[1:]
        if scenario.change:
            steps = np.append(steps, [scenario.change.after_step, scenario.change.after_step + 1])
        self.steps = np.unique(np.append(1, steps).clip(1, scenario.steps)).astype(int)
        self.filled = 0

        trials = min(world.shape[0], SAMPLED_TRIALS)
        arms = min(scenario.arms, SAMPLED_ARMS // trials)
        rng = generator(scenario.seed, world.block, Stream.SAMPLE)
        chosen = [rng.choice(scenario.arms, arms, replace=False) for _ in range(trials)]
        self._sample = np.arange(trials)[:, None] * world.shape[1] + np.array(chosen)
        shape = (len(self.steps), trials, arms)
        self.first_categories = world.first_categories.take(self._sample)
        self.last_categories = world.last_categories.take(self._sample)
        self.categories = np.zeros(shape, dtype=np.int16)
        self.states = np.zeros(shape, dtype=np.uint8)
        self.scores = np.zeros((*shape, len(scenario.model.states)), dtype=np.float32)
        self._payoff = scenario.model.payoff
        self._models: list[LearnedModel | Array] = []  # or their indices, once solved

    def record(self, world: World, policy: Policy, categories: Array) -> None:
        """Record a step if it is a checkpoint. `categories` are those that held during it."""
        at = self.filled
        if world.steps_done != self.steps[at]:
            return
        self.categories[at] = categories.take(self._sample)
        self.states[at] = world.states.take(self._sample)
        self.scores[at] = policy.indices(self._sample)
        if model := policy.learned_model(self._sample):
            # Few runs have these indices read, so the solving waits, unless that takes much memory.
            is_small = model.nbytes * len(self.steps) <= _MOST_UNSOLVED_BYTES
            self._models.append(model if is_small else model.whittle(self._payoff))
        self.filled += 1

    def whittle(self) -> Array | None:
        """The Whittle indices of the learner's model, if it holds one, shaped like `scores`."""
        solved = [
            each.whittle(self._payoff) if isinstance(each, LearnedModel) else each
            for each in self._models
        ]
        self._models = [*solved]
        return np.stack(solved) if solved else None

    def estimates(self) -> Array:
        """The learner's nearest thing to a Whittle index, at the checkpoints so far."""
        return self.scores[: self.filled] if (whittle := self.whittle()) is None else whittle

    @property
    def nbytes(self) -> int:
        arrays = (value for value in vars(self).values() if isinstance(value, np.ndarray))
        return sum(each.nbytes for each in arrays) + sum(each.nbytes for each in self._models)


class ClockTrace:
    """A learner's mean scores among those present, where they depend on a clock."""

    def __init__(self, world: World) -> None:
        # Few, and most of them early, as each solves the learner's model along the whole clock.
        self._checkpoints = np.geomspace(1, world.scenario.steps, _CLOCK_CHECKPOINTS).round()
        self.steps: list[int] = []
        self.means: list[Array] = []  # each [group, steps left, state or origin, age]

    def record(self, world: World, policy: Policy) -> None:
        if world.steps_done not in self._checkpoints:
            return
        rng = generator(world.scenario.seed, world.block, Stream.SAMPLE)
        arms = rng.permutation(np.flatnonzero(world.people.present))[:SAMPLED_ARMS]
        if len(arms) and (scores := policy.indices_by_clock(arms)) is not None:
            self.steps.append(world.steps_done)
            self.means.append(world.truth.groups.means(scores, world.categories.take(arms)))

    @property
    def nbytes(self) -> int:
        return sum(each.nbytes for each in self.means)
