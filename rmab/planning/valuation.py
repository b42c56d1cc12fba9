"""What a visit is worth to each person, and what that rests on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import minimize_scalar

from rmab.common.arrays import Array
from rmab.fitting.traits import Traits
from rmab.planning.options import RULES_OF_THUMB, Learner
from rmab.planning.reach import Reach


@dataclass(frozen=True)
class Valuation:
    worths: Array  # [intervention, person, state]: if they are in it. 0 where it was not compared
    chances: Array  # [person, state]: that they are in it when the visit is made
    compared: Array  # [intervention, state]: seen both with it and with nothing
    negligible: float  # to the learner, for each unit of cost
    traits: Traits
    learner: Learner
    memory_share: float | None = None  # in a blend with Pooled, if held-out moves could settle it
    reach: Reach | None = None  # if any listed visit was missed; a learner's worths allow for it
    ordered: bool = False  # the levels shared what they show

    @property
    def is_rule(self) -> bool:
        """Whether the worths only rank people, and are no estimate of a gain."""
        return self.learner in RULES_OF_THUMB

    @cached_property
    def blind(self) -> bool:
        """Whether the records give nothing to go by, so that a list is a lottery."""
        return not self.compared.any()

    @cached_property
    def expected(self) -> Array:
        """What each intervention is worth to each person, as [intervention, person]."""
        return np.asarray(np.einsum("ips,ps->ip", self.worths, self.chances))

    def gain_if_fresh(self, among: Array, costs: tuple[int, ...], budget: int) -> float:
        """How much more this budget would buy, as a share, were everyone's state known."""
        possible = among[:, None] & (self.chances > 0)
        fresh = _best_buy(self.worths[:, possible], self.chances[possible], costs, budget)
        now = _best_buy(self.expected[:, among], np.ones(among.sum()), costs, budget)
        return fresh / now - 1 if now > 0 else 0.0


def _best_buy(worths: Array, heads: Array, costs: tuple[int, ...], budget: int) -> float:
    """The most that these worths [intervention, case] can add up to, by the dual over a price."""
    each, top = np.array(costs[1:])[:, None], float(worths.max(initial=0))

    def bound(price: float) -> float:
        return float(price * budget + (worths - price * each).max(axis=0).clip(0) @ heads)

    return float(minimize_scalar(lambda share: bound(share * top), bounds=(0, 1)).fun)
