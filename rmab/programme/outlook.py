"""What a visit is worth to each person, by a learner replayed over the records.

A state may be old: the call was missed, or the export is a period behind. The person is then scored
over where they may be now, type by type, given the visits made since.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rmab.model.arrays import Array
from rmab.model.parts import PolicyChoice
from rmab.policies import resolve
from rmab.policies.base import Policy, Setting, Transitions
from rmab.policies.pooled import Pooled
from rmab.records.history import History
from rmab.simulation.streams import Stream, generator
from rmab.solvers.mixture import Types

Learner = Literal["pooled", "wiql"]


@dataclass(frozen=True)
class Outlook:
    indices: Array  # [person, state]: if they are in it. 0 where it was not seen under both actions
    chances: Array  # [person, state]: that they are in it when the visit is made

    @property
    def scores(self) -> Array:
        return np.asarray((self.indices * self.chances).sum(axis=1))

    def worth_if_fresh(self, among: Array, visits: int) -> float:
        """The sum of the best indices that would be found, were everyone's state known."""
        indices, chances = self.indices[among].ravel(), self.chances[among].ravel()
        best_first = np.argsort(-indices)
        filled = np.minimum(chances[best_first].cumsum(), visits)
        return float(np.diff(filled, prepend=0) @ indices[best_first])


def is_ahead(history: History) -> bool:
    """Once the latest period has visits on record, the list is for the period after it."""
    return bool((history.people.since_visit == 0).any())


def state_ages(history: History) -> Array:
    """The moves that each person has made unseen. 0 where no state is known at all."""
    people = history.people
    return np.where(people.state >= 0, people.state_age + is_ahead(history), 0)


def compared_states(history: History) -> Array:
    """Those seen both with and without a visit."""
    moves, states = history.moves, len(history.states)
    seen = np.bincount(2 * moves.state + moves.action, minlength=2 * states)
    return np.asarray(seen.reshape(states, 2).all(axis=1))


def learned_indices(history: History, learner: Learner, seed: int) -> Outlook:
    policy, state = _replayed(history, learner, seed), history.people.state
    indices = policy.indices(np.arange(len(state))).astype(float)
    chances = np.eye(len(history.states))[state]
    # Someone whose state was never recorded may be wherever the others are.
    chances[state < 0] = chances[state >= 0].mean(axis=0)
    if len(old := np.flatnonzero(state_ages(history))):
        indices[old], chances[old] = _since_last_seen(history, policy, old, indices[old])
    return Outlook(indices * compared_states(history), chances)


def _replayed(history: History, learner: Learner, seed: int) -> Policy:
    moves, people, payoff = history.moves, len(history.people.ids), history.payoff
    # On 16 bits, the sort is a radix sort.
    by_period = moves.period.astype(np.min_scalar_type(moves.period.max(initial=0))).argsort(
        kind="stable"
    )
    ends = np.bincount(moves.period).cumsum()
    batches = [batch for batch in np.split(by_period, ends) if len(batch)]
    policy_type, options = resolve(PolicyChoice(name=learner))
    setting = Setting(
        1, people, people, max(1, len(batches)), payoff, generator(seed, 0, Stream.POLICY)
    )
    policy = policy_type(setting, options)
    for step, batch in enumerate(batches, 1):
        state, action, after = moves.state[batch], moves.action[batch], moves.next_state[batch]
        reward = payoff.by_move[state, action, after].astype(np.float32)
        policy.learn(
            Transitions(step, moves.person[batch].astype(np.intp), state, action, reward, after)
        )
    return policy


def _since_last_seen(
    history: History, policy: Policy, old: Array, own_indices: Array
) -> tuple[Array, Array]:
    """Indices and chances [old person, state]. Where someone lands also tells of their type."""
    if isinstance(policy, Pooled):
        memberships, rates, worths = policy.beliefs(old)
        by_type = worths[:, 0]
    else:
        memberships, rates, by_type = (
            np.ones((1, len(old))),
            _cohort_rates(history),
            own_indices[None],
        )
    journeys, of_person = _journeys(history, old)
    chances, worth = np.zeros((2, *own_indices.shape))
    for members, type_rates, type_indices in zip(memberships, rates, by_type, strict=True):
        there = members[:, None] * _whereabouts(journeys, type_rates)[of_person]
        chances += there
        worth += there * type_indices
    return worth / np.maximum(chances, 1e-30), chances


def _cohort_rates(history: History) -> Array:
    moves, states = history.moves, len(history.states)
    counts = np.zeros((1, states, 2, states))
    np.add.at(counts[0], (moves.state, moves.action, moves.next_state), 1)
    return Types(np.ones(1), counts).rates


def _journeys(history: History, old: Array) -> tuple[Array, Array]:
    """The distinct rows of: the last known state, then each action since (-1 for padding)."""
    people = history.people
    back = np.arange(people.visits_since.shape[1])[::-1]
    unseen = (back <= people.state_age[old, None]) & ((back > 0) | is_ahead(history))
    rows = np.column_stack(
        [people.state[old], np.where(unseen, people.visits_since[old][:, back], -1)]
    )
    keys = np.ravel_multi_index((rows + 1).T.astype(int), rows.max(axis=0).astype(int) + 2)
    _, firsts, of_person = np.unique(keys, return_index=True, return_inverse=True)
    return rows[firsts], of_person


def _whereabouts(journeys: Array, rates: Array) -> Array:
    """[journey, state], under one type's rates [state, action, next]."""
    chances = np.eye(len(rates))[journeys[:, 0]]
    for actions in journeys[:, 1:].T:
        for action in range(rates.shape[1]):
            chances[actions == action] @= rates[:, action]
    return np.asarray(chances)
