"""The flags that say how to read records, which several commands share."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, Literal

from typer import Context, Option


def _flag(kind: Any, text: str, *names: str) -> Any:
    panel = "Reading the records"
    return Annotated[
        kind | None, Option(*names, help=text, rich_help_panel=panel, show_default=False)
    ]


_COLUMN = _flag(str, "The column's name. Guessed if not given.")
_FLAGS = {
    **dict.fromkeys(("id", "time", "state", "action"), _COLUMN),
    "active": _flag(str, "The value that means an intervention."),
    "order": _flag(str, "State labels, worst first, as in low,mid,high."),
    "cuts": _flag(str, "Turn a number into states, as in 5,50."),
    "rewards": _flag(str, "One for each state. By default 0,1,2 and so on."),
    "period": _flag(Literal["day", "week", "month"], "How dates are grouped. By default, by week."),
    "day_first": _flag(bool, "How to read 01/02/2026.", "--day-first/--month-first"),
    "priority": _flag(str, "A yes/no column: always visit these."),
    "left": _flag(str, "A yes/no column that marks those who have left."),
    "encoding": _flag(str, "Such as cp1251. Detected if not given."),
    "sheet": _flag(str, "A workbook's sheet. By default the first with a table."),
}


def reads_records(command: Callable[..., None]) -> Callable[..., None]:
    """Put the shared flags in the place of the command's `**reading`."""
    *own, _ = inspect.signature(command).parameters.values()
    shared = (
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
        for name, kind in _FLAGS.items()
    )
    vars(command)["__signature__"] = inspect.Signature([*own, *shared])
    return command


def options(context: Context) -> dict[str, Any]:
    """The command's flags, as the library takes them."""
    from rmab.records.layout import number_list

    given = {name: value for name, value in context.params.items() if name != "records"}
    order = [part.strip() for part in given["order"].split(",")] if given["order"] else None
    return (
        given
        | {key: number_list(key, given[key]) for key in ("cuts", "rewards")}
        | {"order": order}
    )
