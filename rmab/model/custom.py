"""A user's own domain, as written in a scenario file."""

from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from rmab.errors import InputError
from rmab.model.domain import ACTIONS, Model, Payoff, Period, Timing, Words
from rmab.model.fields import Checked, Name, Number, Weight, require_distinct
from rmab.model.fitted import Fitted
from rmab.model.limits import MAX_CATEGORIES, MAX_STATES
from rmab.phrases import quoted

ROW_TOLERANCE = 1e-6

Row = Annotated[tuple[Number, ...], Field(max_length=MAX_STATES)]
Matrix = Annotated[tuple[Row, ...], Field(max_length=MAX_STATES)]


class Rewards(Checked):
    passive: Row
    active: Row


class Category(Checked):
    name: Name
    share: Weight = 1.0
    passive: Matrix
    active: Matrix


class CustomDomain(Checked):
    name: Name = "Own model"
    states: tuple[Name, ...] = Field(min_length=1, max_length=MAX_STATES)
    reward_timing: Timing = "next"
    period: Period = "step"
    rewards: Rewards
    categories: tuple[Category, ...] = Field(min_length=1, max_length=MAX_CATEGORIES)
    fitted: Fitted | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_distinct("state", self.states)
        require_distinct("category", (category.name for category in self.categories))
        if not any(category.share for category in self.categories):
            raise InputError("Every category's share is 0. Give at least one a share above 0.")
        for action in ACTIONS:
            self._check_length(f"The {action} side", getattr(self.rewards, action), "rewards")
            for category in self.categories:
                where = f"Category {quoted(category.name)}, {action}"
                self._check_matrix(where, getattr(category, action))
        if self.fitted and self.fitted.refits:
            self.fitted.unpacked(len(self.categories), len(self.states))
        return self

    def _check_length(self, where: str, entries: tuple[object, ...], kind: str) -> None:
        if len(entries) != len(self.states):
            raise InputError(
                f"{where} has {len(entries)} {kind} for {len(self.states)} states. "
                "Give one for each state."
            )

    def _check_matrix(self, where: str, matrix: Matrix) -> None:
        self._check_length(where, matrix, "rows")
        for state, row in zip(self.states, matrix, strict=True):
            here = f"{where}, row {state!r}"
            self._check_length(here, row, "probabilities")
            for target, chance in zip(self.states, row, strict=True):
                if not 0 <= chance <= 1:
                    raise InputError(
                        f"{here}, column {target!r} is {chance:g}. Use a probability from 0 to 1."
                    )
            if abs(sum(row) - 1) > ROW_TOLERANCE:
                raise InputError(f"{here} sums to {sum(row):.7g}. Make it sum to 1.")

    @cached_property
    def model(self) -> Model:
        transitions = np.array([(each.passive, each.active) for each in self.categories])
        return Model(
            name=self.name,
            states=self.states,
            payoff=Payoff(
                np.array([self.rewards.passive, self.rewards.active]), self.reward_timing
            ),
            categories=tuple(category.name for category in self.categories),
            shares=np.array([category.share for category in self.categories]),
            transitions=transitions / transitions.sum(axis=-1, keepdims=True),
            words=Words(step=self.period),
            fitted=self.fitted,
        )
