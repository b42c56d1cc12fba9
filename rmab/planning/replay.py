"""Teaching the simulator's policies from a programme's records, period by period.

A learner also forecasts the latest moves before it sees them, which shows how far to trust it.
"""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from rmab.common.arrays import Array, Floats
from rmab.common.streams import Stream, generator
from rmab.policies.base import UNSEEN, Policy, Setting, Transitions
from rmab.policies.memory_model import MemoryModel
from rmab.policies.pooled import Pooled
from rmab.policies.pooled_on_contact import PooledOnContact
from rmab.records.events import Moves
from rmab.records.history import History
from rmab.records.panel.membership import UNDATED

P = TypeVar("P", bound=Policy)

_REMEMBERED_PERIODS, _REMEMBERED_SIGHTINGS = 60, 160
_MOST_HELD_OUT_PERIODS, _MOST_HELD_OUT_MOVES = 6, 20_000


@dataclass(frozen=True)
class Replay:
    history: History
    seed: int
    traits: Array | None = None  # [trial, level, person]: who has each

    def held_out(self) -> Moves:
        """Sample the moves of the last third of the periods, or of the last few."""
        moves, recent = self.history.moves, self.history.span - _REMEMBERED_PERIODS
        periods = np.flatnonzero(np.bincount(moves.period))
        count = min(len(periods) // 3, _MOST_HELD_OUT_PERIODS)
        first = max(periods[-count], recent + 1) if count else self.history.span
        at = np.flatnonzero(moves.period >= first)
        return moves.only(at[:: 1 + len(at) // _MOST_HELD_OUT_MOVES])

    def of_moves(self, kind: type[Policy], held_out: Moves) -> tuple[Policy, Floats]:
        """Teach a learner each move. Pooled also gives the chance that it saw in each held out."""
        moves, payoff = self.history.moves, self.history.payoff
        # On 16 bits, the sort is a radix sort.
        periods = moves.period.astype(np.min_scalar_type(moves.period.max(initial=0)))
        by_period = np.split(periods.argsort(kind="stable"), np.bincount(periods).cumsum())
        batches = [batch for batch in by_period if len(batch)]
        policy, foreseen = self._started(kind, len(batches)), np.zeros(len(held_out.person))
        for step, batch in enumerate(batches, 1):
            due = held_out.period == moves.period[batch[0]]
            if due.any() and isinstance(policy, Pooled):
                next_moves = held_out.only(due)
                memberships, rates, _ = policy.beliefs(next_moves.person)
                by_type = rates[:, next_moves.state, next_moves.action, next_moves.next_state]
                foreseen[due] = (memberships * by_type).sum(axis=0)
            state, action, after = moves.state[batch], moves.action[batch], moves.next_state[batch]
            reward = payoff.by_move[state, action, after].astype(np.float32)
            arms = moves.person[batch].astype(np.intp)
            policy.learn(Transitions(step, arms, state, action, reward, after))
        return policy, foreseen

    def of_memory(self, held_out: Moves) -> tuple[MemoryModel, Floats]:
        """Teach the learner with a memory, gaps included, and give its chance for each held out."""
        history, events = self.history, self.history.events
        traits = None if self.traits is None else self.traits[0]
        rng = generator(self.seed, 1, Stream.POLICY)
        model = MemoryModel(len(history.people.ids), history.payoff, traits, rng)
        grid, foreseen = events.grid(_REMEMBERED_PERIODS), np.zeros(len(held_out.person))
        for row, period in enumerate(range(history.span - len(grid.state), history.span - 1)):
            if (due := held_out.period == period).any():
                if period == held_out.period.min():
                    model.refit()
                next_moves = held_out.only(due)
                chances = model.forecast(next_moves.person, next_moves.state, next_moves.action)
                foreseen[due] = chances[next_moves.next_state, np.arange(chances.shape[1])]
            people = np.flatnonzero((events.first_period <= period) & (period < events.last_period))
            to = np.where(grid.unusable[row], -1, grid.state[row + 1])
            model.remember(people, grid.state[row, people], grid.action[row, people], to[people])
        model.refit()
        if is_ahead(history):
            everyone = np.arange(len(history.people.ids))
            model.remember(everyone, grid.state[-1], grid.action[-1], np.full(len(everyone), -1))
        return model, foreseen

    def of_listings(self, kind: type[Policy]) -> Policy:
        """Tell a rule of thumb each reading, and who was picked, whether or not they were found."""
        grid = self.history.events.grid(_REMEMBERED_PERIODS)
        grid.state[-1] = -1  # it is the state to be scored, and so not yet part of the past
        periods, people = grid.state.shape
        steps, arms = periods if is_ahead(self.history) else periods - 1, np.arange(people)
        policy, picked = self._started(kind, steps), (grid.action > 0) | grid.listed
        for row, state in enumerate(grid.state[:steps]):
            policy.learn(Transitions(row + 1, arms, state, picked[row], np.zeros(people), state))
        return policy

    def of_sightings(self) -> PooledOnContact:
        """Teach Pooled each reading, where only a contact shows the state."""
        grid = self.history.events.grid(_REMEMBERED_SIGHTINGS)
        periods, people = grid.state.shape
        policy, unseen = self._started(PooledOnContact, periods), np.full(people, UNSEEN, np.int8)
        for step, (state, action) in enumerate(zip(grid.state, grid.action, strict=True), 1):
            policy.learn(
                Transitions(step, np.arange(people), state, action, np.zeros(people), unseen)
            )
        return policy

    def _started(self, kind: type[P], steps: int) -> P:
        people, rng = len(self.history.people.ids), generator(self.seed, 0, Stream.POLICY)
        payoff = self.history.payoff
        setting = Setting(1, people, people, max(1, steps), payoff, rng, answers=self.traits)
        return kind(setting, kind.Options())


def list_period(history: History) -> int:
    """The number of the period whose visits the next list decides."""
    return history.span - 1 + (is_ahead(history) or history.visit_first)


def period_title(history: History) -> str:
    return history.latest if list_period(history) < history.span else history.following


def periods_left(history: History) -> Array | None:
    """For each person, the readings that the next visit could still change. None if none leave."""
    ends = history.people.ends
    return None if (ends == UNDATED).all() else ends - (history.span - 1 + is_ahead(history))


def is_ahead(history: History) -> bool:
    """Whether the list is for the period after the latest, which already has visits on record."""
    return bool((history.people.since_visit == 0).any())
