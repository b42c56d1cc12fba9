"""Widgets whose value lives elsewhere, so that a preset, a file or a link can set them."""

from collections.abc import Callable
from typing import Any

import streamlit as st

_SYNCED = "synced widgets"


def start_page(name: str) -> None:
    """On a change of page, have the values of its new widgets sent again."""
    if st.session_state.get("page") != name:
        st.session_state["page"], st.session_state[_SYNCED] = name, set()


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    on_edit: Callable[[Any], object],
    /,
    **options: Any,
) -> None:
    # Sending an unchanged value would wipe out what is being typed during a live run.
    synced = st.session_state[_SYNCED]
    if key not in synced or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
        synced.add(key)
    widget(label, key=key, on_change=lambda: on_edit(st.session_state[key]), **options)


def whole(label: str, key: str, value: int, on_edit: Callable[[int], object], **more: Any) -> None:
    options = {"min_value": 0, "step": 1} | more
    bound(st.number_input, label, key, value, on_edit, **options)


def decimal(
    label: str, key: str, value: float | None, on_edit: Callable[[float], object], /, **more: Any
) -> None:
    options = {"min_value": 0.0, "step": 0.05, "format": "%g"} | more
    bound(st.number_input, label, key, None if value is None else float(value), on_edit, **options)
