"""Pooled, where a state is seen only on contact. docs/pooled.md gives the constants' reasons."""

import numpy as np

from rmab.common.arrays import Array, Booleans, Floats, Integers
from rmab.policies.base import UNSEEN, Policy, Transitions
from rmab.policies.sighted_types import AGES, SightedTypes
from rmab.policies.type_worths import averaged_over_types
from rmab.solvers.chains import BeliefChain
from rmab.solvers.clocked import CONTACT_DISCOUNT, worths_by_age, worths_by_steps_left
from rmab.solvers.hidden_moves import as_transitions

_LONGEST_STAY = 15  # steps left; more count as this many
_DISCOUNT, _PRICES = 0.93, 16
_OPTIMISM = 0.3  # standard deviations
_RECALLED, _RECALL_STEPS = 0.25, 5
# Enough to rank by, as shares of the rewards' range: in the next step, or in all at this discount.
_CLEAR_EFFECTS = {0.0: 0.15, 0.9: 0.38}
_CHUNK_ENTRIES = 2**18


class PooledOnContact(Policy):
    """Ranks by each person's index, as a mean over their likely types plus some of its doubt."""

    learns = True

    def start(self) -> None:
        self.types, self._steps_done = SightedTypes(self.setting), 0
        self._recalled = np.zeros((self.setting.trials, self.setting.arms), dtype=bool)
        self._tables: dict[tuple[bool, float, int], Floats] = {}  # of one revision of the types
        self._revision = self.types.revision

    def score(self, states: Array) -> Array:
        scores = np.zeros(states.shape, np.float32)
        arms, left = self.setting.staying(self._steps_done)
        scores[:, arms] = self.worths(arms, left) * self.sees_effect()[:, None]
        return np.where(self._recalled, 1 + 2 * np.abs(scores).max(), scores)

    def learn(self, seen: Transitions) -> None:
        self.types.learn(seen)
        self._steps_done = seen.step
        self._recalled.fill(False)
        if seen.step <= _RECALL_STEPS:  # only a short gap shows what a contact did
            read = seen.arm[seen.state != UNSEEN]
            self._recalled.ravel()[read] = self.setting.rng.random(len(read)) < _RECALLED

    def sees_effect(self) -> Booleans:
        """Whether each trial's contacts seem to do enough to rank by.

        A small effect cannot be told from how long states last, so a ranking would be the prior's.
        """
        payoff, moves = self.setting.payoff, as_transitions(self.types.rows)
        passive, change = moves[:, :, 0], moves[:, :, 1] - moves[:, :, 0]
        clear = np.zeros(self.setting.trials, dtype=bool)
        for discount, least in _CLEAR_EFFECTS.items():
            values = np.linalg.inv(np.eye(payoff.states) - discount * passive) @ payoff.rewards[0]
            effects = np.diff(payoff.rewards, axis=0) + np.einsum("tksn,tkn->tks", change, values)
            usual = (self.types.shares[..., None] * effects).sum(axis=1)
            clear |= usual.max(axis=1) > least * np.ptp(payoff.rewards)
        return clear

    def worths(self, arms: Integers, steps_left: Integers | None) -> Floats:
        """The worth of a contact now, for these arms of each trial: [trial, arm]."""
        types, has_stay = self.types, steps_left is not None
        table = self._table(has_stay, _DISCOUNT, _PRICES)
        left = np.zeros_like(arms) if steps_left is None else steps_left.clip(1, _LONGEST_STAY) - 1
        rows = left * table.shape[2] + types.sightings.nodes(AGES)[:, arms]
        worths, width = np.zeros(rows.shape, np.float32), _CHUNK_ENTRIES // types.shares.shape[1]
        for trial, shares in enumerate(types.shares):
            own = table[trial % len(table)].reshape(-1, len(shares))
            for part in (np.s_[at : at + width] for at in range(0, len(arms), width)):
                likelihoods, indices = types.likelihoods[trial, arms[part]], own[rows[trial, part]]
                total, weighted = likelihoods @ shares, likelihoods * indices
                mean, square = weighted @ shares / total, (weighted * indices) @ shares / total
                worths[trial, part] = mean + _OPTIMISM * np.sqrt((square - mean**2).clip(0))
        return worths

    def indices_by_clock(self, arms: Array) -> Array:
        trial, arm = np.divmod(arms, self.setting.arms)
        has_stay = self.setting.leaves_after is not None
        table = self._table(has_stay, 1 if has_stay else CONTACT_DISCOUNT, 4 * _PRICES)
        odds = self.types.likelihoods[trial, arm] * self.types.shares[trial]
        indices = averaged_over_types(table, trial % len(table), odds)
        return indices.reshape(len(arms), -1, self.types.origins, AGES)

    def _table(self, has_stay: bool, discount: float, prices: int) -> Floats:
        if self._revision != self.types.revision:
            self._tables, self._revision = {}, self.types.revision
        if (key := (has_stay, discount, prices)) not in self._tables:
            self._tables[key] = self._solved(*key)
        return self._tables[key]

    def _solved(self, has_stay: bool, discount: float, prices: int) -> Floats:
        """Each type's indices, as [trial or all trials, steps left, node, type]."""
        payoff, rows = self.setting.payoff, np.concatenate(self.types.rows)
        moves, first = as_transitions(rows), rows[:, : self.types.origins]
        chain = BeliefChain.from_first(first, moves, payoff.expected(moves), AGES)
        if has_stay:
            worths = worths_by_steps_left(chain, (0, 1), _LONGEST_STAY, prices, discount).worths
        else:
            worths = worths_by_age(chain, prices, discount).worths
        by_type = worths.reshape(*self.types.rows.shape[:2], *worths.shape[2:])
        return np.moveaxis(by_type, 1, -1).astype(np.float32, order="C")
