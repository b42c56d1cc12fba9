"""A learner's scores over time, for a random sample of arms at a few steps."""

import numpy as np

from rmab.model.arrays import Array
from rmab.policies.base import Policy
from rmab.simulation.streams import Stream, generator
from rmab.simulation.world import World

CHECKPOINTS = 20
SAMPLED_ARMS = 2_000
SAMPLED_TRIALS = 30


class IndexTrace:
    """Arrays are [checkpoint, trial, sampled arm, ...]. The first `filled` checkpoints are set."""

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

    def record(self, world: World, policy: Policy, categories: Array) -> None:
        """Call after every step, with the categories that held during it."""
        at = self.filled
        if world.steps_done != self.steps[at]:
            return
        self.categories[at] = categories.take(self._sample)
        self.states[at] = world.states.take(self._sample)
        self.scores[at] = policy.indices(self._sample)
        self.filled += 1
