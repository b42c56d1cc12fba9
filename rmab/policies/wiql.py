"""Whittle Index based Q-Learning: Algorithm 1 of Biswas et al. (2021).

Each line acts on all arms at once: `arm`, `s`, `a` and `r` are arrays with an entry for each.
"""

import numpy as np
from pydantic import Field

from rmab.common.arrays import Array
from rmab.model.fields import Probability, Rate, Weight
from rmab.policies.arm_table import ArmTable
from rmab.policies.base import Policy, Setting, Transitions

QUICK_EXPLORATION_SCALE = 50
QUICK_WIQL = {"name": "wiql", "exploration_scale": QUICK_EXPLORATION_SCALE}


def exploration_chance(scale: float, step: int) -> float:
    """ε = k / (k + t)."""
    return scale / (scale + step)


class Wiql(Policy):
    """The paper's learner. It learns about each one alone, by Q-learning."""

    title = "WIQL"
    learns = True

    class Options(Policy.Options):
        exploration_scale: Weight | None = Field(
            None,
            title="Exploration scale (k)",
            description="At step t WIQL picks at random with chance k / (k + t). The paper sets "
            "k = N and has 50 arms. With thousands, that picks at random nearly always, so the "
            "first screen uses k = 50. Empty means N.",
        )
        learning_rate: Rate | None = Field(
            None,
            title="Learning rate (α)",
            description="A constant rate. Empty means the paper's 1 / (count + 1).",
        )
        discount: Probability = Field(
            1.0, title="Discount (γ)", description="The weight of the future. The paper uses 1."
        )

    options: Options

    def __init__(self, setting: Setting, options: Options) -> None:
        super().__init__(setting, options)
        self.Q = ArmTable(setting, dtype=np.float32)  # [arm, state, action], from 0
        self.counts = ArmTable(setting, dtype=np.min_scalar_type(setting.steps + 1).type)

    def exploration(self, step: int) -> float:
        """ε: the chance that the M arms are picked at random."""
        scale = self.options.exploration_scale
        return exploration_chance(self.setting.cohort if scale is None else scale, step)

    def score(self, states: Array) -> Array:
        """λ(s) = Q(s,1) − Q(s,0). Unless it explores, WIQL picks the M highest."""
        passive, active = self.Q.by_action(self.setting.every_arm, states)
        return np.asarray(active - passive)

    def learn(self, seen: Transitions) -> None:
        """Q(s,a) ← (1 − α) Q(s,a) + α (r + γ max Q(s',·)), where α = 1 / (c(s,a) + 1)."""
        Q, gamma = self.Q, self.options.discount
        arm, s, a, r, s_next = seen.arm, seen.state, seen.action, seen.reward, seen.next_state

        c = self.counts.add(arm, s, a, 1)
        alpha = self.options.learning_rate or np.float32(1) / (c + 1)
        future = np.maximum(*Q.by_action(arm, s_next))
        Q[arm, s, a] = (1 - alpha) * Q[arm, s, a] + alpha * (r + gamma * future)

    def indices(self, arms: Array) -> Array:
        return np.asarray(np.diff(self.Q.array[arms])[..., 0])
