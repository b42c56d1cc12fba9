"""What a file's columns mean: the user's answers, and our guesses for the rest."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from rmab.errors import InputError, Question
from rmab.files.sheet import Column, Sheet, as_text, fold
from rmab.model.fields import Checked, Number
from rmab.model.limits import MAX_MAGNITUDE
from rmab.phrases import listed, quoted
from rmab.records.values import MISSING, NO, YES, among

Label = Annotated[str, BeforeValidator(as_text)]  # a notebook may give 1 for "1"
_ONE_OR_MANY = BeforeValidator(lambda given: (given,) if isinstance(given, str | int) else given)
Labels = Annotated[tuple[Label, ...], _ONE_OR_MANY]
Grouping = Literal["day", "week", "fortnight", "month", "quarter"]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
Combining = Literal["mean", "max", "sum", "last"]
ROLES = ("id", "time", "state", "action")
FLAGS = ("priority", "left")  # optional; "" means that there is none
_FLAG_TITLES = {"priority": ("priority", "high risk"), "left": ("left", "dropped out")}
# Likeliest first.
_NAME_HINTS = {
    "time": "week date time period month day step timestamp wave round fecha datum",
    "action": "action intervention intervened visited visit treatment treated active contacted",
    "state": "state status listened engagement listen percent pct share score level outcome",
    "id": "id subject person mother beneficiary patient participant user client arm phone name",
}


class Layout(Checked):
    encoding: str | None = None
    sheet: str | None = None
    id: Labels | None = None  # several where ids start again in each centre
    time: Labels | None = None  # several for a year and a week, in any order
    state: str | None = None
    action: str | None = None
    active: Label | None = None  # the value that means an intervention
    order: tuple[Label, ...] | None = None  # state labels, worst first
    cuts: tuple[Number, ...] | None = None
    rewards: tuple[Number, ...] | None = None
    period: Grouping | None = None
    week_starts: Weekday | None = None
    day_first: bool | None = None
    missing: Labels | None = None  # codes for no answer
    exit: Labels | None = None  # states or statuses that mean the person is gone
    combine: Combining | None = None  # several rows in one period
    visit_first: bool | None = None  # a row's visit came before its measurement
    priority: str | None = None
    left: str | None = None
    lottery: str | None = None  # marks the visits drawn by lot; never guessed


def guess_columns(sheet: Sheet, layout: Layout) -> Layout:
    """Fill in the roles that are unset: by name if possible, and else by content."""
    given = {role: getattr(layout, role) for role in (*ROLES, *FLAGS, "lottery")}
    given = {role: name[0] if isinstance(name, tuple) else name for role, name in given.items()}
    found: dict[str, Any] = {
        role: sheet.column(name, role).name for role, name in given.items() if name
    }
    for role, titles in _FLAG_TITLES.items():
        for name, column in sheet.columns.items():
            title = fold(re.sub("[-_]", " ", name))
            if given[role] is None and title in titles and _looks_like("action", column):
                found.setdefault(role, name)
    for role in _NAME_HINTS:
        free = [name for name in sheet.columns if name not in found.values()]
        if role not in found and (likeliest := _by_name(role, free)):
            found[role] = likeliest
    for role in ("action", "time", "id", "state"):
        free = [name for name in sheet.columns if name not in found.values()]
        fitting = [name for name in free if _looks_like(role, sheet.columns[name])]
        if role not in found and fitting and (role == "id" or len(fitting) == 1):
            found[role] = fitting[0]
    return layout.model_copy(update=found | {r: (found[r],) for r in ("id", "time") if r in found})


def require_columns(sheet: Sheet, layout: Layout) -> list[Column]:
    """In the order of ROLES."""
    chosen: dict[str, str] = {}
    for role in ROLES:
        if (name := getattr(layout, role)) is None:
            raise Question(
                f"Which column holds the {role}? The file's columns are "
                f"{listed(list(sheet.columns))}.",
                role,
            )
        name = name[0] if isinstance(name, tuple) else name
        if name in chosen:
            raise InputError(
                f"The column {quoted(name)} is both the {chosen[name]} and the {role}. "
                "Choose a different column for each.",
                role,
            )
        chosen[name] = role
    return [sheet.column(name) for name in chosen]


def _by_name(role: str, names: list[str]) -> str | None:
    words = {
        n: re.findall(r"[^\W\d_]+", re.sub("([a-z])([A-Z])", r"\1 \2", n).lower()) for n in names
    }
    if role != "id":  # a visit_id is not a visit
        words = {name: parts for name, parts in words.items() if "id" not in parts}
    hints = _NAME_HINTS[role].split()
    scores = {
        name: sum(len(hints) - at for at, hint in enumerate(hints) if hint in parts) / len(parts)
        for name, parts in words.items()
        if parts
    }
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and scores[best] else None


def _looks_like(role: str, column: Column) -> bool:
    filled = ~among(column, MISSING)
    if not filled.any():
        return False
    if role == "action":
        return bool(among(column, YES + NO)[filled].all())
    if role == "time":
        return bool(column.values[filled].str.match(r"\d{1,4}[-/.]\w{1,3}[-/.]\d").all())
    return role == "state" or len(column.values) < len(column.codes)


def number_list(field: str, text: str | None) -> tuple[float, ...] | None:
    """From text such as "5, 50"."""
    if text is None or not text.strip():
        return None
    try:
        found = tuple(float(part.strip().removesuffix("%")) for part in text.split(","))
    except ValueError:
        found = (float("nan"),)
    if not all(abs(number) <= MAX_MAGNITUDE for number in found):
        raise InputError(f"must be numbers with commas between, but are {quoted(text)}.", field)
    return found
