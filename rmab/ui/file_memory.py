"""Keeping uploads off the disk, and out of memory once they are removed."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit.runtime.scriptrunner import get_script_run_ctx


def keep_uploads_in_memory() -> None:
    """Streamlit's web server would spool any upload over 1 MB through a temporary file.

    A size of 0 turns that off. `server.maxUploadSize` still bounds the memory.
    """
    MultiPartParser.spool_max_size = 0


def uploader(label: str, name: str, receive: Callable[[str, bytes], object]) -> None:
    """Hands over a file's name and bytes, and empties itself."""
    key = f"{name} {st.session_state.setdefault(f'{name} count', 0)}"

    def take() -> None:
        if file := st.session_state[key]:
            st.session_state[f"{name} count"] += 1
            # Streamlit would keep its own copy until the visitor leaves.
            files: Any = (context := get_script_run_ctx()) and context.uploaded_file_mgr
            files.remove_file(context and context.session_id, file.file_id)
            receive(file.name, file.getvalue())

    st.file_uploader(label, key=key, on_change=take)
