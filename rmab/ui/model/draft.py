"""A model that is being edited, and so may be wrong for a while."""

from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from rmab.errors import InputError
from rmab.model.arrays import Array
from rmab.model.domain import PLAIN_ACTIONS, Model, Payoff, Timing, Words


@dataclass
class Draft:
    """An empty cell is NaN."""

    name: str
    states: list[str]
    timing: Timing
    rewards: Array  # [action, state]
    categories: list[str]
    shares: Array
    transitions: Array  # [category, action, state, next]
    words: Words
    # The names that they began with. Those that were added come last, and have none.
    first_states: list[str]
    first_categories: list[str]

    @classmethod
    def of(cls, model: Model, shares: Array) -> "Draft":
        return cls(
            model.name,
            list(model.states),
            model.payoff.timing,
            model.payoff.rewards.copy(),
            list(model.categories),
            shares.round(12),
            model.transitions.round(12),
            model.words,
            list(model.states),
            list(model.categories),
        )

    def add_state(self) -> None:
        """Nobody enters it yet, and it leads to the state before it."""
        self.states.append(_new_name("State", self.states))
        self.rewards = np.pad(self.rewards, ((0, 0), (0, 1)))
        self.transitions = np.pad(self.transitions, ((0, 0), (0, 0), (0, 1), (0, 1)))
        self.transitions[:, :, -1, -2] = 1

    def remove_state(self, state: int) -> None:
        """Those who would have moved to it stay where they are."""
        every = np.arange(len(self.states))
        self.transitions[:, :, every, every] += np.nan_to_num(self.transitions[..., state])
        self.transitions = np.delete(np.delete(self.transitions, state, 2), state, 3).round(12)
        self.rewards = np.delete(self.rewards, state, 1)
        del self.states[state], self.first_states[state : state + 1]

    def copy_category(self, category: int) -> None:
        self.categories.append(_new_name("Category", self.categories))
        self.shares = np.append(self.shares, self.shares[category])
        self.transitions = np.append(self.transitions, self.transitions[[category]], axis=0)

    def remove_category(self, category: int) -> None:
        self.shares = np.delete(self.shares, category)
        self.transitions = np.delete(self.transitions, category, 0)
        del self.categories[category], self.first_categories[category : category + 1]

    def scale_rows(self) -> None:
        """Make each row sum to 1, where it has anything to scale."""
        rows = np.nan_to_num(self.transitions).clip(0)
        totals = rows.sum(axis=-1, keepdims=True)
        self.transitions = np.divide(rows, totals, out=rows, where=totals > 0).round(12)

    def renames(self) -> tuple[dict[str, str], dict[str, str]]:
        """From old names to new: of the states, and of the categories."""
        states = zip(self.first_states, self.states, strict=False)
        return dict(states), dict(zip(self.first_categories, self.categories, strict=False))

    def model(self) -> Model:
        """Unchecked."""
        payoff = Payoff(self.rewards, self.timing)
        states, categories = tuple(self.states), tuple(self.categories)
        return Model(
            self.name, states, payoff, categories, self.shares, self.transitions, self.words
        )

    def document(self) -> dict[str, Any]:
        """Raises InputError for an empty cell. The scenario's checks find the rest."""
        for action, state in np.argwhere(np.isnan(self.rewards)):
            raise InputError(
                f"The {PLAIN_ACTIONS[action]} reward of state {self.states[state]!r} is empty. "
                "Type a number."
            )
        for (category,) in np.argwhere(~(self.shares >= 0)):
            raise InputError(
                f"The share of category {self.categories[category]!r} is empty or negative. "
                "Type 0 or more."
            )
        for category, action, state, target in np.argwhere(np.isnan(self.transitions)):
            raise InputError(
                f"Category {self.categories[category]!r}, {PLAIN_ACTIONS[action]}, row "
                f"{self.states[state]!r}, column {self.states[target]!r} is empty. "
                "Type a probability."
            )
        return self.model().document()


def _new_name(kind: str, taken: list[str]) -> str:
    return next(name for at in count(len(taken) + 1) if (name := f"{kind} {at}") not in taken)
