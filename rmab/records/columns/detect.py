"""Which column is which. Detection only proposes options: it never overrules a given one."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from rmab.common.errors import InputError, Message, Notes, Question
from rmab.common.phrases import joined, listed, quoted
from rmab.records import vocabulary
from rmab.records.columns import contents
from rmab.records.options import COLUMN_FIELDS, DETAILS, MARKS, ROLES, SEVERAL, RecordOptions
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table

_MEANINGS = {
    "id": "who it is",
    "time": "when",
    "state": "how they are doing",
    "action": "whether they were reached",
    "priority": "who must come first",
    "left": "who has left",
}
_MARK_TITLES = {"priority": vocabulary.PRIORITY_TITLE, "left": vocabulary.LEFT_TITLE}


def holder(name: str, table: Table, log: Table | None) -> Table:
    """The table that holds a column about visits, looking in the log of visits first."""
    return log if log and log.has(name) else table


def detect_columns(
    table: Table, given: RecordOptions, log: Table | None, filters: Collection[str]
) -> RecordOptions:
    """Fill in the roles that are not given: by title if possible, and else by content.

    `filters` are the columns that choose the rows, and so have no role.
    """
    detector = _Detector(table, log, given, filters)
    wanted = [role for role in vocabulary.ROLE_TITLES if role not in detector.found]
    if given.action == "":
        wanted.remove("action")
    elif "action" in wanted:
        detector.by_kinds()
    wanted = [role for role in wanted if role != "action" or not (log or role in detector.found)]
    detector.marks()
    for role in wanted:
        detector.by_title(role)
    others = ("time", "id", "state")
    # A log of contacts needs no column for them, so its one yes/no column is the state.
    for role in (*others, "action") if given.observed == "on_contact" else ("action", *others):
        if role in wanted and not detector.found[role]:
            detector.by_content(role)
    detector.by_exit_labels()
    return detector.options()


class _Detector:
    def __init__(
        self, table: Table, log: Table | None, given: RecordOptions, filters: Collection[str]
    ) -> None:
        self.table, self.log, self.given, self.filters = table, log, given, filters
        self.found: dict[str, list[str]] = {}
        for role in COLUMN_FIELDS:
            for name in given.named(role):
                source = holder(name, table, log if role in ("action", "lottery") else None)
                self.found.setdefault(role, []).append(source.column(name, role).name)

    def _free(self, role: str | None = None) -> list[Column]:
        """The columns that have no role yet, and whose titles allow this one."""
        shared = DETAILS if role in (None, "id") else ("keep",)
        taken = {name for field, each in self.found.items() if field not in shared for name in each}
        never = vocabulary.NEVER_IN_ROLE.get(role or "")
        return [
            column
            for name, column in self.table.columns.items()
            if name not in taken and not (never and vocabulary.suggests(name, *never))
        ]

    def by_kinds(self) -> None:
        """Take the column that holds most of the named kinds. Numbers could be in any column."""
        kinds = [name for name in self.given.costs or () if any(map(str.isalpha, name))]
        held = {
            name: sum(bool(values.matching(column, (kind,)).any()) for kind in kinds)
            for name, column in (self.log or self.table).columns.items()
        }
        best = [name for name, count in held.items() if count == max(held.values()) > 0]
        if chosen := by_name("action", best) or (best[0] if len(best) == 1 else None):
            self.found["action"] = [chosen]

    def marks(self) -> None:
        for role, title in _MARK_TITLES.items():
            if getattr(self.given, role) is None:
                titled = (c for c in self._free() if vocabulary.means(c.name, title))
                marks = [column for column in titled if contents.mostly_yes_or_no(column)]
                named = self.given.priority_values if role == "priority" else self.given.exit
                self.found[role] = _titles(c for c in marks if named or not contents.grades(c))

    def by_title(self, role: str) -> None:
        """Take the best title whose cells suit the role, or else the best title."""
        named = [column for column in self._free(role) if by_name(role, [column.name])]
        if len(named) > 1:
            other = "time" if role == "id" else "id"
            title = next(iter(self.found.get(other, ())), by_name(other, self.table.columns))
            beside = self.table.columns.get(title or "")
            labels = () if self.given.cuts else self.given.order or ()
            named = [c for c in named if contents.suits(role, c, beside, labels)] or named
        self.found[role] = [best] if (best := by_name(role, _titles(named))) else []

    def by_content(self, role: str) -> None:
        fitting = _titles(c for c in self._free(role) if contents.looks_like(role, c))
        fitting = [name for name in fitting if name not in self.filters]
        details = {name for field in DETAILS for name in self.found.get(field, ())}
        fitting = [name for name in fitting if name not in details] or fitting
        if role == "time" and not fitting and self.found.get("id"):
            ids = self.table.columns[self.found["id"][0]]
            fitting = _titles(c for c in self._free() if contents.moves_on(c, ids))
        if role == "id" and fitting and len(times := self.found["time"]) == 1:
            candidates = [self.table.columns[name] for name in fitting]
            fitting = [contents.likeliest_id(candidates, self.table.columns[times[0]]).name]
        fitting = fitting or self._about_the_call(role)
        self.found[role] = fitting[:1] if role == "id" or len(fitting) == 1 else []

    def _about_the_call(self, role: str) -> list[str]:
        """The last resort: columns that say how a call went, unless they only echo the state."""
        free = [column for column in self._free() if column.name not in self.filters]
        if role != "action":
            titled = (c for c in free if vocabulary.suggests(c.name, "call status"))
            return _titles(titled) if role == "state" else []
        states = [self.table.columns[name] for name in self.found["state"]]
        return _titles(
            column
            for column in free
            if vocabulary.suggests(column.name, vocabulary.OF_A_CALL)
            and contents.looks_like(role, column)
            and not any(contents.decides(column, state) for state in states)
        )

    def by_exit_labels(self) -> None:
        if self.given.exit and self.given.left is None:
            plain = values.YES + values.NO
            labels = [text for text in self.given.exit if vocabulary.words(text)]
            labels = [text for text in labels if text not in plain]
            self.found["left"] += _titles(c for c in self._free() if contents.has_label(c, labels))

    def options(self) -> RecordOptions:
        chosen: dict[str, Any] = {
            role: tuple(dict.fromkeys(each)) if role in SEVERAL else each[0]
            for role, each in self.found.items()
            if each
        }
        guessed = self.given.priority is None and self.given.priority_values is None
        if guessed and "priority" in chosen:
            # An odd cell in a column that nobody named must not stop the list.
            column = self.table.columns[chosen["priority"]]
            yes = values.among(column, values.YES)
            if not values.is_flag(column):
                chosen["priority_values"] = tuple(column.values[yes]) or ("yes",)
        return replace(self.given, **chosen)


def _titles(columns: Iterable[Column]) -> list[str]:
    return [column.name for column in columns]


def by_name(role: str, titles: Iterable[str]) -> str | None:
    """The title that best suggests a role, if any does."""
    hints = vocabulary.ROLE_TITLES[role].split()
    scores = {
        name: sum(len(hints) - at for at, hint in enumerate(hints) if hint in parts) / len(parts)
        for name in titles
        if (parts := vocabulary.words(name))
        and not vocabulary.suggests(name, *vocabulary.NEVER_IN_ROLE[role])
    }
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and scores[best] else None


def detection_notes(given: RecordOptions, found: RecordOptions) -> Notes:
    guessed = [role for role in (*ROLES, *MARKS) if getattr(given, role) is None]
    pairs = [f"{name!r} for {_MEANINGS[role]}" for role in guessed for name in found.named(role)]
    notes = [Message(f"Guessed the columns: {joined(pairs)}.")] if pairs else []
    unsure = "action" in guessed and not found.costs
    if unsure and found.action and not vocabulary.names_a_visit(found.action):
        doubt = (
            f"{quoted(found.action)} was taken as the intervention, though its name does not say "
            "so. If it is something else, choose the right column, or give a log of visits."
        )
        notes.append(Message(doubt, "action", warning=True))
    if "state" in guessed and vocabulary.suggests(found.state or "", "call status"):
        doubt = f"{quoted(found.state)} was taken as the state, though it says how a call went."
        notes.append(Message(f"{doubt} Choose another if that is wrong.", "state", warning=True))
    if given.priority_values is None and found.priority_values:
        doubt = (
            f"{quoted(found.priority)} is not all yes or no. Only {_quoted(found.priority_values)} "
            "was read as priority. If that is wrong, name the values that mean it."
        )
        notes.append(Message(doubt, "priority_values", warning=True))
    return notes


def _quoted(labels: Sequence[str]) -> str:
    return listed([quoted(label) for label in labels])


def require_columns(table: Table, options: RecordOptions, has_log: bool) -> None:
    """Ask for any role that has no column, and refuse a column with two."""
    chosen: dict[str, str] = {}
    may_lack_action = options.action == "" or (
        options.observed == "on_contact" and not options.action
    )
    for role in ROLES[:-1] if has_log or may_lack_action else ROLES:
        if not options.named(role):
            others = (
                Message("If the visits are in a file of their own, give it.", "interventions"),
                Message('If there are no visits yet, say that there is no column: "".', "action"),
                Message(
                    "If each row is a call or visit that found the state, choose on_contact.",
                    "observed",
                ),
            )
            raise Question(
                f"Which column holds the {role}? The file's columns are "
                f"{listed(list(table.columns))}.",
                role,
                *(others if role == "action" else ()),
            )
        for name in options.named(role):
            if chosen.setdefault(name, role) != role:
                raise InputError(
                    f"The column {quoted(name)} is both the {chosen[name]} and the {role}. "
                    "Choose a different column for each.",
                    role,
                )
