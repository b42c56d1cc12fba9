"""This week's visit list: a policy is replayed over the records, and then picks."""

import zlib
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from pydantic import Field

from rmab.errors import InputError
from rmab.model.arrays import Array
from rmab.model.fields import Checked, Heads, Probability, Seed, Steps, Whole
from rmab.model.limits import MAX_STEPS
from rmab.model.parts import PolicyChoice
from rmab.policies import resolve
from rmab.policies.base import Setting, Transitions
from rmab.programme.control import in_control
from rmab.records.history import History
from rmab.simulation.allocation import Rules, Standing, allocate
from rmab.simulation.streams import Stream, generator

Learner = Literal["pooled", "wiql"]
NO_GAIN_SHARE = 0.05  # of the gap between the best and the worst reward


class ListOptions(Checked):
    budget: Heads
    policy: Learner = "pooled"
    rest: Steps = 0  # periods after a visit
    absence: Whole = Field(1, ge=1, le=MAX_STEPS)  # no row for this many periods means having left
    random_share: Probability = 0.0
    control_share: Probability = Field(0.0, lt=1)  # of the people: the lot group
    seed: Seed = 0


@dataclass(frozen=True)
class VisitList:
    """Arrays are by person, except `chosen` and `compared`."""

    history: History
    options: ListOptions
    chosen: Array  # people, best first
    scores: Array
    present: Array
    eligible: Array
    by_lot: Array
    control: Array  # in the lot group
    compared: Array  # by state: seen both with and without a visit
    ahead: bool  # the list is for the period after the latest

    @property
    def useless(self) -> Array:
        return np.asarray(self.scores <= NO_GAIN_SHARE * np.ptp(self.history.payoff.rewards))


def learned_indices(history: History, learner: Learner, seed: int) -> Array:
    """[person, state]. It is 0 in a state that was not seen under both actions."""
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
    return np.where(_compared(history), policy.indices(np.arange(people)), 0)


def _compared(history: History) -> Array:
    """The states seen both with and without a visit."""
    moves, states = history.moves, len(history.states)
    seen = np.bincount(2 * moves.state + moves.action, minlength=2 * states)
    return np.asarray(seen.reshape(states, 2).all(axis=1))


def visit_list(history: History, indices: Array, options: ListOptions) -> VisitList:
    people = history.people
    # Once the latest period has visits on record, the list is for the period after it.
    ahead = bool((people.since_visit == 0).any())
    present = people.present(options.absence)
    if (priority := int((present & people.priority).sum())) > options.budget:
        raise InputError(
            f"The priority group has {priority:,} people, more than the budget of "
            f"{options.budget:,}. Raise the budget, or mark fewer people.",
            "budget",
        )
    # Each period has its own draws, or one seed would give the lots to the same people every time.
    period = zlib.crc32((history.following if ahead else history.latest).encode())
    scores, rng = _scores(history, indices), generator(options.seed, period, Stream.PICKS)
    control = in_control(people.ids, options.control_share, options.seed)
    groups = np.stack([~control, control])
    standing = Standing(present & groups, people.priority[None], people.since_visit[None] + ahead)
    rules = Rules(
        _budgets(standing, options, rng), options.rest, np.array([options.random_share, 1])
    )
    made = allocate(np.broadcast_to(scores, groups.shape), rules, standing, rng)
    by_lot, eligible = made.by_lot.max(axis=0), standing.eligible(options.rest).max(axis=0)
    # Shuffled, so that ties are not in order of id.
    chosen = rng.permutation(np.flatnonzero(made.actions.any(axis=0)))
    chosen = chosen[np.lexsort((-scores[chosen], ~people.priority[chosen], by_lot[chosen]))]
    compared = _compared(history)
    return VisitList(
        history, options, chosen, scores, present, eligible, by_lot, control, compared, ahead
    )


def _budgets(groups: Standing, options: ListOptions, rng: np.random.Generator) -> Array:
    """For the list group and the lot group: their priority people, and the rest by their sizes.

    What one group cannot use goes to the other.
    """
    first = (groups.present & groups.priority).sum(axis=1)
    sizes = groups.present.sum(axis=1) - first
    room = groups.eligible(options.rest).sum(axis=1) - first
    free = min(options.budget - first.sum(), room.sum())
    # Rounded by lot, or a small budget would never reach the lot group.
    fair = int(free * sizes[1] / max(1, sizes.sum()) + rng.random())
    lots = np.clip(fair, free - room[0], room[1])
    return np.asarray(first + np.array([free - lots, lots]))


def _scores(history: History, indices: Array) -> Array:
    """Someone whose state was never recorded is scored over the states that the others are in."""
    state = history.people.state
    shares = np.bincount(state[state >= 0], minlength=len(history.states)) / (state >= 0).sum()
    return np.where(state >= 0, indices[np.arange(len(state)), state], indices @ shares)


def track_records(history: History) -> tuple[Array, Array, Array]:
    """Each person's moves on record, visits in their present state, and rises after those."""
    moves, people, pay = history.moves, history.people, history.payoff.rewards[0]
    visited = np.flatnonzero(moves.action == 1)
    alike = visited[moves.state[visited] == people.state[moves.person[visited]]]
    rose = alike[pay[moves.next_state[alike]] > pay[moves.state[alike]]]
    count = partial(np.bincount, minlength=len(people.ids))
    return count(moves.person), count(moves.person[alike]), count(moves.person[rose])
