"""A model that is being edited, and so may be wrong for a while."""

from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.model.custom import Category
from rmab.model.domain import PASSIVE, Model, Payoff, Timing, Words
from rmab.model.limits import MAX_COST


@dataclass
class Draft:
    """A model's editable tables. An empty cell is NaN."""

    name: str
    states: list[str]
    timing: Timing
    ordered: bool
    interventions: list[str]
    costs: Array  # by intervention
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
            model.payoff.ordered,
            list(model.payoff.actions[1:]),
            np.array(model.payoff.costs[1:], dtype=float),
            model.payoff.rewards.copy(),
            list(model.categories),
            shares.round(12),
            model.transitions.round(12),
            model.words,
            list(model.states),
            list(model.categories),
        )

    @property
    def actions(self) -> tuple[str, ...]:
        return (PASSIVE, *self.interventions)

    def add_intervention(self) -> None:
        """Add a copy of the last intervention."""
        self.interventions.append(new_name("Intervention", self.interventions))
        self.costs = np.append(self.costs, self.costs[-1])
        self.rewards = np.append(self.rewards, self.rewards[-1:], axis=0)
        self.transitions = np.append(self.transitions, self.transitions[:, -1:], axis=1)

    def remove_intervention(self, position: int) -> None:
        self.costs = np.delete(self.costs, position)
        self.rewards = np.delete(self.rewards, 1 + position, 0)
        self.transitions = np.delete(self.transitions, 1 + position, 1)
        del self.interventions[position]

    def add_state(self) -> None:
        """Add a state that nobody enters yet, and that leads to the state before it."""
        self.states.append(new_name("State", self.states))
        self.rewards = np.pad(self.rewards, ((0, 0), (0, 1)))
        self.transitions = np.pad(self.transitions, ((0, 0), (0, 0), (0, 1), (0, 1)))
        self.transitions[:, :, -1, -2] = 1

    def remove_state(self, state: int) -> None:
        """Remove a state. Those who would have moved to it stay where they are."""
        every = np.arange(len(self.states))
        self.transitions[:, :, every, every] += np.nan_to_num(self.transitions[..., state])
        self.transitions = np.delete(np.delete(self.transitions, state, 2), state, 3).round(12)
        self.rewards = np.delete(self.rewards, state, 1)
        del self.states[state], self.first_states[state : state + 1]

    def copy_category(self, category: int) -> None:
        self.categories.append(new_name("Category", self.categories))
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
        """Map old names to new: of the states, and of the categories."""
        states = zip(self.first_states, self.states, strict=False)
        return dict(states), dict(zip(self.first_categories, self.categories, strict=False))

    def model(self) -> Model:
        """The draft as a model, unchecked."""
        costs = (0, *map(int, np.nan_to_num(self.costs)))
        payoff = Payoff(self.rewards, self.timing, self.actions, costs, self.ordered)
        states, categories = tuple(self.states), tuple(self.categories)
        return Model(
            self.name, states, payoff, categories, self.shares, self.transitions, self.words
        )

    def document(self) -> dict[str, Any]:
        """The draft as a domain's JSON. An empty cell raises InputError; later checks find more."""
        for name, cost in zip(self.interventions, self.costs, strict=True):
            if not name or name in Category.model_fields:
                raise InputError(f"An intervention cannot be called {name!r}. Type another name.")
            if not (1 <= cost <= MAX_COST and cost % 1 == 0):
                raise InputError(
                    f"The cost of {name!r} must be a whole number from 1 to {MAX_COST:,}. For "
                    "costs such as 0.5 and 2, use 1 and 4, and double the budget."
                )
        for action, state in np.argwhere(np.isnan(self.rewards)):
            raise InputError(
                f"The {self.actions[action]} reward of state {self.states[state]!r} is empty. "
                "Type a number."
            )
        for (category,) in np.argwhere(~(self.shares >= 0)):
            raise InputError(
                f"The share of category {self.categories[category]!r} is empty or negative. "
                "Type 0 or more."
            )
        for category, action, state, target in np.argwhere(np.isnan(self.transitions)):
            raise InputError(
                f"Category {self.categories[category]!r}, {self.actions[action]}, row "
                f"{self.states[state]!r}, column {self.states[target]!r} is empty. "
                "Type a probability."
            )
        return self.model().document()


def new_name(noun: str, taken: list[str]) -> str:
    return next(name for at in count(len(taken) + 1) if (name := f"{noun} {at}") not in taken)
