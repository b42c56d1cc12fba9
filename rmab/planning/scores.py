"""What a visit is worth to each person, by a learner replayed over the records.

A state may be old: the call was missed, or the export is a period behind. The person is then scored
over where they may be now, type by type, given the visits made since.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import minimize_scalar

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.common.streams import Stream, generator
from rmab.fitting.traits import Traits, choose_traits
from rmab.model.parts import PolicyChoice
from rmab.planning.options import Learner
from rmab.policies import resolve
from rmab.policies.base import Policy, Setting, Transitions
from rmab.policies.pooled import Pooled
from rmab.records.history import History
from rmab.solvers.mixture import Types


@dataclass(frozen=True)
class Valuation:
    worths: Array  # [intervention, person, state]: if they are in it. 0 where it was not compared
    chances: Array  # [person, state]: that they are in it when the visit is made
    compared: Array  # [intervention, state]: seen both with it and with nothing
    negligible: float  # to the learner, for each unit of cost
    traits: Traits

    @cached_property
    def blind(self) -> bool:
        """Whether the records give nothing to go by, so that a list is a lottery."""
        return not self.compared.any()

    @cached_property
    def expected(self) -> Array:
        """What each intervention is worth to each person, as [intervention, person]."""
        return np.asarray(np.einsum("ips,ps->ip", self.worths, self.chances))

    def gain_if_fresh(self, among: Array, costs: tuple[int, ...], budget: int) -> float:
        """How much more this budget would buy, as a share, were everyone's state known."""
        possible = among[:, None] & (self.chances > 0)
        fresh = _best_buy(self.worths[:, possible], self.chances[possible], costs, budget)
        now = _best_buy(self.expected[:, among], np.ones(among.sum()), costs, budget)
        return fresh / now - 1 if now > 0 else 0.0


def _best_buy(worths: Array, heads: Array, costs: tuple[int, ...], budget: int) -> float:
    """The most that these worths [intervention, case] can add up to, by the dual over a price."""
    each, top = np.array(costs[1:])[:, None], float(worths.max(initial=0))

    def bound(price: float) -> float:
        return float(price * budget + (worths - price * each).max(axis=0).clip(0) @ heads)

    return float(minimize_scalar(lambda share: bound(share * top), bounds=(0, 1)).fun)


def is_ahead(history: History) -> bool:
    """Whether the list is for the period after the latest, which already has visits on record."""
    return bool((history.people.since_visit == 0).any())


def state_ages(history: History) -> Array:
    """The moves that each person has made unseen. 0 where no state is known at all."""
    people = history.people
    return np.where(people.state >= 0, people.state_age + is_ahead(history), 0)


def _compared(history: History) -> Array:
    moves, (actions, states) = history.moves, history.payoff.rewards.shape
    seen = np.bincount(moves.action * np.int16(states) + moves.state, minlength=actions * states)
    tried = seen.reshape(actions, states) > 0
    return np.asarray(tried[1:] & tried[0])


def learned_indices(
    history: History, learner: Learner, seed: int, trait_columns: Sequence[str] = ()
) -> Valuation:
    if learner == "wiql" and (history.payoff.several or trait_columns):
        lack = (
            "has no form for several interventions" if history.payoff.several else "uses no traits"
        )
        raise InputError(f"is wiql, which {lack}. Use pooled.", "policy")
    history = history.eligible_only()
    traits, state = choose_traits(history, trait_columns, seed), history.people.state
    policy, everyone = _replayed(history, learner, seed, traits.indicators), np.arange(len(state))
    own = (
        policy.worths(everyone) if isinstance(policy, Pooled) else policy.indices(everyone)[:, None]
    )
    worths, chances = own.swapaxes(0, 1).astype(float), np.eye(len(history.states))[state]
    # Someone whose state was never recorded may be wherever the others are.
    chances[state < 0] = chances[state >= 0].mean(axis=0)
    if len(old := np.flatnonzero(state_ages(history))):
        worths[:, old], chances[old] = _since_last_seen(history, policy, old, worths[:, old])
    compared = _compared(history)
    negligible = float(np.max(policy.negligible()))
    return Valuation(worths * compared[:, None], chances, compared, negligible, traits)


def _replayed(history: History, learner: Learner, seed: int, levels: Array | None) -> Policy:
    moves, people, payoff = history.moves, len(history.people.ids), history.payoff
    # On 16 bits, the sort is a radix sort.
    by_period = moves.period.astype(np.min_scalar_type(moves.period.max(initial=0))).argsort(
        kind="stable"
    )
    ends = np.bincount(moves.period).cumsum()
    batches = [batch for batch in np.split(by_period, ends) if len(batch)]
    policy_type, options = resolve(PolicyChoice(name=learner))
    rng = generator(seed, 0, Stream.POLICY)
    setting = Setting(1, people, people, max(1, len(batches)), payoff, rng, answers=levels)
    policy = policy_type(setting, options)
    for step, batch in enumerate(batches, 1):
        state, action, after = moves.state[batch], moves.action[batch], moves.next_state[batch]
        reward = payoff.by_move[state, action, after].astype(np.float32)
        policy.learn(
            Transitions(step, moves.person[batch].astype(np.intp), state, action, reward, after)
        )
    return policy


def _since_last_seen(
    history: History, policy: Policy, old: Array, own: Array
) -> tuple[Array, Array]:
    """The worths and chances of these people. Where someone lands also tells of their type."""
    if isinstance(policy, Pooled):
        memberships, rates, by_type = policy.beliefs(old)
        by_type = by_type[:, :, None]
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
