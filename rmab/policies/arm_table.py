"""A table for each arm, such as Q[arm, state, action]."""

import operator

import numpy as np

from rmab.common.arrays import Array
from rmab.policies.base import Setting


class ArmTable:
    """Indexed with whole arrays of arms, states and actions, as NumPy's own array would be.

    It finds the entries by their flat positions, which NumPy's indexing does far more slowly.
    """

    def __init__(self, setting: Setting, *entry: int, dtype: type = np.float64) -> None:
        self.array: Array = np.zeros((setting.size, setting.states, 2, *entry), dtype)
        self._flat = self.array.reshape(-1, *entry)
        self._first = np.arange(setting.size) * 2 * setting.states
        self._last_read: tuple[tuple[Array, ...], Array] | None = None

    def __getitem__(self, at: tuple[Array, Array, Array]) -> Array:
        self._last_read = at, self._position(*at)
        return self._flat.take(self._last_read[1], axis=0, mode="wrap")

    def __setitem__(self, at: tuple[Array, Array, Array], values: Array) -> None:
        """An update writes where it has just read, so those positions are not worked out again."""
        last, self._last_read = self._last_read, None
        is_same = last is not None and all(map(operator.is_, at, last[0]))
        self._flat[last[1] if last and is_same else self._position(*at)] = values

    def by_action(self, arm: Array, state: Array) -> list[Array]:
        """Q(s,·): the entries for resting, and those for acting."""
        first = self._position(arm, state, 0)
        return [self._flat[action:].take(first, axis=0, mode="wrap") for action in (0, 1)]

    def add(self, arm: Array, state: Array, action: Array, amount: Array | int) -> Array:
        """Returns the new entries."""
        at = self._position(arm, state, action)
        self._flat[at] = new = self._flat.take(at, axis=0, mode="wrap") + amount
        return np.asarray(new)

    def _position(self, arm: Array, state: Array, action: Array | int) -> Array:
        everyone = arm.size == len(self._first)
        first = self._first.reshape(arm.shape) if everyone else self._first.take(arm)
        return np.asarray(first + (state + state + action))
