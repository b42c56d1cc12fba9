"""What a policy is: it scores the arms, and learns from a batch of transitions."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.model.domain import Payoff
from rmab.model.fields import Checked
from rmab.policies.learned_model import LearnedModel

UNSEEN = -1  # in place of a state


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
    answers: Array | None = None  # [trial, value, arm]: whether each has that value of a trait
    on_contact: bool = False  # a state is seen only when its arm is picked
    leaves_after: Array | None = None  # [arm]: its last step, if stays are limited; in rising order

    @property
    def states(self) -> int:
        return self.payoff.states

    @cached_property
    def every_arm(self) -> Array:
        """The position of each [trial, arm] in a flattened array."""
        return np.arange(self.size).reshape(self.trials, self.arms)

    def staying(self, steps_done: int) -> tuple[Array, Array | None]:
        """The arms that may be there in the next step, and any steps that each has left."""
        if self.leaves_after is None:
            return np.arange(self.arms), None
        steps_done = min(steps_done, self.steps - 1)  # nobody joins after the last
        arms = np.flatnonzero(self.leaves_after > steps_done)[: self.cohort]
        return arms, self.leaves_after[arms] - steps_done

    @property
    def size(self) -> int:
        return self.trials * self.arms


@dataclass(frozen=True)
class Transitions:
    """What was seen in one step: flat arrays with one entry for each arm that was present.

    If states are seen only on contact, `state` is -1 for those not picked, `next_state` is -1 for
    all, and `reward` is 0.
    """

    step: int
    arm: Array  # position in a flattened [trial, arm] array, in rising order
    state: Array
    action: Array
    reward: Array
    next_state: Array

    def cells(self, payoff: Payoff) -> Array:
        """Each transition's place in a flattened [state, action, next state] table."""
        whole = np.min_scalar_type(-payoff.by_move.size).type
        rows = self.state * whole(len(payoff.actions)) + self.action
        return np.asarray(rows * whole(payoff.states) + self.next_state)

    def on_contact_only(self) -> "Transitions":
        """Hide all but the states of those who were picked."""
        unseen = np.full_like(self.state, UNSEEN)
        shown = np.where(self.action > 0, self.state, unseen)
        return replace(self, state=shown, reward=np.zeros_like(self.reward), next_state=unseen)

    def of(self, values: Array) -> Array:
        """The entries of a [trial, arm] array for the arms observed."""
        return values.ravel() if values.size == len(self.arm) else values.take(self.arm)


class Policy:
    """A rule for whom to pick. Subclass it, write `score`, and call `rmab.register_policy`.

    Write `start` and `learn` too if it remembers anything. One object plays many trials at once,
    so arrays are [trial, arm]. docs/new-policy.md lists what later releases will keep.

    Examples
    --------
    >>> import numpy as np
    >>> import rmab
    >>> class InTurn(rmab.Policy):
    ...     def start(self):
    ...         self.last_visit = np.zeros(self.setting.size)
    ...     def score(self, states):
    ...         return -self.last_visit[self.setting.every_arm]
    ...     def learn(self, seen):
    ...         self.last_visit[seen.arm[seen.action > 0]] = seen.step
    >>> rmab.register_policy("in_turn", InTurn)
    >>> scenario = {"domain": "maternal", "arms": 50, "budget": 5, "policies": ["in_turn"]}
    >>> int(rmab.simulate(scenario).left_out["most_visits"].max())  # 80 weeks, one in ten
    8
    """

    title: ClassVar[str]
    learns: ClassVar[bool] = False  # its scores are estimates, shown on the Indices page
    knows_model: ClassVar[bool] = False
    intervenes: ClassVar[bool] = True
    weighs_costs: ClassVar[bool] = False  # it has a form for several interventions
    # It has a form for states that are seen only on contact: it scores by the last state seen.
    handles_unseen: ClassVar[bool] = False
    follows_plan: ClassVar[bool] = False  # its oracle gives the ceiling's plan, and not indices

    class Options(Checked):
        """A policy's settings. Each is a key in the scenario file and a box in the sidebar."""

    def __init__(self, setting: Setting, options: Any) -> None:
        self.setting = setting
        self.options = options
        self.start()

    @classmethod
    def form_for(cls, setting: Setting) -> "type[Policy]":
        """The class that plays this policy in a setting."""
        return cls

    def start(self) -> None:
        """Create whatever it remembers, before the first step."""

    def score(self, states: Array) -> Array:
        """A score for each [trial, arm] in these states. It must change nothing.

        With several interventions: what each [intervention, trial, arm] adds to doing nothing.
        """
        raise NotImplementedError

    def negligible(self) -> float | Array:
        """The score for each unit of cost up to which arms are skipped, unless all must be spent.

        A learner's 0 may only mean "not tried yet". Other policies expect nothing, and skip nobody.
        """
        return -1e-9 if self.learns else -np.inf

    def indices(self, arms: Array) -> Array:
        """The score of these arms, by flat position, in every state: [..., state]."""
        shape = (self.setting.trials, self.setting.arms)
        every_state = (np.full(shape, state) for state in range(self.setting.states))
        return np.stack([checked_scores(self, each).take(arms) for each in every_state], axis=-1)

    def learned_model(self, arms: Array) -> LearnedModel | None:
        """The model held, if any, of [trial, some arms] by flat position. It changes nothing."""
        return None

    def indices_by_clock(self, arms: Array) -> Array | None:
        """These arms' scores as [arm, steps left, state or origin, age], where there is a clock.

        A policy that ignores the steps left gives them one place.
        """
        return None if self.setting.on_contact else self.indices(arms)[:, None, :, None]

    def learn(self, seen: Transitions) -> None:
        """Update from one step's transitions."""

    def exploration(self, step: int) -> float:
        """The chance that this step's arms are all picked at random."""
        return 0.0


def checked_scores(policy: Policy, states: Array) -> Array:
    """Get a policy's scores, refusing any slip that would give wrong picks in silence."""
    scores = np.asarray(policy.score(states))
    payoff = policy.setting.payoff
    shape = (len(payoff.actions) - 1, *states.shape) if payoff.several else states.shape
    if scores.dtype == object and not scores.ndim:
        problem = "are missing. End `score` by returning an array with one for each [trial, arm]."
    elif scores.shape != shape:
        problem = f"have the shape {scores.shape}. Give one for each [trial, arm]: {shape}."
    elif scores.dtype.kind not in "bif":
        problem = f"are of type {scores.dtype}. Give floats: unsigned numbers wrap below 0."
    elif np.isnan(scores.min()):
        problem = "hold NaN. Give every arm a number, even one that has not been seen yet."
    else:
        return scores
    raise InputError(f"The scores of {type(policy).__name__} {problem}", "policies")
