"""Putting text, charts and tables on a page. Users' text stays text."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

import plotly.graph_objects as go
import streamlit as st

from rmab.common.chart_data import Json
from rmab.common.shown_table import ShownTable
from rmab.ui import components, downloads

T = TypeVar("T")

_MAX_STATIC_ROWS = 24
_MARKUP = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit makes emoji, arrows and links out of plain text too. A word joiner stops that.
_AFTER_PARSING = re.compile(r"(:(?=\S)|@|[-<>~](?=[->=])|www(?=\.))", re.IGNORECASE)
_CHART_CONFIG = {"displayModeBar": False}


def escaped(text: object) -> str:
    """Escape text wherever Streamlit reads Markdown: text, labels, alerts and static tables."""
    broken = _AFTER_PARSING.sub("\\1\u2060", str(text).strip())
    return _MARKUP.sub(r"\\\g<0>", broken).replace("\n", "  \n")


def spoken(text: object) -> str:
    """Make text safe for a hidden label, where a screen reader would read escapes aloud."""
    return " ".join(_MARKUP.sub(" ", str(text)).split())


def _unbroken(text: object) -> str:
    """Escape text, and keep a line from breaking at a ±."""
    return escaped(text).replace(" ± ", "\u00a0±\u00a0")


def finding(sentence: str) -> None:
    st.subheader(_unbroken(sentence), anchor=False)


def answer(sentence: str, reason: str) -> None:
    st.success(escaped(reason), title=_unbroken(sentence))


def section(title: str) -> None:
    st.header(escaped(title), anchor=False, divider="gray")


def text(sentence: str) -> None:
    st.markdown(escaped(sentence))


def caption(*sentences: str | None) -> None:
    st.caption(escaped(" ".join(filter(None, sentences))), width="stretch")


def bullets(sentences: Sequence[str]) -> None:
    st.markdown("\n".join(f"- {escaped(sentence)}" for sentence in sentences))


def warnings(paragraphs: Iterable[str], title: str | None = None) -> None:
    """Show these in one box, or nothing if there are none."""
    if body := "\n\n".join(map(escaped, paragraphs)):
        st.warning(body, title=title)


def chart(figure: go.Figure, key: str, alt: str) -> None:
    st.plotly_chart(figure, key=f"chart {key}", config=_CHART_CONFIG, alt=alt)


def live_chart(data: Json) -> None:
    """Draw a page's main chart, which may hold curves, learned indices and a clock to replay."""
    components.mount("live_chart", data)


def table(content: ShownTable, name: str, *notes: str | None) -> None:
    shown = content.shown
    if len(shown) <= _MAX_STATIC_ROWS:
        cells = shown.map(_unbroken)
        st.table(cells.rename(columns=escaped), border="horizontal", hide_index=True)
    else:
        st.dataframe(shown, hide_index=True, placeholder="")
    footer(content.data, name, *notes)


def footer(numbers: downloads.Numbers, name: str, *notes: str | None) -> None:
    """Put the small print under a chart or a table, and offer its numbers to download."""
    if any(notes):
        caption(*notes)
    downloads.offer(numbers, name)


def switch(label: str, titles: Mapping[T, str], key: str) -> T:
    """A row of choices that starts on the first, and is remembered across pages."""
    first = next(iter(titles))
    chosen = st.segmented_control(
        label,
        list(titles),
        default=first,
        required=True,
        format_func=titles.__getitem__,
        key=key,
        label_visibility="collapsed",
        persist_state="session",
    )
    return chosen if chosen in titles else first


def tabs(parts: Mapping[str, Callable[[], None]], key: str) -> None:
    """Draw only the open tab, as each chart costs the browser a tenth of a second."""
    titles, memory = list(parts), f"open tab {key}"
    # The tabs vanish during a live run, and should come back on the same one.
    if key not in st.session_state and st.session_state.get(memory) in titles:
        st.session_state[key] = st.session_state[memory]
    for title, tab in zip(titles, st.tabs(titles, key=key, on_change="rerun"), strict=True):
        if tab.open:
            st.session_state[memory] = title
            with tab:
                parts[title]()
