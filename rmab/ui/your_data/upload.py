"""The visitor's records. They live in the visitor's session only, never in a shared cache."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from rmab.common.errors import InputError, Message
from rmab.records.answers import Answers, parse_answers
from rmab.records.options import RecordOptions
from rmab.records.tables.workbook_file import is_workbook
from rmab.ui import show
from rmab.ui.programme.open_programme import OpenProgramme

T = TypeVar("T")


@dataclass
class Upload:
    name: str
    data: bytes | None  # None for a programme that has not been given its export yet
    answers: dict[str, Any] = field(default_factory=dict)  # what the visitor has set
    asked: set[str | None] = field(default_factory=set)  # the fields whose boxes are in view
    log: tuple[str, bytes] | None = None  # the name and bytes of a separate log of visits
    confirmed: object = None  # the facts that the visitor agreed to
    accepted: dict[str, Any] = field(default_factory=dict)  # those guesses, for this file only
    saved: Answers | None = None
    unloaded: Message | None = None  # why a file of answers was refused
    proposed: bool = False  # the sheets' columns have been filled in, and may since be cleared
    opened: OpenProgramme = field(default_factory=OpenProgramme)
    _results: dict[str, tuple[object, Any]] = field(default_factory=dict)

    @property
    def is_workbook(self) -> bool:
        return is_workbook(self.data or b"")

    def remembered(self, stage: str, inputs: object, compute: Callable[[], T]) -> T:
        """Compute a stage, unless its inputs are those of its latest result."""
        if stage not in self._results or self._results[stage][0] != inputs:
            with st.spinner(stage):
                self._results[stage] = (inputs, compute())
        result: T = self._results[stage][1]
        return result

    def key(self, options: RecordOptions) -> object:
        """A value that changes whenever the history may."""
        return options, self.log, self.opened.base and self.answers.get("randomised")

    def answer(self, key: str) -> Callable[[Any], None]:
        return partial(self.answers.__setitem__, key)


def current() -> Upload | None:
    return st.session_state.get("records")


def keep(upload: Upload | None) -> None:
    st.session_state["records"] = upload


# Streamlit keeps a widget's callback after the widget has gone, so none may hold the upload.
def keep_log(*file: Any) -> None:
    """Keep a log's name and bytes, or with no arguments remove the log."""
    if upload := current():
        upload.log = file or None


def load_answers(_name: str, data: bytes) -> None:
    if not (upload := current()):
        return
    try:
        upload.saved, upload.unloaded = parse_answers(data), None
    except InputError as error:
        upload.unloaded = error.messages[0]
        return
    upload.answers.update(in_boxes(upload.saved.reading))


def in_boxes(options: RecordOptions) -> dict[str, Any]:
    """Turn options into answers. The boxes of cuts and rewards hold text."""
    answers = {name: getattr(options, name) for name in options.declared()}
    for name in ("cuts", "rewards"):
        answers[name] = ", ".join(map(_exactly, answers[name] or ())) or None
    return answers


def _exactly(number: float) -> str:
    return repr(number).removesuffix(".0")


def forget_button(upload: Upload) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/description: {show.escaped(upload.name)}", width="content")
        st.button(
            "Remove, or use another file", on_click=st.session_state.pop, args=["records", None]
        )
