"""A command's flags, made from its class of options."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import Field, fields
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from rmab.cli.terminal import Terminal
from rmab.model.options import FilePath, Option, value_type
from rmab.model.typed_lists import label_list, number_list
from rmab.records.options import COLUMN_FIELDS, RecordsRequest

Request = TypeVar("Request", bound=RecordsRequest)

_RECORDS = Annotated[
    Path | None, typer.Argument(metavar="RECORDS", help="CSV, Excel, Stata, SPSS or Parquet.")
]
_TYPED_AS = {FilePath: Path, Sequence[str]: str, Sequence[float]: str, Mapping[str, int]: str}


def with_flags(
    request: type[Request],
) -> Callable[[Callable[[Request, Terminal], None]], Callable[..., None]]:
    """Make a command of a function that takes a request and a terminal."""
    options = [each for each in fields(request) if each.metadata["option"].flag != ""]

    def decorate(run: Callable[[Request, Terminal], None]) -> Callable[..., None]:
        def command(context: typer.Context, **typed: Any) -> None:
            given = {each.name: _value(each, typed[each.name]) for each in options}
            run(request.of(given | {"records": typed["records"]}), Terminal(context))

        named = inspect.Parameter.KEYWORD_ONLY
        vars(command)["__signature__"] = inspect.Signature(
            [
                inspect.Parameter("context", named, annotation=typer.Context),
                inspect.Parameter("records", named, default=None, annotation=_RECORDS),
                *(
                    inspect.Parameter(o.name, named, default=None, annotation=_flag(request, o))
                    for o in sorted(options, key=lambda o: _owner(request, o.name) in _SHARED)
                ),
            ]
        )
        command.__name__, command.__doc__ = run.__name__, run.__doc__
        return command

    return decorate


_SHARED = RecordsRequest.__mro__


def _owner(request: type[RecordsRequest], name: str) -> Any:
    """The class that declares an option."""
    return next(each for each in request.__mro__ if name in inspect.get_annotations(each))


def _flag(request: type[RecordsRequest], field: Field[Any]) -> Any:
    option: Option = field.metadata["option"]
    bare = value_type(field.type)
    flag = typer.Option(
        *filter(None, [option.flag]),
        help=option.help + _default(field),
        hidden=field.name in request.idle,
        rich_help_panel=_owner(request, field.name).heading,
        show_default=False,
        metavar=option.metavar or ("COLUMN" if field.name in COLUMN_FIELDS else None),
        case_sensitive=False,
    )
    return Annotated[(list[str] if option.repeated else _TYPED_AS.get(bare, bare)) | None, flag]


def _default(field: Field[Any]) -> str:
    """Word a default. Typer is not given it, so that a typed value can be told from none."""
    if field.default is None or field.default is False:
        return ""
    return f" By default, {'yes' if field.default is True else field.default}."


def _value(field: Field[Any], typed: Any) -> Any:
    """A flag's text as the library takes it."""
    if field.metadata["option"].repeated:
        return list(filter(None, typed)) if typed else None
    if value_type(field.type) == Sequence[float]:
        return number_list(field.name, typed)
    return label_list(typed) if value_type(field.type) == Sequence[str] else typed
