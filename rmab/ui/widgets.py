"""Widgets whose value lives elsewhere, so that a preset, a file or a link can set them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

_SYNCED = "synced widgets"
_IN_POPOVER = ContextVar("in a popover", default=False)


def start_page(name: str) -> None:
    """On a change of page, have the values of its new widgets sent again."""
    if st.session_state.get("page") != name:
        st.session_state["page"], st.session_state[_SYNCED] = name, set()


@contextmanager
def inside(popover: DeltaGenerator) -> Iterator[None]:
    """Draw bound widgets in a popover.

    A browser builds them only when it opens. They would start empty, and then erase their values,
    unless those are sent on every run.
    """
    with popover:
        token = _IN_POPOVER.set(True)
        try:
            yield
        finally:
            _IN_POPOVER.reset(token)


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
    is_sent = key in synced and key in st.session_state and st.session_state[key] == value
    if _IN_POPOVER.get() or not is_sent:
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
