"""The visitor's records. They live in the visitor's session only, never in a shared cache."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from rmab.files import sheet
from rmab.files.encoding import MAX_FILE_BYTES
from rmab.programme.example import TEMPLATE, example_log
from rmab.ui import show
from rmab.ui.file_memory import uploader

T = TypeVar("T")


@dataclass
class Upload:
    name: str
    data: bytes
    answers: dict[str, Any] = field(default_factory=dict)  # what the visitor has set
    _results: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)

    def remembered(self, stage: str, inputs: Hashable, compute: Callable[[], T]) -> T:
        """Each stage keeps its latest result."""
        if stage not in self._results or self._results[stage][0] != inputs:
            with st.spinner(stage):
                self._results[stage] = (inputs, compute())
        result: T = self._results[stage][1]
        return result

    def answer(self, key: str) -> Callable[[Any], None]:
        return partial(self.answers.__setitem__, key)


def current() -> Upload | None:
    return st.session_state.get("records")


def _keep(upload: Upload | None) -> None:
    st.session_state["records"] = upload


def chooser() -> None:
    def receive(name: str, data: bytes) -> None:
        # A corrected file should not need its questions answered again.
        _keep(Upload(name, data, st.session_state.setdefault("answers", {})))

    uploader("Your records: CSV, TSV, xlsx or Parquet", "records file", receive)
    with st.container(horizontal=True):
        st.button(
            "Try an example",
            type="primary",
            on_click=lambda: _keep(Upload("The example (simulated data)", example_log().encode())),
        )
        st.download_button("Blank template", TEMPLATE, "records_template.csv", on_click="ignore")
    st.caption(
        f"Up to {MAX_FILE_BYTES // 10**6} MB ({sheet.MAX_UNPACKED_BYTES // 10**6} MB "
        f"unpacked) and {sheet.MAX_ROWS:,} rows. The file stays in memory while this tab is open. "
        "It is never written to disk, and no other visitor can see it."
    )


def forget_button(upload: Upload) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/description: {show.escaped(upload.name)}", width="content")
        st.button("Remove, or use another file", on_click=st.session_state.pop, args=["records", None])
