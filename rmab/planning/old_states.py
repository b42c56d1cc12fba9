"""Where someone may be now, if their call was missed or the export is a period behind.

Each type's rates carry the last known state forward, through the visits made since.
"""

import numpy as np

from rmab.common.arrays import Array
from rmab.planning.replay import is_ahead, periods_left
from rmab.policies.base import Policy
from rmab.policies.pooled import Pooled
from rmab.records.history import History
from rmab.solvers.mixture import Types


def state_ages(history: History) -> Array:
    """The moves that each person has made unseen. 0 where no state is known at all."""
    people = history.people
    return np.where(people.state >= 0, people.state_age + is_ahead(history), 0)


def since_last_seen(
    history: History, policy: Policy, old: Array, own: Array
) -> tuple[Array, Array]:
    """The worths and chances of these people. Where someone lands also tells of their type."""
    if isinstance(policy, Pooled):
        left = periods_left(history)
        memberships, rates, by_type = policy.beliefs(old, None if left is None else left[old])
    else:
        memberships, rates, by_type = np.ones((1, len(old))), _cohort_rates(history), own[None]
    journeys, of_person = _journeys(history, old)
    chances, worths = np.zeros(own.shape[1:]), np.zeros(own.shape)
    for members, type_rates, type_worths in zip(memberships, rates, by_type, strict=True):
        there = members[:, None] * _whereabouts(journeys, type_rates)[of_person]
        chances += there
        worths += there * type_worths
    return worths / np.maximum(chances, 1e-30), chances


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
    """Where each journey ends, as chances [journey, state], under one type's rates."""
    chances = np.eye(len(rates))[journeys[:, 0]]
    for actions in journeys[:, 1:].T:
        for action in range(rates.shape[1]):
            chances[actions == action] @= rates[:, action]
    return np.asarray(chances)
