"""A regression of the next state on a person's past, and what it says a visit would add.

Each feature is an event × a power of the state's height × a summary of the past. The events are:
always, each kind of visit now, each kind at each lag, and each kind at any of those lags. The
regression tilts the cohort's own rates, so with few moves it falls back on them. docs/memory.md has
the reasons for the constants. Arrays are [..., person], and a state of -1 is unknown.
"""

from collections import deque

import numpy as np

from rmab.common.arrays import Array, Floats, Integers
from rmab.model.domain import Payoff
from rmab.policies.past import LAGS, Past
from rmab.solvers.mixture import normalised
from rmab.solvers.tilting import fit_tilt, moments, tilted

HORIZON = 4  # periods over which a visit's gain is added up
# The prior's standard deviations, as [power, alone or times a summary]. 0 leaves a feature out.
_ALWAYS = [[1.0, 1.0], [1.0, 0.15], [1.0, 0.15]]
_VISIT_NOW = [[0.35, 0.35], [0.35, 0.075], [0.35, 0.075]]
_VISIT_AT_LAG = [[0.4, 0.07], [0, 0], [0, 0]]
_VISIT_LATELY = [[0.4, 0.2], [0.4, 0.05], [0, 0]]
_PRIOR_MOVES = 30  # an action's rates are shrunk toward their state's by so many moves
_KEPT_PERIODS, _KEPT_MOVES = 40, 1_000  # in each period: so many with a visit, and so many without


class MemoryModel:
    def __init__(
        self, people: int, payoff: Payoff, traits: Array | None, rng: np.random.Generator
    ) -> None:
        """`traits` masks who has each value of a trait, as [value, person]."""
        self._payoff, self._rng, self._past = payoff, rng, Past.blank(people)
        self._traits = None if traits is None else traits.astype(np.float32)
        pay, self._kinds = payoff.rewards[0], np.arange(1, len(payoff.actions))
        heights = (2 * (pay - pay.min()) / (np.ptp(pay) or 1) - 1).astype(np.float32)
        self._heights, self._powers = heights, np.stack([heights**0, heights, heights**2 - 0.5])
        self._pay = payoff.by_move.astype(np.float32)
        self._counts = np.zeros(payoff.by_move.shape)
        self.chances = np.full((payoff.states, people), 1 / payoff.states, np.float32)  # now
        self._moves = deque[tuple[Array, ...]](maxlen=_KEPT_PERIODS)

        own = np.array([_VISIT_NOW, *[_VISIT_AT_LAG] * LAGS, _VISIT_LATELY])
        events = np.concatenate([[_ALWAYS], np.repeat(own, len(self._kinds), axis=0)])
        everyone = np.arange(people)
        summaries = len(self._summaries(self._past, self._others(everyone, everyone < 0)))
        self._prior = events[..., np.minimum(np.arange(summaries), 1)].astype(np.float32)
        self._weights = np.zeros_like(self._prior)  # [event, power, summary]
        self._rates = self._cohort_rates()  # as they were when the weights were fitted

    def remember(self, people: Integers, state: Integers, action: Integers, to: Integers) -> None:
        """Take in one period, for people in rising order.

        A move out of a gap counts too, from where it may have begun.
        """
        seen, landed = state >= 0, to >= 0
        at = slice(None) if len(people) == self.chances.shape[1] else people  # far quicker
        chances = np.where(seen, self.certain(state), self.chances[:, at])
        height = self._heights @ chances
        past = self._past.of(at).begun(height, seen)
        others = self._others(people, ~seen)
        self._keep(np.flatnonzero(landed & past.known), past, others, chances, action, to)

        cells = np.ravel_multi_index((state, action, to), self._counts.shape, mode="clip")
        counts = np.bincount(cells, seen & landed, self._counts.size)
        self._counts += counts.reshape(self._counts.shape)
        usual = _base(self._cohort_rates(), chances, action)
        mean, variance = moments(usual, self._heights)
        counted = landed & past.known
        surprised = past.surprised(action, counted * (self._heights[to] - mean), counted * variance)
        after, lost = self.certain(to), np.flatnonzero(~landed)
        unread = (chances[:, lost], past.of(lost), others[:, lost], action[lost])
        after[:, lost] = self._step(*unread)[0]
        self._past.put(at, surprised.after(height * past.known, action))
        self.chances[:, at] = after

    def _keep(
        self, at: Integers, past: Past, others: Floats, chances: Floats, action: Array, to: Array
    ) -> None:
        """Keep a sample of these moves for the regression."""
        sides = (at[action[at] > 0], at[action[at] == 0])
        at = np.concatenate([self._rng.permutation(side)[:_KEPT_MOVES] for side in sides])
        past = past.of(at)
        parts = self._events(past, action[at]), self._summaries(past, others[:, at])
        self._moves.append((*parts, chances[:, at], action[at], to[at]))

    def refit(self) -> None:
        columns = (np.concatenate(each, axis=-1) for each in zip(*self._moves, strict=True))
        events, summaries, chances, action, to = columns
        self._rates, used = self._cohort_rates(), np.nonzero(self._prior)
        features = self._prior[used][:, None] * events[used[0]]
        features *= (self._powers @ chances)[used[1]]
        features *= summaries[used[2]]
        base, start = _base(self._rates, chances, action), self._weights[used] / self._prior[used]
        self._weights[used] = self._prior[used] * fit_tilt(features, base, self._heights, to, start)

    def forecast(self, people: Integers, state: Integers, action: Integers) -> Floats:
        """The chances [next state, person] for these people, whose states are known."""
        past = self._past.of(people).begun(self._heights[state], state >= 0)
        return self._step(self.certain(state), past, self._others(people, state < 0), action)[0]

    def gains(
        self, people: Integers, start: Floats, unseen: Array, steps_left: Integers | None = None
    ) -> Floats:
        """What each [intervention, person] adds to the reward, from these chances [state, person].

        The model is rolled forward with and without it, and with no later visits. `unseen` masks
        those who have no reading now. Nothing counts after a person's `steps_left`.
        """
        everyone = np.ones(len(people), dtype=bool)
        begun = self._past.of(people).begun(self._heights @ start, everyone)
        now, later = self._others(people, unseen), self._others(people, ~everyone)
        totals = np.zeros((1 + len(self._kinds), len(people)), np.float32)
        for first, total in enumerate(totals):
            past, chances = begun, start
            for ahead in range(HORIZON):
                action = np.full(len(people), 0 if ahead else first, np.int8)
                height = self._heights @ chances
                chances, reward = self._step(chances, past, later if ahead else now, action)
                past = past.after(height, action)
                total += reward if steps_left is None else reward * (ahead < steps_left)
        return np.asarray(totals[1:] - totals[0])

    def _step(
        self, chances: Floats, past: Past, others: Floats, action: Integers
    ) -> tuple[Floats, Floats]:
        """Carry chances [state, person] one period on. Return them, and the expected reward."""
        by_event = self._weights @ self._summaries(past, others)
        tilts = self._powers.T @ np.einsum("epn,en->pn", by_event, self._events(past, action))
        after, paid = np.zeros_like(chances), np.zeros(len(action), np.float32)
        for state, there in enumerate(chances):
            base, pay = (each[state].T.take(action, axis=1) for each in (self._rates, self._pay))
            moves = there * tilted(base, self._heights, tilts[state])
            after += moves
            paid += (moves * pay).sum(axis=0)
        return after, paid

    def _events(self, past: Past, action: Integers) -> Floats:
        given = np.vstack([action, past.lags])[:, None] == self._kinds[:, None]
        rows = [np.ones((1, len(action))), *given, given[1:].sum(axis=0)]
        return np.vstack(rows, dtype=np.float32)

    def _summaries(self, past: Past, others: Floats) -> Floats:
        return np.vstack([np.ones(others.shape[1]), past.summaries(), others], dtype=np.float32)

    def _others(self, people: Integers, unseen: Array) -> Floats:
        """The summaries that are not of a person's own past: a gap now, and people like them."""
        if self._traits is None:
            return np.asarray(unseen[None], np.float32)
        alike = self._past.tendencies(self._traits) @ self._traits[:, people]
        return np.vstack([unseen, alike], dtype=np.float32)

    def certain(self, state: Integers) -> Floats:
        """The chances [state, person] of people whose states are known."""
        return np.asarray(np.arange(self._payoff.states)[:, None] == state, np.float32)

    def _cohort_rates(self) -> Floats:
        by_state = normalised(self._counts.sum(axis=1, keepdims=True) + 1 / self._payoff.states)
        return normalised(self._counts + _PRIOR_MOVES * by_state).astype(np.float32)


def _base(rates: Floats, chances: Floats, action: Integers) -> Floats:
    """The cohort's chances [next state, person], after these actions."""
    by_action = rates.transpose(1, 2, 0) @ chances
    return np.asarray(np.take_along_axis(by_action, action[None, None].astype(np.intp), axis=0)[0])
