"""Files to download. The numbers behind a page's charts and tables gather under one button."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from rmab.common.spreadsheet import excel_csv
from rmab.model.scenario import Scenario
from rmab.model.scenario_file import to_json

Numbers = pd.DataFrame | Callable[[], pd.DataFrame]  # a function waits for the click

_OFFERED = "offered tables"
_MIME_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def start_page() -> None:
    st.session_state[_OFFERED] = {}


def offer(numbers: Numbers, name: str) -> None:
    st.session_state.setdefault(_OFFERED, {})[name] = numbers


def menu() -> None:
    """List the tables that the page has offered, if any."""
    if not (offered := st.session_state.pop(_OFFERED)):
        st.empty()  # or the last scenario's files would stay on offer throughout a live run
        return
    with st.popover("Download", type="tertiary", icon=":material/download:"):
        st.caption("The numbers on this page, as CSV files.")
        for name, numbers in offered.items():
            title, write = name.replace("_", " ").capitalize(), partial(_csv, numbers)
            button(title, write, f"{name}.csv", key=f"download {name}", type="tertiary")


def _csv(numbers: Numbers) -> bytes:
    return excel_csv(numbers if isinstance(numbers, pd.DataFrame) else numbers())


def button(
    label: str, write: Callable[[], str | bytes] | str | bytes, name: str, **more: Any
) -> None:
    """Draw a button that writes the file only when it is clicked.

    With `on_click`, give the contents instead: its rerun could drop a file that is not written yet.
    """
    mime = _MIME_TYPES.get(name.rpartition(".")[2], "application/octet-stream")
    options: dict[str, Any] = {"on_click": "ignore", "icon": ":material/download:"} | more
    st.download_button(label, write, name, mime, **options)


def scenario_button(scenario: Scenario, key: str) -> None:
    write = partial(to_json, scenario)
    button("Save the scenario file", write, "scenario.json", key=f"scenario file {key}")
