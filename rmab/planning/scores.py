"""Scoring people: by one learner, a rule of thumb, or the blend that forecasts best."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array, Floats
from rmab.common.errors import InputError
from rmab.fitting.order import with_order_if_favoured
from rmab.fitting.sighted import FEWEST_PAIRS, count_pairs
from rmab.fitting.traits import choose_traits
from rmab.planning.old_states import since_last_seen, state_ages
from rmab.planning.options import RULES_OF_THUMB, Learner
from rmab.planning.reach import learn_reach
from rmab.planning.replay import Replay, periods_left
from rmab.planning.valuation import Valuation
from rmab.policies.base import Policy
from rmab.policies.memory_model import MemoryModel
from rmab.policies.pooled import Pooled
from rmab.policies.pooled_on_contact import PooledOnContact
from rmab.policies.rota import Rota
from rmab.policies.slipped import Slipped
from rmab.policies.wiql import Wiql
from rmab.records.history import History
from rmab.solvers.mixture import normalised

FEWEST_HELD_OUT = 100  # moves, to choose between the learners
_BANDS = 4  # of states: someone whose state is old is rolled forward once from each
_SHARES = np.arange(11) / 10
_ON_CONTACT = ("auto", "pooled", "rota")
_PLAIN: dict[Learner, type[Policy]] = {"wiql": Wiql, "slipped": Slipped, "rota": Rota}


@dataclass(frozen=True)
class _Scores:
    worths: Floats  # [intervention, person, state]: if they are in it
    chances: Floats  # [person, state]
    negligible: float = 0.0

    def blended(self, other: "_Scores", share: float) -> "_Scores":
        own, theirs = (1 - share) * self.chances, share * other.chances
        worths = (own * self.worths + theirs * other.worths) / np.maximum(own + theirs, 1e-30)
        return _Scores(worths, own + theirs, (1 - share) * self.negligible)


def learned_indices(
    history: History, learner: Learner, seed: int, trait_columns: Sequence[str] = ()
) -> Valuation:
    if learner in _PLAIN and (history.payoff.several or trait_columns):
        lack = (
            "has no form for several interventions" if history.payoff.several else "uses no traits"
        )
        raise InputError(f"is {learner}, which {lack}. Use auto, pooled or memory.", "policy")
    if history.on_contact and learner not in _ON_CONTACT:
        text = f"is {learner}, which has no form for states that are seen only on contact."
        raise InputError(f"{text} Use auto, pooled or rota.", "policy")
    history = with_order_if_favoured(history.eligible_only())
    traits, reach = choose_traits(history, trait_columns, seed), learn_reach(history)
    replay, compared, share = Replay(history, seed, traits.indicators), _compared(history), None
    if learner in RULES_OF_THUMB:
        scores, compared = _by_rule(replay, _PLAIN[learner]), np.ones_like(compared)
    elif history.on_contact:
        policy = replay.of_sightings()
        scores, compared = _by_sightings(history, policy), compared & policy.sees_effect()
    elif learner == "auto" and compared.any():
        scores, share = _by_best_blend(replay)
    elif learner == "memory" and compared.any():
        scores = _by_memory(history, replay.of_memory(replay.held_out())[0])
    else:
        nothing = history.moves.only(np.arange(0))
        scores = _by_indices(history, replay.of_moves(_PLAIN.get(learner, Pooled), nothing)[0])
    worths = scores.worths * compared[:, None]
    if reach and learner not in RULES_OF_THUMB:
        worths *= reach.chance[:, None]
    return Valuation(
        worths,
        scores.chances,
        compared,
        scores.negligible,
        traits,
        learner,
        share,
        reach,
        history.payoff.ordered,
    )


def _compared(history: History) -> Array:
    moves, (actions, states) = history.moves, history.payoff.rewards.shape
    if history.on_contact:
        return np.full((1, states), count_pairs(history) >= FEWEST_PAIRS)
    seen = np.bincount(moves.action * np.int16(states) + moves.state, minlength=actions * states)
    tried = seen.reshape(actions, states) > 0
    if history.payoff.ordered:  # what is seen at one level serves for all
        tried |= tried.any(axis=1, keepdims=True)
    return np.asarray(tried[1:] & tried[0])


def _by_best_blend(replay: Replay) -> tuple[_Scores, float | None]:
    """Stack Pooled and the learner with a memory: weigh them to make held-out moves likeliest."""
    held_out = replay.held_out()
    pooled, by_pooled = replay.of_moves(Pooled, held_out)
    scores = _by_indices(replay.history, pooled)
    if len(held_out.person) < FEWEST_HELD_OUT:
        return scores, None
    memory, by_memory = replay.of_memory(held_out)
    blends = np.outer(1 - _SHARES, by_pooled) + np.outer(_SHARES, by_memory)
    share = float(_SHARES[np.log(blends + 1e-30).sum(axis=1).argmax()])
    return scores.blended(_by_memory(replay.history, memory), share) if share else scores, share


def _last_known(history: History) -> Floats:
    """Chances [person, state]. Someone whose state was never recorded may be where others are."""
    state = history.people.state
    chances = np.eye(len(history.states))[state]
    chances[state < 0] = chances[state >= 0].mean(axis=0)
    return np.asarray(chances)


def _by_indices(history: History, policy: Policy) -> _Scores:
    everyone = np.arange(len(history.people.ids))
    if not isinstance(policy, Pooled):
        own = policy.indices(everyone)[:, None]
    elif (left := periods_left(history)) is None:
        own = policy.worths(everyone)
    else:
        own = policy.worths_before_leaving(everyone, left)
    worths, chances = own.swapaxes(0, 1).astype(float), _last_known(history)
    if len(old := np.flatnonzero(state_ages(history))):
        worths[:, old], chances[old] = since_last_seen(history, policy, old, worths[:, old])
    return _Scores(worths, chances, float(np.max(policy.negligible())))


def _by_sightings(history: History, policy: PooledOnContact) -> _Scores:
    """Score a contact as a whole, as the state that it will find is not known."""
    everyone = np.arange(len(history.people.ids))
    worths, chances = policy.worths(everyone, periods_left(history)), policy.types.beliefs()
    return _Scores(worths[..., None] * np.ones_like(chances), chances)


def _by_memory(history: History, model: MemoryModel) -> _Scores:
    chances, old = _last_known(history), state_ages(history) > 0
    chances[old] = model.chances.T[old]
    worths = np.zeros((len(history.payoff.actions) - 1, *chances.shape))
    states, left = np.arange(len(history.states)), periods_left(history)
    for band in np.array_split(states, min(len(states), _BANDS)):
        within = chances * np.isin(states, band)
        people = np.flatnonzero(within.any(axis=1) & history.people.present)
        start = normalised(within[people]).T.astype(np.float32)
        gains = model.gains(people, start, old[people], None if left is None else left[people])
        worths[:, people[:, None], band] = gains[..., None]
    return _Scores(worths, chances)


def _by_rule(replay: Replay, rule: type[Policy]) -> _Scores:
    everyone = np.arange(len(replay.history.people.ids))
    return _Scores(replay.of_listings(rule).indices(everyone)[None], _last_known(replay.history))
