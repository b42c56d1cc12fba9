"""Pooled, where a state is seen only on contact. docs/pooled.md gives the constants' reasons.

A person's sightings give their chance of being each of many plausible types, whose shares are
fitted by EM. Two states have only four rates, which fixed types cover. With more states there are
fewer types, and their rates are fitted too.
"""

import numpy as np
from scipy import sparse

from rmab.common.arrays import Array, Booleans, Floats, Integers
from rmab.policies.base import UNSEEN, Policy, Transitions
from rmab.policies.sightings import Sightings
from rmab.solvers import hidden_moves
from rmab.solvers.chains import BeliefChain
from rmab.solvers.clocked import CONTACT_DISCOUNT, worths_by_age, worths_by_steps_left
from rmab.solvers.mixture import normalised

FIXED_TYPES, FITTED_TYPES = 300, 24
AGES = 30  # a longer wait counts as this long
_LONGEST_STAY = 15  # steps left; more count as this many
_DISCOUNT, _PRICES = 0.93, 16
_OPTIMISM = 0.3  # standard deviations
_RECALLED, _RECALL_STEPS = 0.25, 5
# Enough to rank by, as shares of the rewards' range: in the next step, or in all at this discount.
_CLEAR_EFFECTS = {0.0: 0.15, 0.9: 0.38}
_PRIOR_MOVES, _PRIOR_PEOPLE = 3.0, 0.5
_SHARE_STEPS, _RATE_STEPS, _REFIT_GROWTH = 8, 10, 1.3
_TINY = np.float32(1e-15)
_CHUNK_ENTRIES = 2**18


class PooledOnContact(Policy):
    """Ranks by each person's index, as a mean over their likely types plus some of its doubt."""

    learns = True

    def start(self) -> None:
        setting = self.setting
        self._fits_rates = setting.states > 2
        types = FITTED_TYPES if self._fits_rates else FIXED_TYPES
        # The same in every run, so that no trial has an unlucky set of types.
        prior = hidden_moves.plausible_rows(
            setting.payoff.rewards[0], types, np.random.default_rng(0)
        )
        self._rows = self._prior = prior[None]  # [trial or all trials, type, origin, state]
        self._shares = np.full((setting.trials, types, 1), 1 / types, np.float32)
        self._likelihoods = np.ones((setting.trials, setting.arms, types), np.float32)
        self._sightings = Sightings((setting.trials, setting.arms), setting.states)
        self._seen: list[tuple[Integers, Integers]] = []  # each step's arms, and their cells
        self._origins = setting.states + 1  # until there is a reading with no contact
        self._steps_done, self._refit_at = 0, 2.0
        self._recalled = np.zeros((setting.trials, setting.arms), dtype=bool)
        self._tabulate()

    def score(self, states: Array) -> Array:
        """Early on, some are contacted twice running. Only that shows what a contact does."""
        scores = np.zeros(states.shape, np.float32)
        arms, left = self.setting.staying(self._steps_done)
        scores[:, arms] = self.worths(arms, left) * self.sees_effect()[:, None]
        return np.where(self._recalled, 1 + 2 * np.abs(scores).max(), scores)

    def sees_effect(self) -> Booleans:
        """Whether each trial's contacts seem to do enough to rank by.

        A small effect cannot be told from how long states last, so a ranking would be the prior's.
        """
        payoff, moves = self.setting.payoff, hidden_moves.as_transitions(self._rows)
        passive, change = moves[:, :, 0], moves[:, :, 1] - moves[:, :, 0]
        clear = np.zeros(self.setting.trials, dtype=bool)
        for discount, least in _CLEAR_EFFECTS.items():
            values = np.linalg.inv(np.eye(payoff.states) - discount * passive) @ payoff.rewards[0]
            effects = np.diff(payoff.rewards, axis=0) + np.einsum("tksn,tkn->tks", change, values)
            clear |= (self._shares * effects).sum(axis=1).max(axis=1) > least * np.ptp(
                payoff.rewards
            )
        return clear

    def worths(self, arms: Integers, steps_left: Integers | None) -> Floats:
        """The worth of a contact now, for these arms of each trial: [trial, arm]."""
        table = self._table(steps_left is not None)
        left = np.zeros_like(arms) if steps_left is None else steps_left.clip(1, _LONGEST_STAY) - 1
        rows = left * table.shape[2] + self._sightings.nodes(AGES)[:, arms]
        worths, width = np.zeros(rows.shape, np.float32), _CHUNK_ENTRIES // table.shape[-1]
        for trial, shares in enumerate(self._shares[..., 0]):
            own = table[trial % len(table)].reshape(-1, len(shares))
            for part in (np.s_[at : at + width] for at in range(0, len(arms), width)):
                likelihoods, indices = self._likelihoods[trial, arms[part]], own[rows[trial, part]]
                total, weighted = likelihoods @ shares, likelihoods * indices
                mean, square = weighted @ shares / total, (weighted * indices) @ shares / total
                worths[trial, part] = mean + _OPTIMISM * np.sqrt((square - mean**2).clip(0))
        return worths

    def beliefs(self) -> Floats:
        """In the first trial: each arm's chance of each state now, as [arm, state]."""
        chances, nodes = self._memberships()[0], self._sightings.nodes(AGES)[0]
        by_node = self._chances[0].reshape(chances.shape[1], -1, self.setting.states)
        return np.stack(
            [
                np.einsum("ak,ka->a", chances, each[:, nodes])
                for each in np.moveaxis(by_node, -1, 0)
            ],
            axis=1,
        )

    def indices_by_clock(self, arms: Array) -> Array:
        trial, arm = np.divmod(arms, self.setting.arms)
        has_stay = self.setting.leaves_after is not None
        table = self._solved(has_stay, 1 if has_stay else CONTACT_DISCOUNT, 4 * _PRICES)
        chances = normalised(self._likelihoods[trial, arm] * self._shares[trial, :, 0])
        indices = np.zeros((len(arms), *table.shape[1:3]), np.float32)
        for at in np.unique(trial):
            indices[trial == at] = np.moveaxis(
                table[at % len(table)] @ chances[trial == at].T, -1, 0
            )
        return indices.reshape(len(arms), -1, self._origins, AGES)

    def learn(self, seen: Transitions) -> None:
        setting, read = self.setting, np.flatnonzero(seen.state != UNSEEN)
        arms, (trial, arm) = seen.arm[read], np.divmod(seen.arm[read], setting.arms)
        cells = self._sightings.nodes(AGES).take(arms) * setting.states + seen.state[read]
        updated = self._likelihoods[trial, arm] * self._by_cell[trial % len(self._by_cell), cells]
        self._likelihoods[trial, arm] = updated / updated.max(axis=1, keepdims=True) + _TINY
        self._seen.append((arms, cells))
        self._sightings.add(seen)
        if self._origins == setting.states + 1 and not seen.action[read].all():
            self._origins += setting.states
            self._tabulate()
        self._steps_done = seen.step
        self._recalled.fill(False)
        if seen.step <= _RECALL_STEPS:
            self._recalled[trial, arm] = setting.rng.random(len(arm)) < _RECALLED
        if self._fits_rates and (seen.step >= self._refit_at or seen.step == setting.steps):
            self._refit_at = _REFIT_GROWTH * seen.step
            self._refit_rates()
        self._refit_shares(_SHARE_STEPS)

    def _memberships(self) -> Floats:
        """The chances [trial, arm, type]."""
        return normalised(self._likelihoods * self._shares.swapaxes(1, 2))

    def _refit_shares(self, em_steps: int) -> None:
        """Those who have not been seen say nothing of the shares, and would only slow EM."""
        for trial, sighted in enumerate(self._sightings.last_seen != UNSEEN):
            likelihoods, shares = self._likelihoods[trial, sighted], self._shares[trial, :, 0]
            for _ in range(em_steps):
                members = shares * (1 / (likelihoods @ shares) @ likelihoods)
                shares[:] = normalised(members + _PRIOR_PEOPLE / len(shares))

    def _refit_rates(self) -> None:
        setting, (trials, types, _) = self.setting, self._shares.shape
        arms, cells = map(np.concatenate, zip(*self._seen, strict=True))
        width = self._by_cell.shape[1]
        places = arms, arms // setting.arms * width + cells
        counts = sparse.csr_array(
            (np.ones(len(arms), np.float32), places), (setting.size, trials * width)
        )
        for _ in range(_RATE_STEPS):
            shared = (counts.T @ self._memberships().reshape(-1, types)).reshape(
                trials, width, types
            )
            by_type = shared.swapaxes(1, 2).reshape(trials, *self._chances.shape[1:])
            rows = np.broadcast_to(self._rows, (trials, *self._rows.shape[1:]))
            moves = hidden_moves.expected_moves(rows, self._chances, by_type)
            self._rows = normalised(moves + _PRIOR_MOVES * self._prior)
            self._tabulate()
            bits = (counts @ np.log2(self._by_cell).reshape(-1, types)).reshape(trials, -1, types)
            self._likelihoods = np.exp2((bits - bits.max(axis=2, keepdims=True)).clip(-50))
            self._refit_shares(1)

    def _tabulate(self) -> None:
        self._chances = hidden_moves.sighting_chances(self._rows, self._origins, AGES)
        by_cell = self._chances.reshape(*self._rows.shape[:2], -1).swapaxes(1, 2)
        self._by_cell = by_cell.astype(np.float32, order="C")  # [trial, cell, type]
        self._tables: dict[bool, Floats] = {}

    def _table(self, by_steps_left: bool) -> Floats:
        if by_steps_left not in self._tables:
            self._tables[by_steps_left] = self._solved(by_steps_left, _DISCOUNT, _PRICES)
        return self._tables[by_steps_left]

    def _solved(self, by_steps_left: bool, discount: float, prices: int) -> Floats:
        """Each type's indices, as [trial or all trials, steps left, node, type]."""
        payoff, rows = self.setting.payoff, self._rows.reshape(-1, *self._rows.shape[2:])
        moves = hidden_moves.as_transitions(rows)
        chain = BeliefChain.from_first(
            rows[:, : self._origins], moves, payoff.expected(moves), AGES
        )
        if by_steps_left:
            worths = worths_by_steps_left(chain, (0, 1), _LONGEST_STAY, prices, discount).worths
        else:
            worths = worths_by_age(chain, prices, discount).worths
        by_type = worths.reshape(*self._rows.shape[:2], *worths.shape[2:])
        return np.moveaxis(by_type, 1, -1).astype(np.float32, order="C")
