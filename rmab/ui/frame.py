"""What surrounds every page: the menu, the sidebar, the messages and the live loop.

There is no st.navigation. With a pages/ folder, it skips the main script when a fresh server's
first visit is to a page's own URL.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from rmab.analysis.comparison import titled
from rmab.errors import InputError
from rmab.model.scenario import Scenario
from rmab.text.doubt import evidence_note
from rmab.ui import show, sidebar, state, widgets
from rmab.ui.file_memory import keep_uploads_in_memory
from rmab.ui.live import Live
from rmab.ui.model import editor

# In the order in which a manager works, and then the pages for a class.
PAGES = {
    "Your data": "pages/Your_data.py",
    "Model": "pages/Model.py",
    "Compare": "app.py",
    "Budget": "pages/Budget.py",
    "Share": "pages/Share.py",
    "Indices": "pages/Indices.py",
    "Step through": "pages/Step_through.py",
    "Paper": "pages/Paper.py",
}
_ADVISING = ("Compare", "Budget", "Share")
# Inline, because Streamlit fetches its own icons from the internet.
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32" fill="#9AA5B1">'
    '<circle cx="8" cy="8" r="7"/><circle cx="8" cy="24" r="7"/><circle cx="24" cy="24" r="7"/>'
    '<circle cx="24" cy="8" r="7" fill="#0B8F98"/></svg>'
)


@contextmanager
def page(name: str) -> Iterator[tuple[Scenario, Live]]:
    """Yields the scenario, with its policies under their titles, and the source of results."""
    st.set_page_config(f"{name} · rmab", _ICON, layout="wide")
    keep_uploads_in_memory()
    widgets.start_page(name)
    visitor, live = state.current(), Live()
    state.write_url()
    with st.container(horizontal=True, gap="xsmall"):
        for title, script in PAGES.items():
            st.page_link(script, label=title, query_params=visitor.query)
    side = st.sidebar.container()
    if not live.opening:
        with side:
            sidebar.draw(visitor)
    with st.container():  # always there, so that a message does not rebuild the charts below it
        if visitor.problem:
            title = "Fix this setting. Until then, the page shows the last valid scenario."
            st.error(show.escaped(visitor.problem), title=title)
        if visitor.notice:
            st.warning(show.escaped(visitor.notice))
        fitted = visitor.scenario.fitted
        if name in _ADVISING and fitted and fitted.evidence == "chosen":
            st.warning(evidence_note(fitted.evidence).text)
        if name in _ADVISING and editor.has_unused_edits():
            st.info("Your edits on the Model page are not in use yet.")
    with messages():
        yield titled(visitor.scenario), live
    live.finish()
    if live.opening:  # last, because a browser would draw its many boxes before the first chart
        with side:
            sidebar.draw(visitor)


@contextmanager
def messages() -> Iterator[None]:
    """Bad input ends the block with its message."""
    try:
        yield
    except InputError as error:
        st.error(show.escaped(error.worded(state.labelled)))


def go_to(name: str) -> None:
    st.switch_page(PAGES[name], query_params=state.current().query)
