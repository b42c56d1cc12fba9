"""What surrounds every page: the menu, the settings, the messages and the live loop."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rmab.common.errors import InputError
from rmab.comparison.comparison import titled
from rmab.comparison.text.doubt import evidence_note
from rmab.model.scenario import Scenario
from rmab.ui import components, downloads, in_force, menu, paper, show, sidebar, state, widgets
from rmab.ui.live import Live
from rmab.ui.model import editor
from rmab.ui.programme import keeping, opening
from rmab.ui.step_through import lessons
from rmab.ui.your_data import upload

_SIMULATING = ("Compare", "Indices", "Share", "Sweep", "Budget", "Report")
_ON_THE_SCENARIO = (*_SIMULATING, "Model", "Step through")
_SETTINGS = {  # the other pages are about a programme's records
    **dict.fromkeys(_SIMULATING, sidebar.everything),
    "Model": sidebar.cohort.domain,
    "Step through": lessons.settings,
    "Paper": paper.picker,
}
_ROW_HEIGHT = 38
# Inline, because Streamlit fetches its own icons from the internet.
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32" fill="#9AA5B1">'
    '<circle cx="8" cy="8" r="7"/><circle cx="8" cy="24" r="7"/><circle cx="24" cy="24" r="7"/>'
    '<circle cx="24" cy="8" r="7" fill="#0B8F98"/></svg>'
)


@contextmanager
def page(name: str) -> Iterator[tuple[Scenario, Live]]:
    """Draw a page's frame. Yield its scenario, with titled policies, and the source of results."""
    st.set_page_config(f"{menu.STEPS.get(name, name)} · rmab", _ICON, layout="wide")
    widgets.start_page(name)
    downloads.start_page()
    visitor, live = state.current(), Live()
    # With records open, every step is about them, and none about the simulator's scenario.
    is_own = name in menu.STEPS and (name not in _SETTINGS or upload.current() is not None)
    state.write_url()
    tools = _header(name, visitor, is_own)
    if not (live.opening or is_own):
        with st.sidebar:
            _SETTINGS[name](visitor)
    with st.container():  # always there, so that a message does not rebuild the charts below it
        if name in _ON_THE_SCENARIO and not is_own:
            _remarks(name, visitor)
        opening.show_refusal()
    with messages():
        yield titled(visitor.scenario), live
    with tools:
        downloads.menu()
    if is_own:
        with st.sidebar:
            keeping.sidebar()
    elif live.opening:
        live.let_the_glimpse_show()  # or a browser would draw the boxes before the pictures
        with st.sidebar:
            _SETTINGS[name](visitor)
    menu.start_at_the_top()
    live.finish()


def _header(name: str, visitor: state.State, is_own: bool) -> DeltaGenerator:
    """Draw the menu and what is in force. Return the place for the page's downloads."""
    with st.container(gap="xsmall"):
        menu.jobs(name, visitor.scenario.model.words)
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
            menu.pages(name)
            st.space("stretch")
            tools = st.container(
                horizontal=True, gap="xsmall", vertical_alignment="center", width="content"
            )
        with tools:
            if name in _ON_THE_SCENARIO and not is_own:
                in_force.source(visitor)
            elif is_own and (found := upload.current()) and found.opened.is_example:
                st.badge("This is the example programme, not yours", color="gray")
            label = "Programme" if is_own else "Experiments" if name == "Paper" else "Settings"
            # The button floats. Its place's height keeps the page still when the downloads appear.
            components.mount("open_settings", {"label": label}, width=1, height=_ROW_HEIGHT)
        if name in _SIMULATING and not is_own:
            in_force.rules(visitor)
    return tools


def _remarks(name: str, visitor: state.State) -> None:
    if visitor.problem:
        title = "Fix this setting. Until then, the page shows the last valid scenario."
        st.error(show.escaped(visitor.problem), title=title)
    if visitor.notice:
        # A lesson takes only the domain, the mix and the seed from the scenario.
        where = "Under Explore policies" if name == "Step through" else None
        st.warning(show.escaped(visitor.notice), title=where)
    if name not in _SIMULATING:
        return
    if (fitted := visitor.scenario.fitted) and fitted.evidence == "chosen":
        st.warning(evidence_note(fitted.evidence).text)
    if editor.has_unused_edits():
        st.info("Your edits on the Model page are not in use yet.")


@contextmanager
def messages() -> Iterator[None]:
    """End the block on bad input, and show its message."""
    try:
        yield
    except InputError as error:
        st.error(show.escaped(error.worded(state.labelled)))
