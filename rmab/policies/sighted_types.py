"""A mixture of types that is learned step by step, from states seen only on contact.

A person's sightings give their chance of being each of many plausible types, whose shares are
fitted by EM. Two states have only four rates, which fixed types cover. With more states there are
fewer types, and their rates are fitted too.
"""

import numpy as np
from scipy import sparse

from rmab.common.arrays import Floats, Integers
from rmab.policies.base import UNSEEN, Setting, Transitions
from rmab.policies.sightings import Sightings
from rmab.solvers import hidden_moves
from rmab.solvers.mixture import normalised

FIXED_TYPES, FITTED_TYPES = 300, 24
AGES = 30  # a longer wait counts as this long
_PRIOR_MOVES, _PRIOR_PEOPLE = 3.0, 0.5
_SHARE_STEPS, _RATE_STEPS, _REFIT_GROWTH = 8, 10, 1.3
_TINY = np.float32(1e-15)


class SightedTypes:
    """Where an array is by trial, it has one place for all trials until the rates are refitted."""

    def __init__(self, setting: Setting) -> None:
        self._setting, self._fits_rates = setting, setting.states > 2
        types = FITTED_TYPES if self._fits_rates else FIXED_TYPES
        rng = np.random.default_rng(0)  # so that no trial has an unlucky set of types
        self._prior = hidden_moves.plausible_rows(setting.payoff.rewards[0], types, rng)
        self.rows = self._prior[None]  # [trial, type, origin, state]
        self.shares = np.full((setting.trials, types), 1 / types, np.float32)
        self.likelihoods = np.ones((setting.trials, setting.arms, types), np.float32)
        self.sightings = Sightings((setting.trials, setting.arms), setting.states)
        self.origins = setting.states + 1  # until there is a reading with no contact
        self.revision = 0  # of the rows and the origins
        self._seen: list[tuple[Integers, Integers]] = []  # each step's arms, and their cells
        self._refit_at = 2.0
        self._tabulate()

    def memberships(self) -> Floats:
        """The chances [trial, arm, type]."""
        return normalised(self.likelihoods * self.shares[:, None])

    def beliefs(self) -> Floats:
        """In the first trial: each arm's chance of each state now, as [arm, state]."""
        chances, states = self.memberships()[0], self._setting.states
        first_cell = self.sightings.nodes(AGES)[0] * states
        by_state = [
            (chances * self._by_cell[0, first_cell + at]).sum(axis=1) for at in range(states)
        ]
        return np.stack(by_state, axis=1)

    def learn(self, seen: Transitions) -> None:
        setting, read = self._setting, np.flatnonzero(seen.state != UNSEEN)
        arms, (trial, arm) = seen.arm[read], np.divmod(seen.arm[read], setting.arms)
        cells = self.sightings.nodes(AGES).take(arms) * setting.states + seen.state[read]
        updated = self.likelihoods[trial, arm] * self._by_cell[trial % len(self._by_cell), cells]
        self.likelihoods[trial, arm] = updated / updated.max(axis=1, keepdims=True) + _TINY
        self._seen.append((arms, cells))
        self.sightings.add(seen)
        if self.origins == setting.states + 1 and not seen.action[read].all():
            self.origins += setting.states
            self._tabulate()
        if self._fits_rates and (seen.step >= self._refit_at or seen.step == setting.steps):
            self._refit_at = _REFIT_GROWTH * seen.step
            self._refit_rates()
        self._refit_shares(_SHARE_STEPS)

    def _refit_shares(self, em_steps: int) -> None:
        """Run EM on those who have been seen. The others say nothing, and would only slow it."""
        for trial, sighted in enumerate(self.sightings.last_seen != UNSEEN):
            likelihoods, shares = self.likelihoods[trial, sighted], self.shares[trial]
            for _ in range(em_steps):
                members = shares * (1 / (likelihoods @ shares) @ likelihoods)
                shares[:] = normalised(members + _PRIOR_PEOPLE / len(shares))

    def _refit_rates(self) -> None:
        (trials, types), counts = self.shares.shape, self._counts()
        for _ in range(_RATE_STEPS):
            shared = counts.T @ self.memberships().reshape(-1, types)
            by_type = shared.reshape(trials, -1, types).swapaxes(1, 2)
            by_type = by_type.reshape(trials, *self._chances.shape[1:])
            rows = np.broadcast_to(self.rows, (trials, *self._prior.shape))
            moves = hidden_moves.expected_moves(rows, self._chances, by_type)
            self.rows = normalised(moves + _PRIOR_MOVES * self._prior)
            self._tabulate()
            bits = (counts @ np.log2(self._by_cell).reshape(-1, types)).reshape(trials, -1, types)
            self.likelihoods = np.exp2((bits - bits.max(axis=2, keepdims=True)).clip(-50))
            self._refit_shares(1)

    def _counts(self) -> sparse.csr_array:
        """Count the sightings, as [trial and arm, trial and cell]."""
        setting, width = self._setting, self._by_cell.shape[1]
        arms, cells = map(np.concatenate, zip(*self._seen, strict=True))
        places, ones = (arms, arms // setting.arms * width + cells), np.ones(len(arms), np.float32)
        return sparse.csr_array((ones, places), (setting.size, setting.trials * width))

    def _tabulate(self) -> None:
        self._chances = hidden_moves.sighting_chances(self.rows, self.origins, AGES)
        by_cell = self._chances.reshape(*self.rows.shape[:2], -1).swapaxes(1, 2)
        self._by_cell = by_cell.astype(np.float32, order="C")  # [trial, cell, type]
        self.revision += 1
