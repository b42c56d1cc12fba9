"""Named budgets on the Budget page: their boxes, and their table."""

from functools import partial
from itertools import count
from typing import Any

import streamlit as st

from rmab.analysis.budget.named import budgets_to_simulate, named_budgets
from rmab.analysis.budget.sweep import Sweep, at_budget
from rmab.model.limits import MAX_NAME_LENGTH, MAX_NAMED_BUDGETS
from rmab.model.scenario import Scenario
from rmab.text.budget import named_budgets_table
from rmab.ui import show, state
from rmab.ui.budget import sweep_parts
from rmab.ui.frame import messages
from rmab.ui.live import Live, fits_a_page
from rmab.ui.widgets import bound, whole

_PER_ROW = 3


def draw(scenario: Scenario, label: str, live: Live) -> None:
    show.section("Budgets side by side")
    _boxes(scenario)
    if problem := state.current().problem:
        st.error(show.escaped(problem))
    with messages():
        chosen = scenario.with_changes(
            policies=[c for c in scenario.policies if c.shown_as == label]
        )
        budgets = budgets_to_simulate(chosen)
        if not fits_a_page([at_budget(chosen, b) for b in budgets], sweep_parts.command(budgets)):
            return
        sweep = Sweep.over(chosen, budgets, live.outcome)
        if not sweep.complete:
            live.progress_bar()
            return
        show.table(
            named_budgets_table(sweep, label),
            "budgets",
            f"Under {label}, in an average {scenario.model.words.step}.",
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
    taken = {entry["name"] for entry in entries}
    name = next(name for at in count(len(entries) + 1) if (name := f"Budget {at}") not in taken)
    workers = entries[-1]["workers"] + max(1, entries[0]["workers"])
    state.current().edit(plans=[*entries, entries[-1] | {"name": name, "workers": workers}])


def _boxes(scenario: Scenario) -> None:
    visitor, entries, words = state.current(), _entries(), scenario.model.words
    counts = {
        "workers": "Health workers",
        "visits_per_worker": f"{words.actions.capitalize()} each",
    }
    for start in range(0, len(entries), _PER_ROW):
        for column, at in zip(st.columns(_PER_ROW), range(start, len(entries)), strict=False):
            with column.container(border=True):
                rename = partial(_set, at, "name")
                name = entries[at]["name"]
                bound(st.text_input, "Name", f"plan {at}", name, rename, max_chars=MAX_NAME_LENGTH)
                for side, (key, title) in zip(st.columns(2), counts.items(), strict=True):
                    with side:
                        whole(title, f"plan {at} {key}", entries[at][key], partial(_set, at, key))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.number_input,
            f"Cost per {words.action}",
            "cost_per_visit",
            visitor.draft["cost_per_visit"],
            lambda cost: visitor.edit(cost_per_visit=cost),
            value=None,
            min_value=0.0,
            step=1.0,
            format="%g",
            placeholder="Optional",
            width=200,
        )
        st.button("Add a budget", on_click=_add, disabled=len(entries) >= MAX_NAMED_BUDGETS)
        shorter = partial(visitor.edit, plans=entries[:-1])
        st.button("Remove the last", on_click=shorter, disabled=len(entries) == 1)
        st.button(
            "Reset", on_click=partial(visitor.edit, plans=[]), disabled=not visitor.draft["plans"]
        )
