"""The building blocks of checked documents."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from rmab.common.errors import InputError
from rmab.common.phrases import quoted, unknown
from rmab.model import limits


def _plain_whole(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    return int(value) if isinstance(value, float) and value.is_integer() else value


def checked_name(name: str) -> str:
    if not name.strip():
        raise InputError("The name is empty. Type one.")
    if len(name) > (most := limits.MAX_NAME_LENGTH):
        raise InputError(f"{quoted(name)} is too long. Use {most} characters at most.")
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in name):
        raise InputError(f"{quoted(name)} holds a line break or control character. Remove it.")
    return name


Whole = Annotated[int, Field(strict=True), BeforeValidator(_plain_whole)]
Heads = Annotated[Whole, Field(ge=0, le=limits.MAX_ARMS)]
Budget = Annotated[Whole, Field(ge=0, le=limits.MAX_ARMS * limits.MAX_COST)]
Steps = Annotated[Whole, Field(ge=0, le=limits.MAX_STEPS)]
Seed = Annotated[Whole, Field(ge=0, le=limits.MAX_SEED)]
_Finite = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Number = Annotated[_Finite, Field(ge=-limits.MAX_MAGNITUDE, le=limits.MAX_MAGNITUDE)]
Weight = Annotated[_Finite, Field(ge=0, le=limits.MAX_MAGNITUDE)]
Probability = Annotated[_Finite, Field(ge=0, le=1)]
Positive = Annotated[_Finite, Field(gt=0, le=limits.MAX_MAGNITUDE)]
Rate = Annotated[_Finite, Field(gt=0, le=1)]
Name = Annotated[str, Field(strict=True), AfterValidator(checked_name)]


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
                    raise InputError(unknown("key", key, known))
        return document


def require_distinct(noun: str, names: Iterable[str], fix: str = "Rename one.") -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"The {noun} {quoted(name)} appears {count} times. {fix}")
