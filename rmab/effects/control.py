"""A fair test of the list: a fixed group gets its share of the visits by lot, and is compared."""

import hashlib
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtri

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.common.intervals import Estimate
from rmab.effects.contrast import centred, contrast
from rmab.model.domain import Payoff, Words
from rmab.records.history import History

Fault = Literal["lots chosen", "unequal visits", "no visits"]
_RISK = 0.002  # of each false warning that the groups were not kept
_UNEQUAL = 0.25  # of the usual spending on a person
_LONGEST_REST = 12
_ENOUGH_VARIANCE = 5  # for the normal approximation


@dataclass(frozen=True)
class Gap:
    """Pairs are (list group, lot group). Rewards are per person and period."""

    people: tuple[int, int]
    visits: tuple[int, int]  # of all kinds
    rewards: tuple[float, float]
    effect: Estimate  # the list less the lots; the margin is NaN with too few people
    given: Array  # [group, action]: how often


@dataclass(frozen=True)
class GroupComparison:
    words: Words
    payoff: Payoff
    periods: int
    overall: Gap
    by_state: dict[str, Gap]  # the state in which each person began the test
    fault: Fault | None  # a sign that the visits did not follow these groups
    list_like_lots: bool  # the list group's visits show no tie to the state either


def in_control(ids: Array, share: float, seed: int) -> Array:
    """Who is in the lot group. Running tests rely on this hash, so it must never change."""
    if not share:
        return np.zeros(len(ids), dtype=bool)
    texts = (f"{seed}:{name}".encode(errors="replace") for name in ids)
    digests = b"".join(hashlib.blake2b(text, digest_size=8).digest() for text in texts)
    return np.asarray(np.frombuffer(digests, ">u8") / 2.0**64 < share)


def compare_groups(history: History, share: float, since: str, seed: int = 0) -> GroupComparison:
    """`since` is the first period whose visits followed a list with this share and seed."""
    if not 0 < share < 1:
        raise InputError(
            "must be above 0 and below 1, so that there are two groups.", "control_share"
        )
    moves, words = history.moves, history.words
    during = moves.period >= history.periods.number_of(since)
    if not during.any():
        raise InputError(
            f"The records do not yet show what followed the visits of that {words.step}. Give an "
            f"earlier one, or add the next {words.step}'s records.",
            "since",
        )
    person, period, action = moves.person[during], moves.period[during], moves.action[during]
    visited, actions = action > 0, len(history.payoff.actions)
    listed = ~in_control(history.people.ids, share, seed)[person]
    reward = history.payoff.by_move[moves.state[during], action, moves.next_state[during]]
    # Later states are a result of the group, so only the first may be held equal.
    first = np.diff(person, prepend=-1) != 0
    began = moves.state[during][first][first.cumsum() - 1]
    cell = period.astype(np.intp) * len(history.states) + began

    def gap(among: Array) -> Gap:
        one, other = among & listed, among & ~listed
        return Gap(
            (int(first[one].sum()), int(first[other].sum())),
            (int(visited[one].sum()), int(visited[other].sum())),
            (_mean(reward[one]), _mean(reward[other])),
            contrast(reward[among], listed[among], cell[among], person[among]).interval(),
            np.array([np.bincount(action[group], minlength=actions) for group in (one, other)]),
        )

    return GroupComparison(
        words,
        history.payoff,
        int(np.count_nonzero(np.bincount(period))),
        gap(np.ones_like(first)),
        {name: gap(began == at) for at, name in enumerate(history.states)},
        *_kept(history, during, listed),
    )


def _mean(values: Array) -> float:
    return float(values.mean()) if len(values) else np.nan


def _kept(history: History, during: Array, listed: Array) -> tuple[Fault | None, bool]:
    """Lots ignore the state, a list heeds it, and both groups spend at the same rate."""
    moves = history.moves
    person, period = moves.person[during], moves.period[during].astype(np.intp)
    state, action = moves.state[during], moves.action[during]
    spent = np.array(history.payoff.costs)[action]
    if not spent.any():
        return "no visits", False
    ordinary = ~history.people.priority[person]
    # A rest rule ties visits to earlier ones, and so to the state. Equal waits undo that.
    cell = period * (_LONGEST_REST + 1) + _waits(history)[during]
    by_list, by_lot = (
        _heeds_state(action[group], state[group], cell[group])
        for group in (ordinary & listed, ordinary & ~listed)
    )
    if by_lot:
        return "lots chosen", False
    extra = contrast(spent[ordinary], listed[ordinary], period[ordinary], person[ordinary])
    if extra.interval(_RISK).sign and abs(extra.size) > _UNEQUAL * spent.mean():
        return "unequal visits", False
    return None, by_list is False


def _waits(history: History) -> Array:
    """By move: the periods since that person's last visit, up to the longest rest."""
    moves = history.moves
    visits = np.where(moves.action > 0, np.arange(len(moves.action)), -1)
    last = np.append(-1, np.maximum.accumulate(visits)[:-1])
    known = (last >= 0) & (moves.person[last] == moves.person)
    return np.where(known, moves.period - moves.period[last], _LONGEST_REST).clip(0, _LONGEST_REST)


def _heeds_state(action: Array, state: Array, cell: Array) -> bool | None:
    """A Mantel-Haenszel test for each kind and state. None if there are too few visits to tell."""
    sizes, scores = np.bincount(cell), []
    for kind in range(1, int(action.max(initial=0)) + 1):
        surprise = centred(action == kind, cell)
        variance = (np.bincount(cell, surprise**2) / (sizes - 1).clip(1))[cell]
        for each in np.flatnonzero(np.bincount(state)):
            side = centred(state == each, cell)
            if (spread := variance @ side**2) >= _ENOUGH_VARIANCE:
                scores.append(abs(surprise @ side) / np.sqrt(spread))
    return bool(max(scores) > ndtri(1 - _RISK / 2 / len(scores))) if scores else None
