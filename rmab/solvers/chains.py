"""What a planner knows of an arm, as a Markov chain on nodes, batched over arms.

Where the state is always seen, a node is a state. Where it is seen only on contact (collapsing
bandits; Mate et al., 2020), a node is an origin and an age: what was last seen, and how many steps
ago. The chain then holds a belief about the state at each node.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from rmab.common.arrays import Floats, Integers


@dataclass(frozen=True)
class StateChain:
    transitions: Floats  # [arm, action, state, next]
    rewards: Floats  # [arm, action, state]

    def of(self, arms: slice) -> "StateChain":
        return StateChain(self.transitions[arms], self.rewards[arms])

    def ahead(self, values: Floats) -> Floats:
        """From values [arm, node, case], their mean one step on: [arm, action, node, case]."""
        return self.transitions @ values[:, None]

    def matrices(self, arm: int, staying: Floats) -> list[sparse.csr_array]:
        """Each action's matrix [node, next node], less those who drop out of each state."""
        return [sparse.csr_array(rows * staying) for rows in self.transitions[arm]]


def carried_forward(first: Floats, passive: Floats, ages: int) -> Floats:
    """Carry chances [..., origin, state] on by passive moves, to [..., origin, age, state]."""
    beliefs = [first]
    for _ in range(ages - 1):
        beliefs.append(beliefs[-1] @ passive)
    return np.stack(beliefs, axis=-2)


@dataclass(frozen=True)
class BeliefChain:
    """Origin s is a contact that showed state s, and the next origin is no contact yet.

    Age 0 is the step after that contact. At the last age, a belief stays as it is.
    """

    beliefs: Floats  # [arm, origin, age, state]
    passive: Floats  # [arm, state, next]
    active: Floats
    state_rewards: Floats  # [arm, action, state]

    @classmethod
    def from_first(
        cls,
        first: Floats,
        transitions: Floats,
        rewards: Floats,
        ages: int,
        staying: Floats | float = 1.0,
    ) -> "BeliefChain":
        """Build from the chances [arm, origin, state] at age 0.

        With chances of `staying` by state, a belief is of someone who has not dropped out.
        """
        passive, active = transitions[:, 0], transitions[:, 1]
        weights = carried_forward(first, passive * staying, ages)
        totals = weights.sum(axis=-1, keepdims=True)
        return cls(weights / np.maximum(totals, 1e-300), passive, active, rewards)

    @classmethod
    def starting(
        cls,
        start: Floats,
        transitions: Floats,
        rewards: Floats,
        ages: int,
        staying: Floats | float = 1.0,
    ) -> "BeliefChain":
        """Build for arms that start in these shares [state]."""
        unseen = np.broadcast_to(start, (len(transitions), 1, len(start)))
        first = np.concatenate([transitions[:, 1] * staying, unseen], axis=1)
        return cls.from_first(first, transitions, rewards, ages, staying)

    def of(self, arms: slice) -> "BeliefChain":
        return BeliefChain(
            self.beliefs[arms], self.passive[arms], self.active[arms], self.state_rewards[arms]
        )

    @property
    def ages(self) -> int:
        return int(self.beliefs.shape[2])

    @property
    def states(self) -> int:
        return int(self.beliefs.shape[3])

    @cached_property
    def by_node(self) -> Floats:
        """The beliefs as [arm, node, state]."""
        return self.beliefs.reshape(len(self.beliefs), -1, self.states)

    @cached_property
    def rewards(self) -> Floats:
        """The mean reward of each [arm, action, node]."""
        return self.state_rewards @ self.by_node.swapaxes(1, 2)

    @cached_property
    def _older(self) -> Integers:
        node = np.arange(self.by_node.shape[1])
        return np.asarray(node + (node % self.ages < self.ages - 1))

    def ahead(self, values: Floats) -> Floats:
        """From values [arm, node, case], their mean one step on: [arm, action, node, case]."""
        after_contact = values[:, :: self.ages][:, : self.states]
        return np.stack([values[:, self._older], self.by_node @ after_contact], axis=1)

    def matrices(self, arm: int, staying: Floats) -> list[sparse.csr_array]:
        """Each action's matrix [node, next node], less those who drop out of each state."""
        beliefs, nodes = self.by_node[arm], len(self._older)
        waiting = beliefs @ self.passive[arm] @ staying
        shown = sparse.csr_array(beliefs * (self.active[arm] @ staying))
        each = sparse.eye_array(nodes, format="csr")
        fresh = each[self.ages * np.arange(self.states)]
        return [sparse.diags_array(waiting).tocsr() @ each[self._older], shown @ fresh]


Chain = StateChain | BeliefChain


def settling_ages(passive: Floats, most: int, tolerance: float) -> int:
    """Count the ages after which no belief moves by more than the tolerance, up to `most`."""
    distant, rows = np.linalg.matrix_power(passive, most), passive
    for ages in range(2, most):
        if np.abs(rows - distant).max() + np.abs(rows - rows @ passive).max() < tolerance:
            return ages
        rows = rows @ passive
    return most
