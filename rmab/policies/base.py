"""What a policy is: it scores the arms, and learns from a batch of transitions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from rmab.model.arrays import Array
from rmab.model.domain import Payoff
from rmab.model.fields import Checked


@dataclass(frozen=True)
class Setting:
    """All that a policy is told. It holds no probabilities and no categories."""

    trials: int
    arms: int  # in each trial, those yet to arrive included
    cohort: int  # N
    steps: int
    payoff: Payoff
    rng: np.random.Generator
    oracle: Callable[[Array], Array] | None = None  # exact indices, for `knows_model` only

    @property
    def states(self) -> int:
        return self.payoff.states

    @property
    def size(self) -> int:
        return self.trials * self.arms


@dataclass(frozen=True)
class Transitions:
    """What was seen in one step: flat arrays with one entry for each arm that was observed."""

    step: int
    arm: Array  # position in a flattened [trial, arm] array, in rising order
    state: Array
    action: Array
    reward: Array
    next_state: Array

    def cells(self, states: int) -> Array:
        """Each move's place in a flattened [state, action, next state] table."""
        narrowest = np.min_scalar_type(2 * states**2)
        return np.asarray((2 * self.state + self.action) * narrowest.type(states) + self.next_state)

    def of(self, values: Array) -> Array:
        """The entries of a [trial, arm] array for the arms observed."""
        return values.ravel() if values.size == len(self.arm) else values.take(self.arm)


@dataclass(frozen=True)
class Footprint:
    """Rough costs beyond the world's own, for the memory limit and the time estimate."""

    arm_bytes: float = 0
    arm_nanoseconds: float = 0  # in each step
    trial_bytes: float = 0
    trial_nanoseconds: float = 0


class Policy:
    """Subclass this, and list the subclass in `rmab.policies.POLICIES`."""

    title: ClassVar[str]
    about: ClassVar[str]
    colour: ClassVar[str] = "#8E6BBF"
    assumption: ClassVar[str] = ""  # whatever about it is ours, and not the paper's
    learns: ClassVar[bool] = False  # its scores are estimates, shown on the Indices page
    knows_model: ClassVar[bool] = False
    intervenes: ClassVar[bool] = True

    class Options(Checked):
        """Each field becomes a key in the scenario file and a box in the sidebar."""

    def __init__(self, setting: Setting, options: Any) -> None:
        self.setting = setting
        self.options = options

    def score(self, states: Array) -> Array:
        """A score for each [trial, arm] in these states. It must change nothing."""
        raise NotImplementedError

    def indices(self, arms: Array) -> Array:
        """The score of these arms, by flat position, in every state: [..., state]."""
        shape = (self.setting.trials, self.setting.arms)
        every_state = (np.full(shape, state, np.uint8) for state in range(self.setting.states))
        return np.stack([self.score(states).take(arms) for states in every_state], axis=-1)

    def learn(self, seen: Transitions) -> None:
        """Update from one step's transitions."""

    def exploration(self, step: int) -> float:
        """The chance that this step's arms are all picked at random."""
        return 0.0

    @classmethod
    def footprint(cls, states: int, options: Any) -> Footprint:
        return Footprint(32 * states, 20) if cls.learns else Footprint(10, 8)
