"""The pages, grouped by the job that they serve.

There is no st.navigation. With a pages/ folder, it skips the main script when a fresh server's
first visit is to a page's own URL.
"""

from typing import Any

import streamlit as st

from rmab.model.domain import Words
from rmab.ui import state

PAGES = {
    "Compare": "app.py",
    "Indices": "pages/Indices.py",
    "Model": "pages/Model.py",
    "Share": "pages/Share.py",
    "Sweep": "pages/Sweep.py",
    "Your data": "pages/Your_data.py",
    "Effect": "pages/Effect.py",
    "Budget": "pages/Budget.py",
    "List": "pages/List.py",
    "Report": "pages/Report.py",
    "Step through": "pages/Step_through.py",
    "Paper": "pages/Paper.py",
}
STEPS = {
    "Your data": "Records",
    "Effect": "Did it work?",
    "Budget": "Budget",
    "List": "List",
    "Report": "Report",
}
_STEPS_GIVE = (
    "Drop in a file, and check how it is read.",
    "See what past visits did, if the records can tell.",
    "See what more or fewer visits would give.",
    "Get this week's list for each worker.",
    "Take one page to whoever decides.",
)
_JOBS = {
    "Explore policies": ["Compare", "Indices", "Model", "Share", "Sweep"],
    "Plan my programme": list(STEPS),
    "Teach": ["Step through", "Paper"],
}
_TO_THE_TOP = "<script>document.querySelector('.stMain')?.scrollTo(0, 0)</script>"


def jobs(name: str, words: Words) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.title("rmab", anchor=False, width="content")
        if name == "Compare":
            st.markdown(_purpose(words), width="content")
        with st.container(
            horizontal=True,
            horizontal_alignment="right",
            vertical_alignment="center",
            gap=None,  # so that they fit one line on a phone
            width="stretch",
        ):
            for job, names in _JOBS.items():
                link(names[0], f":primary[**{job}**]" if name in names else job)


def _purpose(words: Words) -> str:
    if words.action == "visit":
        return "Find out whom to visit when you cannot visit everyone."
    return f"Find out which {words.arms} to pick when you cannot pick them all."


def pages(name: str) -> None:
    """Link to the pages that serve the same job as this one."""
    with st.container(horizontal=True, gap=None, width="content"):
        for at, each in enumerate(next(names for names in _JOBS.values() if name in names), 1):
            # Without records Budget is the sweep, and needs no second link.
            if each != "Sweep" or name == each or st.session_state.get("records"):
                link(each, f"{at} {STEPS[each]}" if each in STEPS else each)


def link(name: str, label: str) -> None:
    st.page_link(PAGES[name], label=label, query_params=state.current().query)


def side_link(name: str, label: str) -> None:
    """Draw a link with an arrow, as a bare one among text would not look like a link."""
    link(name, f":primary[{label}] :material/arrow_forward:")


def guide_to_the_steps() -> None:
    st.markdown("**From your records to a list**")
    steps = zip(STEPS.values(), _STEPS_GIVE, strict=True)
    st.markdown("\n".join(f"1. **{title}**  \n{gives}" for title, gives in steps))


def step_after(name: str) -> str:
    return list(STEPS)[list(STEPS).index(name) + 1]


def lead_on(name: str) -> None:
    if next_button(STEPS[step_after(name)], type="primary"):
        go_to(step_after(name))


def next_button(title: str, **more: Any) -> bool:
    return st.button(
        f"Next: {title}", icon=":material/arrow_forward:", icon_position="right", **more
    )


def go_to(name: str) -> None:
    arrive_at_the_top()
    st.switch_page(PAGES[name], query_params=state.current().query)


def arrive_at_the_top() -> None:
    st.session_state["arriving"] = True


def start_at_the_top() -> None:
    """Scroll up if asked to, as Streamlit may stay scrolled past a new page's answer."""
    if st.session_state.pop("arriving", False):
        st.html(_TO_THE_TOP, unsafe_allow_javascript=True)
