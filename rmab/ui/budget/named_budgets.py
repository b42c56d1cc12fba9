"""Named budgets on the Budget page: their boxes, and their table."""

from functools import partial
from typing import Any

import streamlit as st

from rmab.budgets.named import NamedRuns, named_budgets
from rmab.budgets.scaling import scaled
from rmab.budgets.text.costs import cost_finding, named_budgets_note, named_budgets_table
from rmab.comparison.comparison import present_choice, stored_name
from rmab.comparison.text.doubt import rests_on
from rmab.model.limits import MAX_NAME_LENGTH, MAX_NAMED_BUDGETS
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES
from rmab.ui import show, state
from rmab.ui.frame import messages
from rmab.ui.live import Live
from rmab.ui.model.draft import new_name
from rmab.ui.sidebar.cohort import setting
from rmab.ui.widgets import bound, decimal, whole

_PER_ROW = 3
_WIDE = 220
_USUAL_WAYS = {
    "myopic": "Myopic: worst off first",
    "random": "Random: by lot",
    "none": "None: nobody yet",
}


def draw(scenario: Scenario, choice: PolicyChoice | None, live: Live) -> None:
    _costs(scenario)
    with st.expander("Change the budgets, and their workers"):
        _boxes(scenario)
    if problem := state.current().problem:
        st.error(show.escaped(problem))
    with messages():
        runs = NamedRuns.of(scenario, choice, scaled(live.outcome)) if choice else None
        if not (runs and runs.sweep.complete):
            live.progress_bar()
            return
        if finding := cost_finding(runs):
            show.text(finding)
        show.table(
            named_budgets_table(runs), "budgets", named_budgets_note(runs), rests_on(scenario)
        )


def _entries() -> list[dict[str, Any]]:
    visitor = state.current()
    usual = [plan.model_dump() for plan in named_budgets(visitor.scenario)]
    return [dict(entry) for entry in visitor.draft["plans"] or usual]


def _set(position: int, key: str, value: object) -> None:
    entries = _entries()
    entries[position][key] = value
    state.current().edit(plans=entries)


def _add() -> None:
    entries = _entries()
    name = new_name("Budget", [entry["name"] for entry in entries])
    workers = entries[-1]["workers"] + max(1, entries[0]["workers"])
    state.current().edit(plans=[*entries, entries[-1] | {"name": name, "workers": workers}])


def _boxes(scenario: Scenario) -> None:
    visitor, entries, words = state.current(), _entries(), scenario.model.words
    counts = {"workers": "Workers", "visits_per_worker": f"{words.units.capitalize()} each"}
    for start in range(0, len(entries), _PER_ROW):
        for column, at in zip(st.columns(_PER_ROW), range(start, len(entries)), strict=False):
            with column.container(border=True):
                rename = partial(_set, at, "name")
                name = entries[at]["name"]
                bound(st.text_input, "Name", f"plan {at}", name, rename, max_chars=MAX_NAME_LENGTH)
                for side, (key, title) in zip(st.columns(2), counts.items(), strict=True):
                    with side:
                        whole(title, f"plan {at} {key}", entries[at][key], partial(_set, at, key))
    with st.container(horizontal=True):
        st.button("Add a budget", on_click=_add, disabled=len(entries) >= MAX_NAMED_BUDGETS)
        shorter = partial(visitor.edit, plans=entries[:-1])
        st.button("Remove the last", on_click=shorter, disabled=len(entries) == 1)
        st.button(
            "Reset", on_click=partial(visitor.edit, plans=[]), disabled=not visitor.draft["plans"]
        )


def _costs(scenario: Scenario) -> None:
    visitor, words = state.current(), scenario.model.words
    optional = {"placeholder": "Optional", "width": 170}
    costs = {
        "cost_per_visit": f"{'Money' if words.priced else 'Cost'} per {words.unit}",
        "cost_per_worker": f"Cost per worker a {words.step}",
    }
    own = {
        stored_name(c): c.shown_as for c in scenario.policies if not POLICIES[c.name].knows_model
    }
    ways = _USUAL_WAYS | {name: label for name, label in own.items() if name not in _USUAL_WAYS}
    today = present_choice(scenario)
    if today:
        ways.setdefault(stored_name(today), today.shown_as)
    with st.container(horizontal=True):
        bound(
            st.selectbox,
            "How you choose today",
            "present_policy",
            today and stored_name(today),
            lambda name: visitor.edit(present_policy=name),
            options=list(ways),
            format_func=ways.get,
            placeholder="Name it, to compare",
            width=_WIDE,
        )
        for key, title in costs.items():
            setting(visitor, decimal, title, key, value=None, step=1.0, **optional)
        bound(
            st.text_input,
            "Currency",
            "currency",
            visitor.draft["currency"] or "",
            lambda text: visitor.edit(currency=text.strip() or None),
            max_chars=12,
            **optional,
        )
