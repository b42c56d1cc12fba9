"""Options that are declared once: a flag, a keyword, a box and a saved answer all come from here.

Pydantic is imported only when values are checked, so that `rmab --help` starts quickly.
"""

import inspect
import os
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import cache, wraps
from types import NoneType, UnionType
from typing import Annotated, Any, ParamSpec, Self, TypeVar, Union, cast, get_args, get_origin

from rmab.common.errors import InputError
from rmab.common.phrases import unknown

T = TypeVar("T")
Part = TypeVar("Part", bound="Options")
Keywords = ParamSpec("Keywords")

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class Option:
    title: str  # of its box on a page
    help: str
    flag: str | None = None  # if it is not the option's own name; "" for none
    metavar: str | None = None  # stands for its value in the help
    repeated: bool = False  # a list is typed as several flags, and not with commas between
    parse: Callable[[Any], Any] | None = None  # takes the place of the check that its type implies
    limits: Mapping[str, float] = field(default_factory=dict)  # Pydantic's ge, le and lt


def option(default: T, title: str, help: str, **more: Any) -> T:
    """Declare a field of an `Options` class. `more` are the other fields of `Option`."""
    return field(default=default, metadata={"option": Option(title, help, **more)})


@dataclass(frozen=True, kw_only=True)
class Options:
    """A frozen set of options, each checked against its type and limits. Lists become tuples."""

    def __post_init__(self) -> None:
        from rmab.model.validation import checked

        values = {name: getattr(self, name) for name in self.declared()}
        vars(self).update(checked(_validator(cast(Any, type(self))), values))

    @classmethod
    def declared(cls) -> dict[str, Option]:
        return {each.name: each.metadata["option"] for each in fields(cls) if each.metadata}

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        """Build from a user's keywords, where None means not given."""
        known = [each.name for each in fields(cls)]
        for name in given.keys() - known:
            raise InputError(unknown("option", name, known), name)
        unset = {each.name for each in fields(cls) if each.default is not MISSING}
        stated = {k: value for k, value in given.items() if value is not None or k not in unset}
        options = cls(**stated)
        vars(options)["_stated"] = frozenset(stated)
        return options

    def stated(self, part: "type[Options]") -> dict[str, Any]:
        """The options of another class that the user gave to `of`, even at their defaults."""
        names = vars(self).get("_stated", ())
        return {name: getattr(self, name) for name in part.declared() if name in names}

    def given(self) -> dict[str, Any]:
        """The options that are not None."""
        return {name: got for name in self.declared() if (got := getattr(self, name)) is not None}

    def without(self, names: Iterable[str]) -> Self:
        """A copy in which these options are not given."""
        return replace(self, **dict.fromkeys(names))

    def part(self, wanted: type[Part], **changes: Any) -> Part:
        """The options that another class shares with this one."""
        shared = {name: got for name, got in self.given().items() if name in wanted.declared()}
        return wanted(**shared | changes)


def takes(
    request: Callable[Keywords, Part],
) -> Callable[[Callable[[Part], T]], Callable[Keywords, T]]:
    """Give a function of one `Options` value that class's typed keywords, and document them."""
    options, signature = cast(type[Part], request), inspect.signature(request)

    def decorate(function: Callable[[Part], T]) -> Callable[Keywords, T]:
        @wraps(function)
        def called(*args: Keywords.args, **keywords: Keywords.kwargs) -> T:
            known = {name: got for name, got in keywords.items() if name in signature.parameters}
            return function(options.of(keywords | signature.bind(*args, **known).arguments))

        returns = inspect.signature(function).return_annotation
        vars(called)["__signature__"] = signature.replace(return_annotation=returns)
        declared = options.declared()
        listing = "".join(f"{name}\n    {declared[name].help}\n" for name in signature.parameters)
        section = textwrap.indent(f"Parameters\n----------\n{listing}\nExamples", "    ")
        called.__doc__ = (function.__doc__ or "").replace("    Examples", section)
        return called

    return decorate


def value_type(annotation: Any) -> Any:
    """An option's type without its "| None"."""
    if get_origin(annotation) not in (Union, UnionType):
        return annotation
    types = [each for each in get_args(annotation) if each is not NoneType]
    return FilePath if os.PathLike[str] in types else types[0]


@cache
def _validator(options: type[Options]) -> Any:
    from pathlib import Path

    from pydantic import BeforeValidator, Field, PlainValidator, create_model

    from rmab.common.cells import as_text
    from rmab.model.fields import Number, Whole

    label = Annotated[str, BeforeValidator(as_text)]  # a notebook may give 1 for "1"
    checks: dict[Any, Any] = {
        int: Whole,
        float: Number,
        str: label,
        FilePath: Path,
        Sequence[str]: Annotated[tuple[label, ...], BeforeValidator(_as_list)],
        Sequence[float]: tuple[Number, ...],
    }
    model: dict[str, Any] = {}
    for each in fields(options):
        if declared := each.metadata.get("option"):
            bare = value_type(each.type)
            check: Any = Annotated[checks.get(bare, bare), Field(**declared.limits)]
            check = Annotated[Any, PlainValidator(declared.parse)] if declared.parse else check
            model[each.name] = (check | None if each.default is None else check, ...)
    return create_model(options.__name__, **model)


def _as_list(given: object) -> object:
    if isinstance(given, str | int | float):
        return () if given == "" else (given,)
    return given
