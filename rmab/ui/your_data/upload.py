"""The visitor's records. They live in the visitor's session only, never in a shared cache."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from rmab.common.encoding import MAX_FILE_BYTES
from rmab.common.errors import InputError, Message
from rmab.records.answers import Answers, parse_answers
from rmab.records.example import TEMPLATE, example_log
from rmab.records.options import ROLES, RecordOptions
from rmab.records.tables import table
from rmab.records.tables.workbook_file import is_workbook
from rmab.ui import show
from rmab.ui.file_memory import uploader

T = TypeVar("T")
_EXAMPLE = "The example (simulated data)"


@dataclass
class Upload:
    name: str
    data: bytes
    answers: dict[str, Any] = field(default_factory=dict)  # what the visitor has set
    asked: set[str | None] = field(default_factory=set)  # the fields whose boxes are in view
    log: tuple[str, bytes] | None = None  # the name and bytes of a separate log of visits
    confirmed: object = None  # the facts that the visitor agreed to
    accepted: dict[str, Any] = field(default_factory=dict)  # those guesses, for this file only
    saved: Answers | None = None
    unloaded: Message | None = None  # why a file of answers was refused
    in_use: object = None  # what the scenario's model was fitted from, if from these
    agreed: dict[str, tuple[Any, Any]] = field(default_factory=dict)  # see `path.keep_in_step`
    _results: dict[str, tuple[object, Any]] = field(default_factory=dict)

    @property
    def is_workbook(self) -> bool:
        return is_workbook(self.data)

    @property
    def is_example(self) -> bool:
        return self.name == _EXAMPLE

    def remembered(self, stage: str, inputs: object, compute: Callable[[], T]) -> T:
        """Compute a stage, unless its inputs are those of its latest result."""
        if stage not in self._results or self._results[stage][0] != inputs:
            with st.spinner(stage):
                self._results[stage] = (inputs, compute())
        result: T = self._results[stage][1]
        return result

    def key(self, options: RecordOptions) -> object:
        """A value that changes whenever the history may."""
        return options, self.log

    def answer(self, key: str) -> Callable[[Any], None]:
        return partial(self.answers.__setitem__, key)


def current() -> Upload | None:
    return st.session_state.get("records")


def _keep(upload: Upload | None) -> None:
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
    upload.answers.update(vars(upload.saved.reading))
    for name in ("cuts", "rewards"):  # their boxes hold text
        upload.answers[name] = (
            ", ".join(f"{each:.15g}" for each in upload.answers[name] or ()) or None
        )


def _keep_example() -> None:
    _keep(Upload(_EXAMPLE, example_log().encode(), {"worker": "worker"}))


def chooser() -> None:
    def receive(name: str, data: bytes) -> None:
        # A corrected file should not need its questions answered again. Those answers stay in
        # view, as this may be quite another file.
        answers = st.session_state.setdefault("answers", {})
        kept = {key for key, given in answers.items() if given is not None}
        _keep(Upload(name, data, answers, kept - {*ROLES}))

    uploader("Your records: CSV, Excel, Stata, SPSS or Parquet", "records file", receive)
    with st.container(horizontal=True):
        st.button(
            "Try an example",
            type="primary",
            on_click=_keep_example,
        )
        st.download_button("Blank template", TEMPLATE, "records_template.csv", on_click="ignore")
    st.caption(
        f"Up to {MAX_FILE_BYTES // 10**6} MB ({table.MAX_UNPACKED_BYTES // 10**6} MB "
        f"unpacked) and {table.MAX_ROWS:,} rows. The file stays in memory while this tab is open. "
        "It is never written to disk, and no other visitor can see it."
    )


def forget_button(upload: Upload) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/description: {show.escaped(upload.name)}", width="content")
        st.button(
            "Remove, or use another file", on_click=st.session_state.pop, args=["records", None]
        )
