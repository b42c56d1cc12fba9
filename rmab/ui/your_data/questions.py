"""A box for each answer about the file. The answers are kept as a Layout's fields."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, get_args

import streamlit as st

from rmab.common.errors import InputError, Message
from rmab.records.costs import costs_text
from rmab.records.layout import FLAGS, SEVERAL, Grouping, Layout, Weekday, holder
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table, fold
from rmab.ui import show
from rmab.ui.file_memory import uploader
from rmab.ui.widgets import bound
from rmab.ui.your_data.upload import Upload, keep_log

TITLES = {
    "id": "Person's id",
    "time": "Time",
    "state": "State",
    "action": "Intervention",
    "priority": "Priority",
    "left": "Has left",
    "active": "Means an intervention",
    "costs": "Kinds and their costs",
    "order": "States, worst first",
    "cuts": "Cuts between states",
    "rewards": "Rewards, worst state first",
    "missing": "Means no answer",
    "exit": "Means the person is gone",
    "priority_values": "Means priority",
    "combine": "Several rows in a period",
    "period": "Group dates by",
    "week_starts": "Weeks start on",
    "day_first": "Dates such as 01/02",
    "sheet": "Sheet",
    "encoding": "Encoding",
    "visit_time": "Time in the log of visits",
    "visit_first": "When was the visit?",
    "interventions": "Separate log of visits",
}
_OTHER_TITLES = {
    "lottery": "Visits drawn by lot",
    "randomised": "Visits drawn by lot",
    "answers": "Saved answers",
    "policy": "Learner",
    "trait": "Traits known at enrolment",
    "keep": "Columns to keep",
    "per_worker": "Limit for each worker",
    "fair_share": "Fair share (%)",
}
NONE = "(none)"
_CHOICES: dict[str, dict[str, object]] = {
    "combine": {"The mean": "mean", "The highest": "max", "The sum": "sum", "The last": "last"},
    "period": {name: name for name in get_args(Grouping)},
    "week_starts": {name.capitalize(): name for name in get_args(Weekday)},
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
_WIDTH = 200


def labelled(message: Message) -> str:
    """Under the title of the box that settles it."""
    return message.labelled(title_of(message.field or ""))


def title_of(field: str) -> str:
    return (TITLES | _OTHER_TITLES).get(field, field.capitalize())


def lot_columns(sheet: Table, log: Table | None, chosen: Layout) -> list[str]:
    """Those that could mark the visits drawn by lot."""
    taken = chosen.interpreted - {chosen.lottery}
    columns = sheet.columns | (log.columns if log else {})
    free = {name: column for name, column in columns.items() if name not in taken}
    return [n for n, c in free.items() if len(c.values) < 20 and values.is_flag(c)]


def _picked(shown: list[str]) -> tuple[str, ...] | None:
    """An empty box is unanswered, and one that holds only NONE says that there are none."""
    return tuple(label for label in shown if label != NONE) if shown else None


class Boxes:
    """`sheet` is None while the file cannot be read, and then only its own boxes are drawn."""

    def __init__(
        self, upload: Upload, sheet: Table | None, log: Table | None, layout: Layout
    ) -> None:
        self.upload, self.sheet, self.log, self.layout = upload, sheet, log, layout

    def draw(self, fields: Iterable[str], step: str) -> None:
        fields = list(fields)
        with st.container(horizontal=True):
            for field in fields:
                self._box(field)
        if self.sheet and "visit_first" in fields:
            self._timing(step)
        if "interventions" in fields:
            self._log()

    def _box(self, field: str) -> None:
        if field == ("sheet" if self.upload.is_workbook else "encoding"):
            self._text(field)
        elif self.sheet is None:
            return
        elif field in ("cuts", "rewards", "costs"):
            self._text(field)
        elif field in _CHOICES:
            choices, now = _CHOICES[field], self.upload.answers.get(field)
            title = next((title for title, value in choices.items() if value == now), None)
            self._ask(st.selectbox, field, title, choices.get, options=list(choices), index=None)
        elif field in (*SEVERAL, "state", "action", "priority"):
            self._columns(field, self.sheet)
        elif field == "visit_time" and self.log:
            names, now = list(self.log.columns), self.layout.visit_time
            self._ask(st.selectbox, field, now if now in names else None, options=names, index=None)
        elif field == "active" and not self.layout.costs:
            options, hint = self._labels("action"), "Yes"
            now = self.layout.active if self.layout.active in options else None
            self._ask(st.selectbox, field, now, options=options, index=None, placeholder=hint)
        elif field in ("order", "missing", "exit", "priority_values"):
            self._several_labels(field)

    def _ask(
        self,
        widget: Callable[..., Any],
        field: str,
        value: object,
        meaning: Callable[[Any], object] = lambda shown: shown,
        **options: Any,
    ) -> None:
        keep = self.upload.answer(field)

        options = {"width": _WIDTH, "placeholder": _PLACEHOLDERS.get(field, "Detected")} | options
        bound(
            widget,
            TITLES[field],
            f"records {field}",
            value,
            lambda new: keep(meaning(new)),
            **options,
        )

    def _text(self, field: str) -> None:
        now = self.upload.answers.get(field)
        if isinstance(now, tuple):  # from saved answers
            now = costs_text(now) or "none"
        self._ask(st.text_input, field, now or "")

    def _columns(self, field: str, sheet: Table) -> None:
        names, chosen = list(sheet.columns), list(self.layout.named(field))
        if field == "action" and self.log:
            names = list(dict.fromkeys([*names, *self.log.columns]))
        optional = field in FLAGS or (field == "action" and self.log is not None)
        if optional and getattr(self.layout, field) in ((), ""):
            chosen = [NONE]
        more: dict[str, Any] = {"options": [NONE] * optional + names, "placeholder": "Choose"}
        if field in SEVERAL:
            self._ask(st.multiselect, field, chosen, _picked, select_all=False, **more)
        else:
            value = chosen[0] if chosen else None
            self._ask(st.selectbox, field, value, lambda new: "" if new == NONE else new, **more)

    def _labels(self, *roles: str, blank: tuple[str, ...] = values.MISSING) -> list[str]:
        return [label for column in self._named(roles) for label in values.labels(column, blank)]

    def _named(self, roles: Iterable[str]) -> list[Column]:
        names = (name for role in roles for name in self.layout.named(role))
        try:
            return [holder(n, self.sheet, self.log).column(n) for n in names if self.sheet]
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
        options = {fold(label): label for label in (*[NONE] * (field != "order"), *found, *picked)}

        more: dict[str, Any] = {"options": list(options.values()), "select_all": False}
        if field == "order":
            more["width"] = 2 * _WIDTH
        else:
            more |= {"accept_new_options": True, "placeholder": "Choose values"}
        self._ask(st.multiselect, field, picked, _picked, **more)

    def _timing(self, step: str) -> None:
        titles = ["After the state on its row", "Before the state on its row"]
        now, keep = self.upload.answers.get("visit_first"), self.upload.answer("visit_first")
        timelines = [
            f"This {step}: state → **visit** │ Next {step}: state",
            f"Last {step}: state │ This {step}: **visit** → state",
        ]
        bound(
            st.radio,
            TITLES["visit_first"],
            "records visit_first",
            None if now is None else titles[now],
            lambda title: keep(title == titles[1]),
            options=titles,
            captions=timelines,
            index=None,
            horizontal=True,
        )

    def _log(self) -> None:
        upload = self.upload
        if upload.log is None:
            title = f"{TITLES['interventions']}: an id and a time for each visit"
            uploader(title, "visits file", keep_log)
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/description: {show.escaped(upload.log[0])}", width="content")
            st.button("Remove the log of visits", on_click=keep_log)


@contextmanager
def messages() -> Iterator[None]:
    """Bad input ends the block with its message, under the title of the box that settles it."""
    try:
        yield
    except InputError as error:
        st.error(show.escaped(error.worded(labelled)))
