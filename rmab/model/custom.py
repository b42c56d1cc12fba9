"""A user's own domain, as written in a scenario file."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, StrictBool, model_validator

from rmab.common.errors import InputError
from rmab.common.phrases import quoted, unknown
from rmab.model.domain import PASSIVE, PLAIN_ACTIONS, Model, Payoff, Period, Timing, Words
from rmab.model.fields import Checked, Name, Number, Weight, Whole, require_distinct
from rmab.model.fitted import Fitted
from rmab.model.limits import MAX_CATEGORIES, MAX_COST, MAX_INTERVENTIONS, MAX_STATES

ROW_TOLERANCE = 1e-6

Row = Annotated[tuple[Number, ...], Field(max_length=MAX_STATES)]
Matrix = Annotated[tuple[Row, ...], Field(max_length=MAX_STATES)]


class Intervention(Checked):
    name: Name
    cost: Whole = Field(1, ge=1, le=MAX_COST)


class Category(BaseModel):
    """A category's name and share. Its further keys are the actions, each with its matrix."""

    model_config = ConfigDict(frozen=True, extra="allow")
    __pydantic_extra__: dict[str, Matrix] = Field(init=False)

    name: Name
    share: Weight = 1.0


class CustomDomain(Checked):
    name: Name = "Own model"
    states: tuple[Name, ...] = Field(min_length=1, max_length=MAX_STATES)
    reward_timing: Timing = "next"
    period: Period = "step"
    ordered: StrictBool = False
    interventions: tuple[Intervention, ...] | None = Field(
        None, min_length=1, max_length=MAX_INTERVENTIONS
    )
    rewards: dict[str, Row]
    categories: tuple[Category, ...] = Field(min_length=1, max_length=MAX_CATEGORIES)
    fitted: Fitted | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_distinct("state", self.states)
        require_distinct("category", (category.name for category in self.categories))
        if not any(category.share for category in self.categories):
            raise InputError("Every category's share is 0. Give at least one a share above 0.")
        self._check_actions()
        for action in self.actions:
            self._check_length(f"The {action} side", self.rewards[action], "rewards")
            for category in self.categories:
                where = f"Category {quoted(category.name)}, {action}"
                self._check_matrix(where, category.__pydantic_extra__[action])
        if self.fitted and self.fitted.refits:
            self.fitted.unpacked(self.model.transitions.shape)
        return self

    @property
    def actions(self) -> tuple[str, ...]:
        named = [each.name for each in self.interventions or ()]
        return (PASSIVE, *named) if named else PLAIN_ACTIONS

    def _check_actions(self) -> None:
        for name in {PASSIVE, *Category.model_fields}.intersection(self.actions[1:]):
            raise InputError(
                f"An intervention cannot be called {name!r}. Rename it.", "interventions"
            )
        require_distinct("intervention", self.actions)
        keyed: dict[str, Mapping[str, object]] = {"rewards": self.rewards}
        keyed |= {f"categories[{at}]": c.__pydantic_extra__ for at, c in enumerate(self.categories)}
        for field, given in keyed.items():
            for key in given.keys() - self.actions:
                others = () if field == "rewards" else Category.model_fields
                raise InputError(unknown("key", key, [*others, *self.actions]), field)
            for action in self.actions:
                if action not in given:
                    raise InputError("is missing. Add it.", f"{field}.{action}")

    def _check_length(self, where: str, entries: tuple[object, ...], noun: str) -> None:
        if len(entries) != len(self.states):
            raise InputError(
                f"{where} has {len(entries)} {noun} for {len(self.states)} states. "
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
        transitions = np.array(
            [[each.__pydantic_extra__[a] for a in self.actions] for each in self.categories]
        )
        return Model(
            name=self.name,
            states=self.states,
            payoff=Payoff(
                np.array([self.rewards[action] for action in self.actions]),
                self.reward_timing,
                self.actions,
                (0, *(each.cost for each in self.interventions)) if self.interventions else (0, 1),
                self.ordered,
            ),
            categories=tuple(category.name for category in self.categories),
            shares=np.array([category.share for category in self.categories]),
            transitions=transitions / transitions.sum(axis=-1, keepdims=True),
            words=Words(step=self.period),
            fitted=self.fitted,
        )
