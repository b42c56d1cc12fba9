"""A fair test of the list: a fixed group gets its share of the visits by lot, and is compared."""

import hashlib
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtri

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.common.intervals import Estimate
from rmab.effects.baseline import baselines, firsts
from rmab.effects.contrast import centred, contrast
from rmab.records.history import History

Fault = Literal["lots chosen", "unequal visits", "no visits"]
NO_GROUPS_ON_CONTACT = (
    "cannot be used where a state is seen only on contact. The list chooses whom to look at, so "
    "the two groups' readings could not be compared. Give 0."
)
_RISK = 0.002  # of each false warning that the groups were not kept
_UNEQUAL = 0.25  # of the usual spending on a person
_LONGEST_REST = 12
_ENOUGH_VARIANCE = 5  # for the normal approximation


@dataclass(frozen=True)
class Gap:
    """The list group and the lot group, in pairs. Rewards are per person and period."""

    people: tuple[int, int]
    visits: tuple[int, int]  # of all kinds
    rewards: tuple[float, float]
    effect: Estimate  # the list less the lots; the margin is NaN with too few people
    given: Array  # [group, action]: how often


@dataclass(frozen=True)
class GroupComparison:
    history: History
    periods: int
    left_out: int  # moves before a person could first be visited
    overall: Gap
    by_state: dict[str, Gap]  # the state in which each person began the test
    fault: Fault | None  # a sign that the visits did not follow these groups
    list_like_lots: bool  # the list group's visits show no tie to the state either


def in_control(ids: Array, share: float, seed: int) -> Array:
    """Mask the lot group. Running tests rely on this hash, so it must never change."""
    if not share:
        return np.zeros(len(ids), dtype=bool)
    texts = (f"{seed}:{name}".encode(errors="replace") for name in ids)
    digests = b"".join(hashlib.blake2b(text, digest_size=8).digest() for text in texts)
    return np.asarray(np.frombuffer(digests, ">u8") / 2.0**64 < share)


def compare_groups(history: History, share: float, since: str, seed: int = 0) -> GroupComparison:
    """Compare the list with its lot group from `since`, the first period that had one."""
    if not 0 < share < 1:
        raise InputError(
            "must be above 0 and below 1, so that there are two groups.", "control_share"
        )
    if history.on_contact:
        raise InputError(NO_GROUPS_ON_CONTACT, "control_share")
    words, start = history.words, history.periods.number_of(since) - history.visit_first
    during = history.moves.period >= start
    if not during.any():
        raise InputError(
            f"The records do not yet show what followed the visits of that {words.step}. Give an "
            f"earlier one, or add the next {words.step}'s records.",
            "since",
        )
    tested = history.only(during)
    # Later eligibility may be a result of the group, so people count from their first chance on.
    eligible = tested.circumstances.eligible
    chances = eligible.cumsum()
    joined = chances > (chances - eligible)[firsts(tested.moves.person)]
    moves, since_visit = tested.moves.only(joined), tested.circumstances.since_visit[joined]
    person, action, actions = moves.person, moves.action, len(history.payoff.actions)
    in_list = ~in_control(history.people.ids, share, seed)
    listed, visited, first = in_list[person], action > 0, np.diff(person, prepend=-1) != 0
    reward = history.payoff.by_move[moves.state, action, moves.next_state]
    # The records lack a baseline if even their earliest states followed a visit of the test.
    earliest = moves.period == tested.moves.period.min()
    began = baselines(moves, earliest & (moves.period - since_visit >= start), len(history.states))
    stratum = moves.period.astype(np.intp) * (len(history.states) + 1) + began

    def gap(among: Array) -> Gap:
        one, other = among & listed, among & ~listed
        return Gap(
            (int(first[one].sum()), int(first[other].sum())),
            (int(visited[one].sum()), int(visited[other].sum())),
            (_mean(reward[one]), _mean(reward[other])),
            contrast(reward[among], listed[among], stratum[among], person[among]).interval(),
            np.array([np.bincount(action[group], minlength=actions) for group in (one, other)]),
        )

    return GroupComparison(
        history,
        len(np.unique(moves.period)),
        int((~joined).sum()),
        gap(np.ones_like(first)),
        {name: gap(began == at) for at, name in enumerate(history.states)},
        *_kept(history, during & history.circumstances.eligible, in_list),
    )


def _mean(values: Array) -> float:
    return float(values.mean()) if len(values) else np.nan


def _kept(history: History, during: Array, in_list: Array) -> tuple[Fault | None, bool]:
    """Check that lots ignore the state, that the list heeds it, and that both spend alike."""
    moves = history.moves
    person, period = moves.person[during], moves.period[during].astype(np.intp)
    state, action = moves.state[during], moves.action[during]
    spent = np.array(history.payoff.costs)[action]
    if not spent.any():
        return "no visits", False
    ordinary, listed = ~history.people.priority[person], in_list[person]
    waits = history.circumstances.since_visit[during].clip(0, _LONGEST_REST)
    # A rest rule ties visits to earlier ones, and so to the state. Equal waits undo that.
    stratum = period * (_LONGEST_REST + 1) + waits
    by_list, by_lot = (
        _heeds_state(action[group], state[group], stratum[group])
        for group in (ordinary & listed, ordinary & ~listed)
    )
    if by_lot:
        return "lots chosen", False
    extra = contrast(spent[ordinary], listed[ordinary], period[ordinary], person[ordinary])
    if extra.interval(_RISK).sign and abs(extra.size) > _UNEQUAL * spent.mean():
        return "unequal visits", False
    return None, by_list is False


def _heeds_state(action: Array, state: Array, stratum: Array) -> bool | None:
    """A Mantel-Haenszel test for each kind and state. None if there are too few visits to tell."""
    sizes, scores = np.bincount(stratum), []
    for kind in range(1, int(action.max(initial=0)) + 1):
        surprise = centred(action == kind, stratum)
        variance = (np.bincount(stratum, surprise**2) / (sizes - 1).clip(1))[stratum]
        for each in np.flatnonzero(np.bincount(state)):
            side = centred(state == each, stratum)
            if (spread := variance @ side**2) >= _ENOUGH_VARIANCE:
                scores.append(abs(surprise @ side) / np.sqrt(spread))
    return bool(max(scores) > ndtri(1 - _RISK / 2 / len(scores))) if scores else None
