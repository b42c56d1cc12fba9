"""What a file's columns mean: the user's answers, and our guesses for the rest."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator

from rmab.common.cells import as_text
from rmab.common.errors import InputError, Message, Question
from rmab.common.phrases import joined, listed, quoted
from rmab.model.fields import Checked, Number
from rmab.model.limits import MAX_MAGNITUDE
from rmab.records import vocabulary
from rmab.records.columns import contents
from rmab.records.costs import Costs
from rmab.records.tables.table import Column, Table, fold
from rmab.records.tables.values import MISSING, NO, YES, among, matching


def _several(given: object) -> object:
    if isinstance(given, str | int | float):
        return () if given == "" else (given,)
    return given


Label = Annotated[str, BeforeValidator(as_text)]  # a notebook may give 1 for "1"
Labels = Annotated[tuple[Label, ...], BeforeValidator(_several)]
Grouping = Literal["day", "week", "fortnight", "month", "quarter"]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
Combining = Literal["mean", "max", "sum", "last"]

ROLES = ("id", "time", "state", "action")
FLAGS = ("priority", "left")  # optional; "" means that there is none
DETAILS = ("trait", "keep", "worker", "group")  # never guessed, and may share a column with any
COLUMN_FIELDS = (*ROLES, *FLAGS, "lottery", *DETAILS)
SEVERAL = ("id", "time", "left", "trait", "keep")  # may name more than one column
_MEANINGS = {
    "id": "who it is",
    "time": "when",
    "state": "how they are doing",
    "action": "whether they were reached",
    "priority": "who must come first",
    "left": "who has left",
}
_FLAG_TITLES = {
    "priority": "priority|high ?risk|prioridad|prioridade|priorite|prioritat",
    "left": "left|dropped out|drop ?out|exited|withdrawn|died|dead|deceased|ltfu|"
    "lost to follow ?up|opted out|unsubscribed",
}
_VISIT_HINTS = "action intervention intervened visited visit treatment treated visita visite besuch"
# Likeliest first.
_NAME_HINTS = {
    "time": "week date today time period month day step timestamp wave round fecha datum semana "
    "semaine woche tanggal tarih quarter event epiweek wk mes mois periode periodo periodname "
    "ronda tarehe tydzien",
    "action": f"{_VISIT_HINTS} active contacted",
    "state": "state listened engagement listen percent pct share duration status score level "
    "seconds adherence outcome estado etat stan",
    "id": "id subject person mother beneficiary patient participant user client entity arm "
    "phone name",
}
_CALL_RESULT = rf"^(?!.*(visit|interven)).*\b({vocabulary.CALL_RESULT})"  # but not visit_completed
_NEVER = {
    "time": (vocabulary.GONE, vocabulary.ENDING, vocabulary.OTHER_DATE, "id"),
    "action": (_CALL_RESULT, vocabulary.GONE, vocabulary.PRIORITY, "id|consent|lot|lottery"),
    "state": ("id", "call status"),
    "id": ("(call|visit|form|row|message|submission) id",),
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
    missing: Labels | None = None  # codes for no answer; () says that there are none
    exit: Labels | None = None  # states or statuses that mean the person is gone
    combine: Combining | None = None  # several rows in one period
    visit_first: bool | None = None  # a row's visit came before its measurement
    visit_time: str | None = None  # the column of times in a separate log of visits
    priority: str | None = None
    priority_values: Labels | None = None  # where that column is not yes or no
    left: Labels | None = None  # each holds yes or no, a date or a status
    lottery: str | None = None  # marks the visits drawn by lot; never guessed
    costs: Costs | None = None  # the kinds in the intervention column; () says that there is one
    trait: Labels | None = None  # known at enrolment
    keep: Labels | None = None  # carried into the list
    worker: str | None = None
    group: str | None = None

    def named(self, field: str) -> tuple[str, ...]:
        """The columns that this field names."""
        given = getattr(self, field) or ()
        return tuple(filter(None, (given,) if isinstance(given, str) else given))

    @property
    def used(self) -> set[str]:
        return {name for field in COLUMN_FIELDS for name in self.named(field)}

    @property
    def interpreted(self) -> set[str]:
        """The used columns but for details, which may still tell ids apart or say who has left."""
        fields = (field for field in COLUMN_FIELDS if field not in DETAILS)
        return {name for field in fields for name in self.named(field)}


def holder(name: str, sheet: Table, log: Table | None) -> Table:
    """A column about visits is looked for in the log of visits first."""
    return log if log and has_column(log, name) else sheet


def has_column(sheet: Table, name: str) -> bool:
    return name in sheet.columns or fold(name) in map(fold, sheet.columns)


def guess_columns(sheet: Table, layout: Layout, log: Table | None = None) -> Layout:
    """Fill in the roles that are unset: by name if possible, and else by content."""
    found: dict[str, list[str]] = {}
    for role in COLUMN_FIELDS:
        for name in layout.named(role):
            table = holder(name, sheet, log if role in ("action", "lottery") else None)
            found.setdefault(role, []).append(table.column(name, role).name)

    def free(role: str | None = None) -> list[str]:
        shared = DETAILS if role in (None, "id") else ("keep",)
        taken = {name for field, chosen in found.items() if field not in shared for name in chosen}
        others = (name for name in sheet.columns if name not in taken)
        return [name for name in others if not (role and vocabulary.suggests(name, *_NEVER[role]))]

    if "action" not in found and (holding := _kinds_column(log or sheet, layout.costs or ())):
        found["action"] = [holding]
    for role, title in _FLAG_TITLES.items():
        if getattr(layout, role) is None:
            titled = (name for name in free() if vocabulary.means(name, title))
            found[role] = [name for name in titled if _mostly_yes_or_no(sheet.columns[name])]
    labels = () if layout.cuts else layout.order or ()
    wanted = [role for role in _NAME_HINTS if role not in found and not (log and role == "action")]
    for role in wanted:
        other = "time" if role == "id" else "id"
        beside = next(iter(found.get(other, ())), by_name(other, sheet.columns))
        found[role] = _likeliest(role, free(role), sheet, beside, labels)
    for role in ("action", "time", "id", "state"):
        if role in wanted and not found[role]:
            fitting = [name for name in free(role) if looks_like(role, sheet.columns[name])]
            details = {name for field in DETAILS for name in found.get(field, ())}
            fitting = [name for name in fitting if name not in details] or fitting
            if role == "time" and not fitting and found.get("id"):
                ids = sheet.columns[found["id"][0]]
                fitting = [name for name in free() if contents.moves_on(sheet.columns[name], ids)]
            found[role] = fitting[:1] if role == "id" or len(fitting) == 1 else []
    if layout.exit and layout.left is None:
        words = tuple(
            label for label in layout.exit if vocabulary.words(label) and label not in YES + NO
        )
        found["left"] += [name for name in free() if _holds_label(sheet.columns[name], words)]
    chosen: dict[str, Any] = {
        role: tuple(dict.fromkeys(each)) if role in SEVERAL else each[0]
        for role, each in found.items()
        if each
    }
    return layout.model_copy(update=chosen)


def _likeliest(
    role: str, titles: list[str], sheet: Table, beside: str | None, order: tuple[str, ...]
) -> list[str]:
    """The best title whose cells suit the role, or else the best title."""
    named = [name for name in titles if by_name(role, [name])]
    if len(named) > 1:
        other = sheet.columns.get(beside or "")
        named = [n for n in named if contents.suits(role, sheet.columns[n], other, order)] or named
    return [best] if (best := by_name(role, named)) else []


def guess_notes(asked: Layout, layout: Layout) -> list[Message]:
    guessed = [role for role in (*ROLES, *FLAGS) if getattr(asked, role) is None]
    pairs = [f"{name!r} for {_MEANINGS[role]}" for role in guessed for name in layout.named(role)]
    notes = [Message(f"Guessed the columns: {joined(pairs)}.")] if pairs else []
    unsure = "action" in guessed and not layout.costs
    if unsure and layout.action and not names_a_visit(layout.action):
        doubt = (
            f"{quoted(layout.action)} was taken as the intervention, though its name does not say "
            "so. If it is something else, choose the right column, or give a log of visits."
        )
        notes.append(Message(doubt, "action", warning=True))
    return notes


def names_a_visit(title: str) -> bool:
    return vocabulary.suggests(title, *(rf"{hint}\w*" for hint in _VISIT_HINTS.split()))


def require_columns(sheet: Table, layout: Layout, has_log: bool) -> None:
    chosen: dict[str, str] = {}
    for role in ROLES[:-1] if has_log else ROLES:
        if not layout.named(role):
            elsewhere = "If the visits are listed in a file of their own, give that file."
            raise Question(
                f"Which column holds the {role}? The file's columns are "
                f"{listed(list(sheet.columns))}.",
                role,
                *([Message(elsewhere, "interventions")] if role == "action" else []),
            )
        for name in layout.named(role):
            if chosen.setdefault(name, role) != role:
                raise InputError(
                    f"The column {quoted(name)} is both the {chosen[name]} and the {role}. "
                    "Choose a different column for each.",
                    role,
                )


def by_name(role: str, titles: Iterable[str]) -> str | None:
    hints = _NAME_HINTS[role].split()
    scores = {
        name: sum(len(hints) - at for at, hint in enumerate(hints) if hint in parts) / len(parts)
        for name in titles
        if (parts := vocabulary.words(name)) and not vocabulary.suggests(name, *_NEVER[role])
    }
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and scores[best] else None


def looks_like(role: str, column: Column) -> bool:
    filled = ~among(column, MISSING)
    if not filled.any():
        return False
    if role == "action":
        return bool(among(column, YES + NO)[filled].all())
    if role == "time":
        return contents.holds_time(column)
    return role == "state" or len(column.values) < len(column.codes)


def _kinds_column(table: Table, costs: Costs) -> str | None:
    """The column that holds most of the kinds. Numbers could be in any column."""
    kinds = [name for name, _ in costs if any(map(str.isalpha, name))]
    held = {
        name: sum(bool(matching(column, (kind,)).any()) for kind in kinds)
        for name, column in table.columns.items()
    }
    best = [name for name, count in held.items() if count == max(held.values()) > 0]
    return by_name("action", best) or (best[0] if len(best) == 1 else None)


def _mostly_yes_or_no(column: Column) -> bool:
    """So that one odd cell is asked about, and does not hide the column."""
    rows = np.bincount(column.codes)
    plain = rows[among(column, (*YES, *NO, "2"))].sum()
    return bool(plain and 2 * plain >= rows[~among(column, MISSING)].sum())


def _holds_label(column: Column, labels: tuple[str, ...]) -> bool:
    return 4 * len(column.values) <= len(column.codes) + 16 and bool(among(column, labels).any())


def label_list(text: str | None) -> tuple[str, ...] | None:
    """From text such as "low, mid". Empty text is an empty list."""
    return None if text is None else tuple(filter(None, map(str.strip, text.split(","))))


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
