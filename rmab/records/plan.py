"""This week's visit list: a policy is replayed over the records, and then picks."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from rmab.analysis.wording import counted
from rmab.model.arrays import Array
from rmab.model.errors import InputError
from rmab.model.scenario import PolicyChoice
from rmab.policies import resolve
from rmab.policies.base import Setting, Transitions
from rmab.records.history import History
from rmab.simulation.selection import pick
from rmab.simulation.streams import Stream, generator

Learner = Literal["pooled", "wiql"]
NO_GAIN_SHARE = 0.05  # of the gap between the best and the worst reward


@dataclass(frozen=True)
class Rules:
    budget: int
    rest: int = 0  # periods after a visit
    absence: int = 1  # a person with no row for this many periods has left
    random_share: float = 0.0
    seed: int = 0


@dataclass(frozen=True)
class VisitList:
    table: pd.DataFrame
    finding: str
    notes: list[str]
    rules: Rules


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
        state, action, after = (
            c[batch].view(np.uint8) for c in (moves.state, moves.action, moves.next_state)
        )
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


def visit_list(history: History, indices: Array, rules: Rules) -> VisitList:
    people, words = history.people, history.words
    present = people.present(rules.absence)
    # Once the latest period has visits on record, the list is for the period after it.
    ahead = int((people.since_visit == 0).any())
    priority = present & people.priority
    eligible = present & (priority | (people.since_visit + ahead > rules.rest) | (rules.rest == 0))
    if priority.sum() > rules.budget:
        raise InputError(
            f"The priority group has {priority.sum():,} people, more than the budget of "
            f"{rules.budget:,}. Raise the budget, or mark fewer people."
        )
    scores, rng = _scores(history, indices), generator(rules.seed, 0, Stream.PICKS)
    places = min(rules.budget, int(eligible.sum()))
    lots = min(int(rules.random_share * places + 0.5), places - int(priority.sum()))
    ranked = pick(scores[None], places - lots, rng, eligible[None], priority[None])[0]
    drawn = pick(np.zeros((1, len(scores))), lots, rng, (eligible & ~ranked)[None])[0]
    chosen = rng.permutation(np.flatnonzero(ranked | drawn))  # so that ties are not in order of id
    chosen = chosen[np.lexsort((-scores[chosen], ~priority[chosen], drawn[chosen]))]

    useless = scores <= NO_GAIN_SHARE * np.ptp(history.payoff.rewards)
    compared = _compared(history)
    table = pd.DataFrame(
        {
            "rank": np.arange(1, len(chosen) + 1),
            "id": people.ids[chosen],
            "state": np.array([*history.states, ""])[people.state[chosen]],
            "index": scores[chosen].astype(float).round(4) + 0.0,
            "reason": _reasons(history, chosen, priority, drawn, useless, compared),
        }
    )
    absence = f"{counted(rules.absence, words.step)} of absence (--absence)"
    excluded = {
        "marked as having left": people.left,
        f"taken to have left, after {absence}": ~present & ~people.left,
        "resting after a visit": present & ~eligible,
    }
    notes = [f"Not eligible: {who.sum():,} {why}." for why, who in excluded.items() if who.any()]
    if unused := rules.budget - places:
        notes.append(
            f"Everyone eligible is listed, which leaves {counted(unused, 'visit')} unused."
        )
    if not compared.any():
        notes.append("No state was seen both with and without a visit, so this is a lottery.")
    count = int(useless[chosen].sum())
    wasted = {0: "none is", 1: "1 is"}.get(count, f"{count:,} are")
    finding = (
        f"Visit {counted(places, 'person', 'people')} in "
        f"{history.following if ahead else history.latest}. Of these, {wasted} "
        "expected to gain little or nothing."
    )
    return VisitList(table, finding, notes, rules)


def _scores(history: History, indices: Array) -> Array:
    """Someone whose state was never recorded is scored over the states that the others are in."""
    state = history.people.state
    shares = np.bincount(state[state >= 0], minlength=len(history.states)) / (state >= 0).sum()
    return np.where(state >= 0, indices[np.arange(len(state)), state], indices @ shares)


def _reasons(
    history: History, chosen: Array, priority: Array, drawn: Array, useless: Array, compared: Array
) -> list[str]:
    moves, people, pay = history.moves, history.people, history.payoff.rewards[0]
    visited = np.flatnonzero(moves.action == 1)
    alike = visited[moves.state[visited] == people.state[moves.person[visited]]]
    rose = alike[pay[moves.next_state[alike]] > pay[moves.state[alike]]]
    known, visits, rises = (
        np.bincount(person, minlength=len(people.ids))
        for person in (moves.person, moves.person[alike], moves.person[rose])
    )

    def reason(at: int) -> str:
        if priority[at]:
            return "Priority group"
        if drawn[at]:
            return "Random pick, to keep learning"
        if people.state[at] < 0:
            return "No state on record; scored like the average person"
        if not compared[people.state[at]]:
            return "No data on visits in this state; fills the budget"
        if useless[at]:
            return "Little or no gain expected; fills the budget"
        if not known[at]:
            return "New; visits help others in this state"
        if rises[at]:
            return f"Moved up after {rises[at]} of {counted(visits[at], 'visit')} in this state"
        return "Visits help people with a similar history"

    def staleness(at: int) -> str:
        age = int(people.state_age[at]) if people.state[at] >= 0 else 0
        return f" (state from {counted(age, history.words.step)} before)" if age else ""

    return [reason(at) + staleness(at) for at in chosen]
