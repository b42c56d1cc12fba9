"""The few parts of a page that run in the browser. Each is a folder of HTML, CSS and scripts."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


def mount(name: str, data: object, **layout: Any) -> None:
    """Draw the component in the folder of this name. A page may hold one of each."""
    # Registered on each run, as older Streamlits forget a component when the runtime is replaced.
    st.components.v2.component(name, **_sources(name))(key=name, data=data, **layout)


@cache
def _sources(name: str) -> dict[str, Any]:
    """Join a folder's files of each kind. Its scripts become one module, and so share names."""
    files = sorted((Path(__file__).parent / name).iterdir())
    return {
        kind: "\n".join(f.read_text(encoding="utf-8") for f in files if f.suffix == f".{kind}")
        for kind in ("html", "css", "js")
    }
