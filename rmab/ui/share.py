"""The parts of the Share page."""

import pandas as pd
import streamlit as st

from rmab.common.errors import InputError
from rmab.common.intervals import estimate
from rmab.common.shown_table import ShownTable
from rmab.comparison.charts.rewards import pinned_chart
from rmab.comparison.comparison import Comparison, gather, titled
from rmab.comparison.measures import MEASURES
from rmab.comparison.text import description
from rmab.comparison.text.doubt import rests_on
from rmab.comparison.text.measures import average
from rmab.model.limits import MAX_NAME_LENGTH
from rmab.model.scenario import Scenario
from rmab.model.scenario_file import parse_json
from rmab.simulation.loading import checked_scenario
from rmab.ui import downloads, focus, qr_code, show, state
from rmab.ui.file_memory import uploader
from rmab.ui.live import Live, fits_a_page

MAX_PINS = 20
# `client.disableDataExport` hides Streamlit's own copy button. Unlike `navigator.clipboard`,
# `execCommand` also works over plain http.
_COPY_SCRIPT = """<script>
window.copyLink ??= (click) => {
  if (!click.target.closest(".st-key-copy_link button")) return;
  getSelection().selectAllChildren(document.querySelector(".st-key-link code"));
  document.getElementById("copied").textContent =
    document.execCommand?.("copy") ? "Copied." : "The link is selected. Press Ctrl+C to copy it.";
};
document.addEventListener("click", window.copyLink, true);
</script>"""


def link() -> None:
    if address := state.link():
        show.finding("This link reproduces the scenario, and on this server its results.")
        st.container(key="link").code(address, language=None, wrap_lines=True)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Copy the link", key="copy_link", icon=":material/content_copy:")
            # A new link changes this HTML, which clears the "Copied." of the last one.
            status = f'<span id="copied" role="status" data-link="{hash(address)}"></span>'
            st.html(status + _COPY_SCRIPT, unsafe_allow_javascript=True)
        st.caption(
            "The address bar holds the same link, on any page. Whoever opens it must be able to "
            "reach this server. If they cannot, send the report or the file."
        )
        qr_code.draw(address)
    else:
        show.finding("This model is too large for a link. Share the scenario file instead.")


def scenario_file() -> None:
    visitor = state.current()

    def open_file(name: str, data: bytes) -> None:
        try:
            visitor.adopt(checked_scenario(parse_json(data)))
            st.toast(show.escaped(f"Opened {name}."))
        except InputError as error:
            visitor.notice = f"{name} could not be opened, so nothing has changed. {error}"

    downloads.scenario_button(visitor.scenario, "share")
    uploader("Open a scenario file", "scenario upload", open_file)


def pins(scenario: Scenario, live: Live) -> None:
    visitor = state.current()
    pinned: dict[str, Scenario] = st.session_state.setdefault("pins", {})

    def unpin(name: str) -> None:
        pinned.pop(name, None)

    with st.form("pin", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(
            "Name", max_chars=MAX_NAME_LENGTH, placeholder="Today's plan", width=300
        )
        submitted = st.form_submit_button("Pin the current scenario")
    if submitted:
        if not (name := name.strip()) or name in pinned:
            st.error("Give the pin a name that is not yet in use.")
        elif len(pinned) >= MAX_PINS:
            st.error(f"There is room for {MAX_PINS} pins. Remove one first.")
        else:
            pinned[name], st.session_state["chosen pin"] = visitor.scenario, name
    if not pinned:
        st.caption("Pin a scenario, change the settings, and see the two side by side here.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "Compare the current one with", list(pinned), key="chosen pin", width=300
        )
        st.button("Go back to it", on_click=visitor.adopt, args=[pinned[name]])
        st.button("Remove the pin", on_click=unpin, args=[name])
    st.caption("Pins last until this tab is closed or reloaded. To keep one, save its file.")
    _side_by_side({"Current": scenario, f"Pinned: {name}": titled(pinned[name])}, live)


def _side_by_side(scenarios: dict[str, Scenario], live: Live) -> None:
    settings = pd.DataFrame({n: description.settings(s) for n, s in scenarios.items()}).fillna("–")
    differences = settings[settings.nunique(axis=1) > 1].reset_index(names="Setting")
    if differences.empty:
        st.info("The two are the same so far. Change a setting in the sidebar.")
        return
    show.table(ShownTable.of_text(differences), "pinned_settings")
    if not fits_a_page(list(scenarios.values()), "rmab run scenario.json"):
        return
    current = scenarios["Current"]
    runs = {
        name: gather(each, live.outcome).by(current.measure) for name, each in scenarios.items()
    }
    if not all(run.complete for run in runs.values()):
        live.progress_bar()
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        focus.policy_picker(current, choice := runs["Current"].focus())
        focus.outcome_picker(current)
    label = choice.shown_as
    chosen = {
        n: (run, label if label in run.means else run.recommended()) for n, run in runs.items()
    }
    show.chart(pinned_chart(chosen), "pinned", "The outcome per person in the two scenarios")
    doubts = (f"{name}: {note}" for name, each in scenarios.items() if (note := rests_on(each)))
    show.table(_outcomes(chosen, current), "pinned_outcomes", *doubts)


def _outcomes(chosen: dict[str, tuple[Comparison, str]], current: Scenario) -> ShownTable:
    shown, data = [], []
    for name, (run, label) in chosen.items():
        found = {measure: estimate(run.samples(label, measure)) for measure in MEASURES}
        words = run.scenario.model.words
        outcome = average(current.measure, found[current.measure], words)
        shown.append({"Scenario": name, "Policy": label, "Outcome": outcome})
        data.append({"scenario": name, "policy": label} | {k: e.mean for k, e in found.items()})
    return ShownTable(pd.DataFrame(shown), pd.DataFrame(data))
