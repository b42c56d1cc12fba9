"""A table for each arm, such as Q[arm, state, action]."""

import numpy as np

from rmab.common.arrays import Array
from rmab.policies.base import Setting


class ArmTable:
    """A table [arm, state, action], indexed with whole arrays as NumPy's own would be.

    It finds the entries by their flat positions, which halves the time of a WIQL run.
    """

    def __init__(self, setting: Setting, *entry: int, dtype: type = np.float64) -> None:
        self.array: Array = np.zeros((setting.size, setting.states, 2, *entry), dtype)
        self._flat = self.array.reshape(-1, *entry)

    def __getitem__(self, at: tuple[Array, Array, Array]) -> Array:
        return self._flat.take(self._position(*at), axis=0, mode="wrap")

    def __setitem__(self, at: tuple[Array, Array, Array], values: Array) -> None:
        self._flat[self._position(*at)] = values

    def by_action(self, arm: Array, state: Array) -> list[Array]:
        """Q(s,·): the entries for resting, and those for acting."""
        first = self._position(arm, state, 0)
        return [self._flat[action:].take(first, axis=0, mode="wrap") for action in (0, 1)]

    def add(self, arm: Array, state: Array, action: Array, amount: Array | int) -> Array:
        """Add an amount to these entries, and return their new values."""
        at = self._position(arm, state, action)
        self._flat[at] = new = self._flat.take(at, axis=0, mode="wrap") + amount
        return np.asarray(new)

    def _position(self, arm: Array, state: Array, action: Array | int) -> Array:
        return np.asarray(arm * (2 * self.array.shape[1]) + (2 * state + action))
