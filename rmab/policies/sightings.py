"""What is known of each arm, where its state is seen only on contact."""

import numpy as np

from rmab.common.arrays import Integers
from rmab.policies.base import UNSEEN, Transitions


class Sightings:
    """Each [trial, arm]'s place in a `BeliefChain`. It is built from what policies see."""

    def __init__(self, shape: tuple[int, int], states: int) -> None:
        self.last_seen = np.full(shape, UNSEEN, dtype=np.int8)
        self.origin = np.full(shape, states, dtype=np.int8)
        self.age = np.zeros(shape, dtype=np.int32)  # passive moves since the origin's own
        self._states = states

    def add(self, seen: Transitions) -> None:
        """Note a step. Real records may also hold a reading with no contact, as at enrolment."""
        self.age.ravel()[seen.arm] += 1
        read = np.flatnonzero(seen.state != UNSEEN)
        arms, state = seen.arm[read], seen.state[read]
        self.last_seen.ravel()[arms], self.age.ravel()[arms] = state, 0
        self.origin.ravel()[arms] = np.where(seen.action[read] > 0, state, self._states + 1 + state)

    def nodes(self, ages: int) -> Integers:
        return np.asarray(self.origin * np.int32(ages) + np.minimum(self.age, ages - 1))
