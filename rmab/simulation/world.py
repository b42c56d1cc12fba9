"""A block of trials: every arm's true category and state, and the programme's rules."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rmab.allocation.allocate import Standing
from rmab.common.arrays import Booleans, Floats, Integers
from rmab.common.streams import Stream, generator, random_bits
from rmab.model.cohort import joins_after, leaves_after
from rmab.policies.base import Transitions
from rmab.policies.sightings import Sightings
from rmab.simulation.truth import Truth


class World:
    """The true state of each [trial, arm]. Newcomers hold places from the start, as absent arms.

    No draw depends on what a policy does, so all policies meet the same luck.
    """

    def __init__(self, truth: Truth, block: int, trials: int, first_trial: int = 0) -> None:
        self.truth = truth
        self.scenario = scenario = truth.scenario
        self.block = block
        self.shape = (trials, scenario.capacity)
        self.steps_done = 0
        self._transition_rng = generator(scenario.seed, block, Stream.TRANSITIONS)
        self._dropout_rng = generator(scenario.seed, block, Stream.DROPOUT)
        self._dropout = scenario.dropout_chances
        self._every_arm = np.arange(trials * scenario.capacity)
        self.leaves_after = leaves_after(scenario)
        states = len(scenario.model.states)
        self._sightings = Sightings(self.shape, states) if scenario.on_contact else None

        rng = generator(scenario.seed, block, Stream.COHORT)
        self.states = self._draw_states(rng)
        self._draw_categories(range(first_trial, first_trial + trials), rng)
        self.people = Standing(
            present=np.tile(np.arange(scenario.capacity) < scenario.arms, (trials, 1)),
            priority=self._draw_priority(rng),
            since_visit=np.full(self.shape, scenario.rest_steps + 1, dtype=np.int32),
        )
        self._change_behaviour()

    def _draw_states(self, rng: np.random.Generator) -> Integers:
        draws, states = rng.random(self.shape), np.zeros(self.shape, dtype=np.int8)
        for threshold in self.scenario.start_shares.cumsum()[:-1]:
            states += draws >= threshold
        return states

    def _draw_categories(self, trials: range, rng: np.random.Generator) -> None:
        scenario = self.scenario
        self.first_categories, moved = self.truth.draw_cohort(trials, rng)
        self.last_categories = self.first_categories
        self._set_categories(self.first_categories)
        if change := scenario.change:
            waits = rng.integers(change.spread + 1, size=self.shape, dtype=np.int32)
            self._changes_after = change.after_step + waits
            joined = joins_after(scenario)
            in_time = (joined == 0) | (joined < self._changes_after)
            self.last_categories = np.where(in_time, moved, self.first_categories)

    def _draw_priority(self, rng: np.random.Generator) -> Booleans:
        scenario = self.scenario
        priority = np.zeros(self.shape, dtype=bool)
        if scenario.priority_size:
            priority[:, : scenario.priority_size] = True
            priority[:, : scenario.arms] = rng.permuted(priority[:, : scenario.arms], axis=1)
        if scenario.stay:  # a newcomer takes over the leaver's place in the group too
            return priority.take(np.arange(scenario.capacity) % scenario.arms, axis=1)
        return priority

    def _set_categories(self, categories: Integers) -> None:
        self.categories = categories
        slots = self.scenario.model.rewards[0].size * self.truth.sampler.width
        narrowest = np.min_scalar_type(len(self.truth.sampler.targets))
        self._first_slot = categories.astype(narrowest) * slots

    @property
    def known_states(self) -> Integers:
        """The states that policies are shown: the true ones, or else the last that were seen."""
        return self._sightings.last_seen if self._sightings else self.states

    def visible(self, moves: Transitions) -> Transitions:
        """The part of a step's moves that policies are shown."""
        return moves.on_contact_only() if self._sightings else moves

    def exact_scores(self, states: Integers) -> Floats:
        """OPT's score for each arm under its present behaviour, or each intervention's worth."""
        payoff = self.scenario.model.payoff
        if self.scenario.has_clock:
            worths = self._clocked_worths(states)
            return worths if payoff.several else worths[0]
        cells = self.categories * np.int32(payoff.states) + states
        if payoff.several:
            return self.truth.opt_worths.reshape(len(payoff.actions) - 1, -1).take(cells, axis=1)
        return self.truth.opt_scores.take(cells)

    def _clocked_worths(self, states: Integers) -> Floats:
        table, left = self.truth.clocked, np.zeros((), int)
        if self.leaves_after is not None:
            left = (self.leaves_after - self.steps_done).clip(1, table.worths.shape[2]) - 1
        nodes = self._sightings.nodes(table.ages) if self._sightings else states
        return np.moveaxis(table.worths[self.categories, :, left, nodes], -1, 0)

    def planned_chances(self, states: Integers) -> Floats:
        """The chances [trial, arm, action] with which the ceiling's plan acts in this step."""
        return np.asarray(self.truth.plan.at(self.steps_done)[self.categories, :, states])

    def standing(self) -> Standing:
        """What the rules need to know, with categories for a floor. No learner sees this."""
        if not self.scenario.fair_share:
            return self.people
        return replace(self.people, group=self.categories % len(self.scenario.model.categories))

    def draw_traits(self) -> Booleans | None:
        """[trial, value, arm]: whether each has that value of the trait seen at enrolment."""
        accuracy, values = self.scenario.trait_accuracy, len(self.scenario.model.categories)
        if accuracy is None or values == 1:
            return None
        rng = generator(self.scenario.seed, self.block, Stream.TRAITS)
        slip = rng.integers(1, values, self.shape) * (rng.random(self.shape) >= accuracy)
        given = (self.first_categories + slip) % values
        return np.asarray(given[:, None] == np.arange(values)[:, None])

    def past(self) -> Iterator[Transitions]:
        """Records like those that the model was fitted to: as long, and as often visited."""
        if not (fitted := self.scenario.fitted):
            return
        rng = generator(self.scenario.seed, self.block, Stream.PAST)
        states = self._draw_states(rng)
        for step in range(1, self.scenario.warm_up + 1):
            kinds = rng.integers(1, len(self.scenario.model.payoff.actions), self.shape, np.int8)
            actions = kinds * (rng.random(self.shape, np.float32) < fitted.visited_share)
            seen, states = self._move(step, states, actions, rng)
            yield seen

    def advance(self, actions: Integers) -> Transitions:
        """Move every arm, and return the true moves of those present."""
        self.steps_done += 1
        step = self.scenario.warm_up + self.steps_done
        seen, self.states = self._move(step, self.states, actions, self._transition_rng)
        if self._sightings:
            self._sightings.add(self.visible(seen))
        self._update_standing(actions)
        self._change_behaviour()
        return seen

    def _move(
        self, step: int, states: Integers, actions: Integers, rng: np.random.Generator
    ) -> tuple[Transitions, Integers]:
        sampler, present, arms = self.truth.sampler, self.people.present, self._every_arm
        slots = self._draw_slots(states, actions, rng)
        rewards, after = (
            each.take(slots, mode="wrap") for each in (sampler.rewards, sampler.targets)
        )
        seen = [column.ravel() for column in (states, actions, rewards, after)]
        if not present.all():
            arms = np.flatnonzero(present)
            seen = [column.take(arms) for column in seen]
            after = np.where(present, after, states)
        return Transitions(step, arms, *seen), after

    def _draw_slots(
        self, states: Integers, actions: Integers, rng: np.random.Generator
    ) -> Integers:
        sampler = self.truth.sampler
        draws = random_bits(rng, self.shape)
        whole = self._first_slot.dtype.type
        rows = states.view(np.uint8) * whole(len(self.scenario.model.payoff.actions))
        slots = self._first_slot + (rows + actions.view(np.uint8)) * whole(sampler.width)
        for _ in range(sampler.width - 1):
            slots += (draws > sampler.thresholds.take(slots, mode="wrap")).view(np.uint8)
        return np.asarray(slots, dtype=np.intp)

    def _update_standing(self, actions: Integers) -> None:
        scenario, present = self.scenario, self.people.present
        if scenario.rest_steps:
            self.people.since_visit[:] = self.people.since_visit * (actions == 0) + 1
        if self._dropout.any():
            present &= self._dropout_rng.random(self.shape) >= self._dropout.take(self.states)
        if self.leaves_after is None:
            enrolled = scenario.arms + scenario.arrivals * (self.steps_done - 1)
            present[:, enrolled : enrolled + scenario.arrivals] = True
        else:
            first, end = self.leaves_after.searchsorted([self.steps_done, self.steps_done + 1])
            present[:, first:end] = False
            present[:, scenario.arms + first : scenario.arms + end] = True

    def _change_behaviour(self) -> None:
        change = self.scenario.change
        if change and 0 <= self.steps_done - change.after_step <= change.spread:
            changed = self._changes_after <= self.steps_done
            self._set_categories(np.where(changed, self.last_categories, self.first_categories))
