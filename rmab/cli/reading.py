"""The flags that say how to read records, which several commands share."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Context, Option


def _flag(kind: Any, text: str, *names: str, **more: Any) -> Any:
    panel = "Reading the records"
    return Annotated[
        kind | None, Option(*names, help=text, rich_help_panel=panel, show_default=False, **more)
    ]


_COLUMN = _flag(str, "The column's name. Guessed if not given.")
_PERIODS = Literal["day", "week", "fortnight", "month", "quarter"]
_DAYS = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_FLAGS = {
    "id": _flag(list[str], "The id's column. Repeat it if ids start again in each centre."),
    "time": _flag(list[str], "The time's column. Repeat it for a year and a week."),
    **dict.fromkeys(("state", "action"), _COLUMN),
    "active": _flag(str, "The value that means an intervention."),
    "costs": _flag(str, "If there are several kinds: each with its cost, as in call=1,visit=4."),
    "interventions": _flag(Path, "A separate file, with an id and a time for each visit."),
    "visit_time": _flag(str, "That file's column of times, if it has several."),
    "visit_first": _flag(
        bool, "Whether a row's visit came before its state.", "--visit-first/--state-first"
    ),
    "order": _flag(str, "State labels, worst first, as in low,mid,high."),
    "cuts": _flag(str, "Turn a number into states, as in 5,50."),
    "rewards": _flag(str, "One for each state. By default 0,1,2 and so on."),
    "missing": _flag(str, 'Codes for no answer, as in 99,-9,UNK. "" says that there are none.'),
    "combine": _flag(Literal["mean", "max", "sum", "last"], "For several rows in one period."),
    "period": _flag(_PERIODS, "How dates are grouped. By default, by week."),
    "week_starts": _flag(_DAYS, "By default, monday.", metavar="DAY", case_sensitive=False),
    "day_first": _flag(bool, "How to read 01/02/2026.", "--day-first/--month-first"),
    "priority": _flag(str, "A column that marks those who must always be visited."),
    "priority_values": _flag(str, "Its values that mean priority, if it is not yes or no."),
    "left": _flag(list[str], "A column that says who has left: yes or no, a date or a status."),
    "exit": _flag(str, "States or statuses that mean the person is gone, as in dead,moved."),
    "trait": _flag(list[str], "A column known at enrolment, which may help the list. Repeatable."),
    "keep": _flag(list[str], "A column to carry into the list, such as a phone. Repeatable."),
    "worker": _flag(str, "A column that names each person's worker."),
    "group": _flag(str, "A column that names each person's group, for fair shares."),
    "encoding": _flag(str, "Such as cp1251. Detected if not given."),
    "sheet": _flag(str, "A workbook's sheet. By default, the first and those like it."),
    "answers": _flag(Path, "Read saved answers. Other flags override them."),
    "save_answers": _flag(Path, "Save these answers, for next week's export."),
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
    from rmab.records.layout import SEVERAL, label_list, number_list

    given = {name: value for name, value in context.params.items() if name != "records"}
    numbers = {key: number_list(key, given[key]) for key in ("cuts", "rewards")}
    labels = {key: label_list(given[key]) for key in ("missing", "exit", "priority_values")}
    columns = {key: list(filter(None, given[key])) if given[key] else None for key in SEVERAL}
    return given | numbers | labels | columns | {"order": label_list(given["order"]) or None}
