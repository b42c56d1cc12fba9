"""Keeping uploads off the disk, and out of memory once they are removed.

Both need private names of Starlette or Streamlit. Uploads must work if those go away.
"""

import logging
from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any

import streamlit as st

File = tuple[str, bytes]  # its name and contents


def keep_uploads_in_memory() -> bool:
    """Stop the web server from spooling uploads over 1 MB to disk, and say whether that worked.

    `server.maxUploadSize` still bounds the memory.
    """
    try:
        parser = resolve_name("starlette.formparsers:MultiPartParser")
    except (ImportError, AttributeError):
        return False
    if known := hasattr(parser, "spool_max_size"):
        parser.spool_max_size = 0
    return known


def _free(file_id: str) -> None:
    """Drop Streamlit's copy of an upload, which it would keep until the visitor leaves."""
    try:
        context = resolve_name("streamlit.runtime.scriptrunner:get_script_run_ctx")()
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)
    except (ImportError, AttributeError, TypeError):
        logging.getLogger(__name__).warning("An upload stays in memory until its tab is closed.")


def uploader(label: str, name: str, receive: Callable[[str, bytes], object]) -> None:
    """Show an upload box that passes a file's name and bytes to `receive`, then empties itself."""
    _box(label, name, lambda files: receive(*files[0]), several=False)


def several_uploader(label: str, name: str, receive: Callable[[list[File]], object]) -> None:
    _box(label, name, receive, several=True)


def _box(label: str, name: str, receive: Callable[[list[File]], object], several: bool) -> None:
    key = f"{name} {st.session_state.setdefault(f'{name} count', 0)}"

    def take() -> None:
        given: Any = st.session_state.get(key)
        # A quick click can send the emptied box's old value again, with its files marked deleted.
        files = [
            each for each in (given or [] if several else [given]) if hasattr(each, "getvalue")
        ]
        if files:
            st.session_state[f"{name} count"] += 1
            for file in files:
                _free(getattr(file, "file_id", ""))
            receive([(file.name, file.getvalue()) for file in files])

    st.file_uploader(label, accept_multiple_files=several, key=key, on_change=take)
    if not keep_uploads_in_memory():
        st.warning("On this server, a file over 1 MB may be on the disk for a moment as it loads.")
