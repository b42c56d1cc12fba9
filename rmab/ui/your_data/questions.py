"""A box for each answer about the file. The answers are kept under their options' names."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, get_args

import streamlit as st

from rmab.common.errors import InputError, Message
from rmab.effects.options import Design
from rmab.planning.options import PlanRequest
from rmab.records.columns.detect import holder
from rmab.records.costs import costs_text
from rmab.records.options import MARKS, SEVERAL, CalendarName, Grouping, Weekday
from rmab.records.read import Reading
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table, fold
from rmab.ui import show
from rmab.ui.file_memory import uploader
from rmab.ui.widgets import bound
from rmab.ui.your_data.upload import Upload, keep_log

DECLARED = PlanRequest.declared() | Design.declared()
FIELDS = (
    *("id", "time", "state", "action", "priority", "left", "active", "costs", "order", "cuts"),
    *("rewards", "missing", "exit", "priority_values", "combine", "period", "week_starts"),
    *("where", "calendar", "day_first", "sheet", "encoding", "visit_time", "listed"),
    *("observed", "interventions"),
)
NONE = "(none)"
_CHOICES: dict[str, dict[str, object]] = {
    "combine": {"The mean": "mean", "The highest": "max", "The sum": "sum", "The last": "last"},
    "period": {name: name for name in get_args(Grouping)},
    "week_starts": {name.capitalize(): name for name in get_args(Weekday)},
    "calendar": {name.replace("-", " ").title(): name for name in get_args(CalendarName)},
    "observed": {"Always": "always", "Only on contact": "on_contact"},
    "day_first": {"Day first": True, "Month first": False},
}
_PLACEHOLDERS = {
    "cuts": "5, 50 for percentages",
    "costs": "call=1, visit=4",
    "rewards": "0, 1, 2, …",
    "combine": "Not chosen",
    "week_starts": "Monday",
    "order": "Pick the worst first",
}
# Their boxes are on later steps, and are needed here only if the column has gone.
ELSEWHERE = ("keep", "worker", "group", "trait", "lottery", "ends")
_WIDTH = 200
_MAX_CHOICES = 12
_ABOUT_THE_STATE = ("better", "no_row")


def labelled(message: Message) -> str:
    """Word a message under the title of the box that settles it."""
    return for_the_page(message.labelled(title_of(message.field or "")))


def for_the_page(text: str) -> str:
    """Where a sentence ends with a flag's way to say "no column", give the box's way."""
    return re.sub(r' ""\.$', f" {NONE}.", text).replace("choose on_contact.", "say so.")


def title_of(field: str) -> str:
    return DECLARED[field].title if field in DECLARED else field.capitalize()


def flag_columns(reading: Reading, field: str) -> list[str]:
    """The yes/no columns that are free to be a field's. Lots may be marked in the log too."""
    shared = ("lottery", "listed") if field in ("lottery", "listed") else (field,)
    taken = reading.options.interpreted.difference(*map(reading.options.named, shared))
    tables = filter(None, (reading.table, reading.log if field == "lottery" else None))
    free = {n: c for table in tables for n, c in table.columns.items() if n not in taken}
    flags = [name for name, c in free.items() if len(c.values) < 20 and values.is_flag(c)]
    return list(dict.fromkeys([*flags, *reading.options.named(field)]))


def _picked(shown: list[str]) -> tuple[str, ...] | None:
    """Turn picks into an answer: None if there are none, and () if there is only NONE."""
    return tuple(label for label in shown if label != NONE) if shown else None


class Boxes:
    """Draws the reading options' boxes. Until there is a table, only those about the file."""

    def __init__(self, upload: Upload, reading: Reading, stretched: bool = False) -> None:
        self.upload, self.reading = upload, reading
        self.width = "stretch" if stretched else _WIDTH
        self.table, self.log, self.options = reading.table, reading.log, reading.options

    def draw(self, fields: list[str]) -> None:
        with st.container(horizontal=True):
            for field in fields:
                self.box(field)
        if "interventions" in fields:
            self._log()

    def keep(self, field: str) -> Callable[[Any], None]:
        # A callback outlives its box, so it must not hold the records.
        answers, accepted = self.upload.answers, self.upload.accepted

        def kept(value: Any) -> None:
            accepted.clear()
            answers.update(dict.fromkeys(_ABOUT_THE_STATE if field == "state" else ()))
            answers[field] = value

        return kept

    def box(self, field: str, **more: Any) -> None:
        if field == ("sheet" if self.upload.is_workbook else "encoding"):
            self._text(field)
        elif self.table is None:
            return
        elif field in ("cuts", "rewards", "costs"):
            self._text(field)
        elif field in _CHOICES:
            choices, now = _CHOICES[field], self.upload.answers.get(field)
            title = next((title for title, value in choices.items() if value == now), None)
            more |= {"options": list(choices), "index": None}
            self.ask(st.selectbox, field, title, choices.get, **more)
        elif field in (*SEVERAL, "state", "action", "priority", *ELSEWHERE):
            self._columns(field, self.table)
        elif field == "where":
            self._conditions(self.table)
        elif field == "visit_time" and self.log:
            names, now = list(self.log.columns), self.options.visit_time
            self.ask(st.selectbox, field, now if now in names else None, options=names, index=None)
        elif field == "listed":
            more = {"options": flag_columns(self.reading, field), "placeholder": "No such column"}
            self.ask(st.selectbox, field, self.options.listed or None, index=None, **more)
        elif field == "active" and not self.options.costs:
            options, hint = self._labels("action"), "Yes"
            now = self.options.active if self.options.active in options else None
            self.ask(st.selectbox, field, now, options=options, index=None, placeholder=hint)
        elif field in ("order", "missing", "exit", "priority_values"):
            self._several_labels(field)

    def ask(
        self,
        widget: Callable[..., Any],
        field: str,
        value: object,
        meaning: Callable[[Any], object] = lambda shown: shown,
        **options: Any,
    ) -> None:
        keep = self.keep(field)
        options = {
            "width": self.width,
            "placeholder": _PLACEHOLDERS.get(field, "Detected"),
        } | options
        bound(
            widget,
            title_of(field),
            f"records {field}",
            value,
            lambda new: keep(meaning(new)),
            **options,
        )

    def _text(self, field: str) -> None:
        now = self.upload.answers.get(field)
        if isinstance(now, dict):  # from saved answers
            now = costs_text(now) or "none"
        self.ask(st.text_input, field, now or "")

    def _columns(self, field: str, table: Table) -> None:
        names, chosen = list(table.columns), list(self.options.named(field))
        if field == "action" and self.log:
            names = list(dict.fromkeys([*names, *self.log.columns]))
        optional = field in (*MARKS, "action", *ELSEWHERE)
        chosen = [name for name in chosen if name in names or field not in (*SEVERAL, *ELSEWHERE)]
        if optional and getattr(self.options, field) in ((), ""):
            chosen = [NONE]
        names = [NONE, *names] if optional else names
        more: dict[str, Any] = {"options": names, "placeholder": "Choose"}
        if field in SEVERAL:
            self.ask(st.multiselect, field, chosen, _picked, select_all=False, **more)
        else:
            value = chosen[0] if chosen else None
            more["accept_new_options"] = field in ("state", "action")  # a wide table's columns
            self.ask(st.selectbox, field, value, lambda new: "" if new == NONE else new, **more)

    def _conditions(self, records: Table) -> None:
        now = list(self.upload.answers.get("where") or ())
        choices = [
            f"{name}={label}"
            for table in filter(None, (records, self.log))
            for name, column in table.columns.items()
            if name not in self.options.used and len(column.values) <= _MAX_CHOICES
            for label in values.labels(column)
        ]
        more: dict[str, Any] = {"options": list(dict.fromkeys([*choices, *now]))}
        more |= {"placeholder": "Every row", "accept_new_options": True, "select_all": False}
        self.ask(st.multiselect, "where", now, _picked, **more)

    def _labels(self, *roles: str, blank: tuple[str, ...] = values.MISSING) -> list[str]:
        return [label for column in self.named(roles) for label in values.labels(column, blank)]

    def named(self, roles: Iterable[str]) -> list[Column]:
        names = (name for role in roles for name in self.options.named(role))
        try:
            return [holder(n, self.table, self.log).column(n) for n in names if self.table]
        except InputError:
            return []

    def _several_labels(self, field: str) -> None:
        roles = {
            "order": ["state"],
            "missing": ["state", "action", "priority", "left"],
            "exit": ["state", "left"],
            "priority_values": ["priority"],
        }[field]
        now, found = self.upload.answers.get(field), self._labels(*roles, blank=("",))
        found.sort(key=lambda label: label[0].isdigit())
        picked = [NONE] if now == () else list(now or ())
        offered = found if field == "order" else [NONE, *found]
        options = {fold(label): label for label in (*offered, *picked)}

        more: dict[str, Any] = {"options": list(options.values()), "select_all": False}
        if field == "order":
            more["width"] = 2 * _WIDTH
        else:
            more |= {"accept_new_options": True, "placeholder": "Choose values"}
        self.ask(st.multiselect, field, picked, _picked, **more)

    def _log(self) -> None:
        upload = self.upload
        if upload.log is None:
            title = f"{title_of('interventions')}: an id and a time for each visit"
            uploader(title, "visits file", keep_log)
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/description: {show.escaped(upload.log[0])}", width="content")
            st.button("Remove the log of visits", on_click=keep_log)


@contextmanager
def messages() -> Iterator[None]:
    """End the block on bad input, and show its message under the title of its box."""
    try:
        yield
    except InputError as error:
        st.error(show.escaped(error.worded(labelled)))
