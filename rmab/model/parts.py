"""The parts of a scenario that have keys of their own."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, model_validator

from rmab.model import limits
from rmab.model.fields import Checked, Heads, Name, Probability, Steps

Measure = Literal["reward", "engaged", "best"]


class CategoryChange(Checked):
    source: Name = Field(alias="from")
    target: Name = Field(alias="to")
    share: Probability = 1.0


class Change(Checked):
    after_step: Steps
    moves: tuple[CategoryChange, ...] | None = Field(None, max_length=limits.MAX_CATEGORIES)
    spread: Steps = 0


class NamedBudget(Checked):
    """A named budget, in a manager's units."""

    name: Name
    workers: Heads
    visits_per_worker: Heads

    @property
    def visits(self) -> int:
        return self.workers * self.visits_per_worker


class PolicyChoice(BaseModel):
    """A policy's name and label. Further keys are options, which the policy itself checks."""

    model_config = ConfigDict(frozen=True, extra="allow")

    name: Name
    label: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, entry: Any) -> Any:
        return {"name": entry} if isinstance(entry, str) else entry

    @property
    def shown_as(self) -> str:
        return self.label or self.name

    @property
    def options(self) -> dict[str, Any]:
        return dict(self.model_extra or {})
