"""A block of trials: every arm's true category and state, and the programme's rules."""

import numpy as np

from rmab.model.arrays import Array
from rmab.policies.base import Transitions
from rmab.simulation.allocation import Standing
from rmab.simulation.streams import Stream, generator, random_bits
from rmab.simulation.truth import Truth


class World:
    """Arrays are [trial, arm]. Newcomers hold their places from the start, as absent arms.

    No draw depends on what a policy does, so all policies meet the same luck.
    """

    def __init__(self, truth: Truth, block: int, trials: int) -> None:
        self.truth = truth
        self.scenario = scenario = truth.scenario
        self.block = block
        self.shape = (trials, scenario.capacity)
        self.steps_done = 0
        self._transition_rng = generator(scenario.seed, block, Stream.TRANSITIONS)
        self._dropout_rng = generator(scenario.seed, block, Stream.DROPOUT)
        self._dropout = scenario.dropout_chances
        self._every_arm = np.arange(trials * scenario.capacity)

        rng = generator(scenario.seed, block, Stream.COHORT)
        draws = rng.random(self.shape)
        self.states = np.zeros(self.shape, dtype=np.int8)
        for threshold in scenario.start_shares.cumsum()[:-1]:
            self.states += draws >= threshold
        self._draw_categories(rng)
        self.people = Standing(
            present=np.tile(np.arange(scenario.capacity) < scenario.arms, (trials, 1)),
            priority=self._draw_priority(rng),
            since_visit=np.full(self.shape, scenario.rest_steps + 1, dtype=np.int32),
        )
        self._change_behaviour()

    def _draw_categories(self, rng: np.random.Generator) -> None:
        scenario, paths = self.scenario, self.truth.paths
        trials, newcomers = self.shape[0], scenario.capacity - scenario.arms
        founders = np.tile(np.repeat(np.arange(len(paths.sizes)), paths.sizes), (trials, 1))
        later = rng.choice(len(paths.sizes), (trials, newcomers), p=paths.chances)
        path = np.hstack([founders, later])
        self.first_categories = paths.before.astype(np.int16)[path]
        self.last_categories = self.first_categories
        self._set_categories(self.first_categories)
        if change := scenario.change:
            waits = rng.integers(change.spread + 1, size=self.shape, dtype=np.int32)
            self._changes_after = change.after_step + waits
            joins_after = (np.arange(scenario.capacity) - scenario.arms) // max(
                scenario.arrivals, 1
            )
            in_time = (joins_after < 0) | (joins_after + 1 < self._changes_after)
            moved = paths.after.astype(np.int16)[path]
            self.last_categories = np.where(in_time, moved, self.first_categories)

    def _draw_priority(self, rng: np.random.Generator) -> Array:
        scenario = self.scenario
        priority = np.zeros(self.shape, dtype=bool)
        if scenario.priority_size:
            priority[:, : scenario.priority_size] = True
            priority[:, : scenario.arms] = rng.permuted(priority[:, : scenario.arms], axis=1)
        return priority

    def _set_categories(self, categories: Array) -> None:
        self.categories = categories
        slots = 2 * len(self.scenario.model.states) * self.truth.sampler.width
        narrowest = np.min_scalar_type(len(self.truth.sampler.targets))
        self._first_slot = categories.astype(narrowest) * slots

    def exact_scores(self, states: Array) -> Array:
        """OPT's score for each arm, under its present behaviour."""
        scores = self.truth.opt_scores
        return scores.take(self.categories * np.int32(scores.shape[1]) + states)

    def advance(self, actions: Array) -> Transitions:
        """Move every arm, and return what was seen of those present."""
        self.steps_done += 1
        sampler, present, arms = self.truth.sampler, self.people.present, self._every_arm
        slots = self._draw_slots((2 * self.states + actions).view(np.uint8))
        rewards, after = (
            each.take(slots, mode="wrap") for each in (sampler.rewards, sampler.targets)
        )
        seen = [column.ravel() for column in (self.states, actions, rewards, after)]
        if not present.all():
            arms = np.flatnonzero(present)
            seen = [column.take(arms) for column in seen]
            after = np.where(present, after, self.states)
        self.states = after
        self._update_standing(actions)
        self._change_behaviour()
        return Transitions(self.steps_done, arms, *seen)

    def _draw_slots(self, rows: Array) -> Array:
        sampler = self.truth.sampler
        draws = random_bits(self._transition_rng, self.shape)
        slots = self._first_slot + rows * self._first_slot.dtype.type(sampler.width)
        for _ in range(sampler.width - 1):
            slots += (draws > sampler.thresholds.take(slots, mode="wrap")).view(np.uint8)
        return np.asarray(slots, dtype=np.intp)

    def _update_standing(self, actions: Array) -> None:
        scenario, present = self.scenario, self.people.present
        if scenario.rest_steps:
            self.people.since_visit[:] = self.people.since_visit * (actions == 0) + 1
        if self._dropout.any():
            present &= self._dropout_rng.random(self.shape) >= self._dropout.take(self.states)
        enrolled = scenario.arms + scenario.arrivals * (self.steps_done - 1)
        present[:, enrolled : enrolled + scenario.arrivals] = True

    def _change_behaviour(self) -> None:
        change = self.scenario.change
        if change and 0 <= self.steps_done - change.after_step <= change.spread:
            changed = self._changes_after <= self.steps_done
            self._set_categories(np.where(changed, self.last_categories, self.first_categories))
