"""A domain: the states, rewards and transition probabilities of each category of arm."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from rmab.common.arrays import Array
from rmab.common.phrases import counted
from rmab.model.fitted import Fitted
from rmab.model.parts import Measure

PASSIVE = "passive"
PLAIN_ACTIONS = (PASSIVE, "active")
Timing = Literal["current", "next"]
Period = Literal["step", "period", "day", "week", "fortnight", "month", "quarter", "year"]
_LISTENING = {"L": "Not listening", "P": "Listening a little", "S": "Listening well"}


def state_titles(states: tuple[str, ...]) -> tuple[str, ...]:
    """Name the states for a page: the paper's letters become words, and other names stay."""
    return tuple(_LISTENING.values()) if states == tuple(_LISTENING) else states


@dataclass(frozen=True)
class Words:
    """What a domain calls its arms, steps and actions, and what its budget counts."""

    arm: str = "person"
    arms: str = "people"
    step: Period = "step"
    action: str = "visit"
    priced: bool = False
    engaged: str = "engaged"  # out of the worst state
    best: str = "in the best state"

    @property
    def steps(self) -> str:
        return f"{self.step}s"

    @property
    def actions(self) -> str:
        return f"{self.action}s"

    @property
    def unit(self) -> str:
        return "unit of cost" if self.priced else self.action

    @property
    def units(self) -> str:
        return "units of cost" if self.priced else self.actions

    @property
    def budget_title(self) -> str:
        return f"{self.units.capitalize()} a {self.step}"

    def budget(self, size: int) -> str:
        """Word a budget: '8 visits a week', or '8 units of cost a week'."""
        return f"{counted(size, self.unit, self.units)} a {self.step}"

    def under(self, payoff: "Payoff") -> "Words":
        """Fit the words to a payoff's actions: a call is not a visit, and a cost is not a count."""
        fits = payoff.actions in (PLAIN_ACTIONS, (PASSIVE, self.action))
        return replace(self, action=self.action if fits else "intervention", priced=payoff.priced)


@dataclass(frozen=True, eq=False)
class Payoff:
    """What each state pays, and any order among them: what a learner may know of a domain."""

    rewards: Array  # [action, state]
    timing: Timing
    actions: tuple[str, ...] = PLAIN_ACTIONS  # passive, and then the interventions
    costs: tuple[int, ...] = (0, 1)  # by action
    ordered: bool = False  # the states are levels, from each of which people take similar steps

    @property
    def several(self) -> bool:
        return len(self.actions) > 2

    @property
    def priced(self) -> bool:
        """Whether a budget is a sum of costs, and not a count of people."""
        return self.costs != (0, 1)

    @property
    def cheapest(self) -> int:
        return min(self.costs[1:])

    @property
    def dearest_action(self) -> int:
        return self.costs.index(max(self.costs))

    @property
    def states(self) -> int:
        return int(self.rewards.shape[1])

    def counted(self, measure: Measure) -> Array:
        """What someone in each state adds to an outcome."""
        each = {"engaged": ~self.worst, "best": self.best, "reward": self.rewards[0]}
        return np.asarray(each[measure])

    def best_prices(self, worths: Array) -> Array:
        """From worths [..., intervention, state], the most that any adds for a unit of cost."""
        return np.asarray((worths / np.array(self.costs[1:], worths.dtype)[:, None]).max(axis=-2))

    def indices(self, worths: Array) -> Array:
        """From worths [..., intervention, state], the only one's, or the best price of several."""
        return self.best_prices(worths) if self.several else np.asarray(worths[..., 0, :])

    @cached_property
    def by_move(self) -> Array:
        """The reward of each [state, action, next state]."""
        paid = self.rewards[None] if self.timing == "next" else self.rewards.T[:, :, None]
        return np.broadcast_to(paid, (self.states, len(self.actions), self.states)).copy()

    @property
    def worst(self) -> Array:
        """Which states pay least when passive."""
        return np.asarray(self.rewards[0] == self.rewards[0].min())

    @property
    def best(self) -> Array:
        return np.asarray(self.rewards[0] == self.rewards[0].max())

    def expected(self, transitions: Array) -> Array:
        """The mean reward of each [..., action, state], given [..., action, state, next]."""
        return np.asarray(np.einsum("...asn,san->...as", transitions, self.by_move))


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    states: tuple[str, ...]
    payoff: Payoff
    categories: tuple[str, ...]
    shares: Array  # [category], as weights
    transitions: Array  # [category, action, state, next state]
    words: Words
    fitted: Fitted | None = None
    category_notes: Mapping[str, str] = field(default_factory=dict)  # how each responds

    def __post_init__(self) -> None:
        words = self.words.under(self.payoff)
        if self.states == tuple(_LISTENING) and (np.diff(self.payoff.rewards[0]) > 0).all():
            words = replace(words, engaged="listening", best="listening well")
        object.__setattr__(self, "words", words)

    @property
    def state_titles(self) -> tuple[str, ...]:
        return state_titles(self.states)

    def category_title(self, name: str) -> str:
        """Name a category for a page, as in "A: responds well"."""
        return f"{name}: {note}" if (note := self.category_notes.get(name)) else name

    @cached_property
    def refitted(self) -> "Model | None":
        """The refits as one model: the first one's categories, then the second's, and so on."""
        if not (self.fitted and self.fitted.refits):
            return None
        shares, transitions = self.fitted.unpacked(self.transitions.shape)
        names, stacked = self.categories * len(shares), np.concatenate(transitions)
        return replace(
            self, categories=names, shares=shares.ravel(), transitions=stacked, fitted=None
        )

    @cached_property
    def rewards(self) -> Array:
        """The mean reward of each [category, action, state]."""
        return self.payoff.expected(self.transitions)

    @cached_property
    def digest(self) -> str:
        """A hash that is equal for domains that give equal results."""
        digest = hashlib.sha256(repr((self.states, self.categories, self.payoff.timing)).encode())
        for array in (self.payoff.rewards, self.shares, self.transitions):
            digest.update(array.tobytes())
        digest.update(repr((self.payoff.actions, self.payoff.costs)).encode())
        digest.update(b"ordered" if self.payoff.ordered else b"")
        if self.fitted:
            digest.update(self.fitted.model_dump_json().encode())
        return digest.hexdigest()

    def document(self) -> dict[str, Any]:
        """The domain as a scenario file spells it out."""
        matrices, payoff = self.transitions.round(12).tolist(), self.payoff
        _, *interventions = (
            {"name": n, "cost": c} for n, c in zip(payoff.actions, payoff.costs, strict=True)
        )
        is_plain = payoff.actions == PLAIN_ACTIONS and not payoff.priced
        return {
            "name": self.name,
            "states": list(self.states),
            "reward_timing": self.payoff.timing,
            "period": self.words.step,
            **({"ordered": True} if payoff.ordered else {}),
            **({} if is_plain else {"interventions": interventions}),
            "rewards": dict(zip(payoff.actions, payoff.rewards.tolist(), strict=True)),
            "categories": [
                {"name": name, "share": share, **dict(zip(payoff.actions, each, strict=True))}
                for name, share, each in zip(
                    self.categories, self.shares.tolist(), matrices, strict=True
                )
            ],
            **(
                {"fitted": self.fitted.model_dump(mode="json", exclude_none=True)}
                if self.fitted
                else {}
            ),
        }
