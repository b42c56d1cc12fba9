"""The building blocks of checked documents, and the limits on their size."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Any

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    model_validator,
)

from rmab.model.errors import quoted, unknown

MAX_ARMS = 5_000_000
MAX_STATES = 50
MAX_CATEGORIES = 10_000
MAX_STEPS = 100_000
MAX_TRIALS = 10_000
MAX_SEED = 2**53 - 1  # the largest whole number that a browser holds exactly
MAX_POLICIES = 20
MAX_PLANS = 6
MAX_NAME_LENGTH = 80
MAX_MAGNITUDE = 1e12
MAX_MEMORY = 4 * 2**30


def _plain_whole(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _checked_name(name: str) -> str:
    if not name.strip():
        raise ValueError("the name is empty. Type one.")
    if len(name) > MAX_NAME_LENGTH:
        raise ValueError(f"{quoted(name)} is too long. Use {MAX_NAME_LENGTH} characters at most.")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in name):
        raise ValueError(f"{quoted(name)} holds a line break or control character. Remove it.")
    return name


Whole = Annotated[int, Field(strict=True), BeforeValidator(_plain_whole)]
_Finite = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Number = Annotated[_Finite, Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Weight = Annotated[_Finite, Field(ge=0, le=MAX_MAGNITUDE)]
Probability = Annotated[_Finite, Field(ge=0, le=1)]
Positive = Annotated[_Finite, Field(gt=0, le=MAX_MAGNITUDE)]
Rate = Annotated[_Finite, Field(gt=0, le=1)]
Name = Annotated[str, Field(strict=True), AfterValidator(_checked_name)]


class Checked(BaseModel):
    """An immutable document in which an unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _known_keys_only(cls, document: Any) -> Any:
        if isinstance(document, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in document:
                if key not in known:
                    raise ValueError(unknown("key", key, known))
        return document


def require_distinct(kind: str, names: Iterable[str], fix: str = "Rename one.") -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(f"the {kind} {quoted(name)} appears {count} times. {fix}")
