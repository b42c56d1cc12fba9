"""What joins a manager's steps: one set of records, the model fitted to them, and one budget."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from rmab.effects.evidence import Assessment, assess
from rmab.fitting.fit import Fit
from rmab.fitting.task import fit_assessed
from rmab.planning.options import ListOptions
from rmab.planning.roster import Roster
from rmab.records.options import DETAILS
from rmab.records.read import Reading
from rmab.records.text.facts import assumed
from rmab.ui import menu, show
from rmab.ui.state import State
from rmab.ui.your_data import facts, questions, reading, rules, upload
from rmab.ui.your_data.attempt import attempt
from rmab.ui.your_data.upload import Upload

_SHARED = {"budget": "budget", "rest": "rest_steps", "spend_all": "spend_all"}  # list: scenario


def records() -> tuple[Upload, Reading] | None:
    """The records for a later step, with any doubts. Without them, offer the way back to step 1."""
    found = upload.current()
    if found and (read := _read(found)):
        if doubts := [questions.labelled(note) for note in reading.doubts(read)]:
            st.warning("\n\n".join(map(show.escaped, doubts)), title="About your records")
        if not facts.is_confirmed(found, read) and (guesses := assumed(read)):
            with st.expander("You have not confirmed how your records are read"):
                show.bullets([questions.for_the_page(fact.text) for fact in guesses])
                menu.side_link("Your data", "Check these on Records")
        return found, read
    show.finding("Your records need one more answer." if found else "This step needs your records.")
    if st.button("Go to Records", type="primary"):
        menu.go_to("Your data")
    return None


def _read(records: Upload | None) -> Reading | None:
    read = attempt(records) if records else None
    return read if read and read.found else None


def _inputs(records: Upload, read: Reading) -> object:
    moves = records.key(read.options.without(DETAILS))  # only the list uses the details
    return moves, rules.design(records, read.history), records.answers.get("types")


def assessed(records: Upload, read: Reading) -> Assessment:
    design = rules.design(records, read.history)
    check = partial(assess, read.history, design)
    return records.remembered("Checking the visits", (records.key(read.options), design), check)


def fitted(records: Upload, read: Reading) -> Fit:
    fit = partial(fit_assessed, assessed(records, read), records.answers.get("types"))
    return records.remembered("Fitting", _inputs(records, read), fit)


def _is_in_use(visitor: State, records: Upload) -> bool:
    return records.in_use is not None and visitor.scenario.fitted is not None


def _list_options(records: Upload, read: Reading) -> ListOptions:
    return rules.list_options(records, read.history, Roster.of(read.history, read.options))


def _listed(records: Upload, answer: str) -> Any:
    """One of the list's answers, or None until it is set. A limit per worker sets the budget."""
    given = records.answers.get(answer)
    by_workers = answer == "budget" and given is None and records.answers.get("per_worker")
    if by_workers and (read := _read(records)):
        return _list_options(records, read).budget
    return given


def use_records(visitor: State, records: Upload, read: Reading) -> None:
    """Make their model the scenario, unless it is already: that would undo the visitor's edits."""
    if _is_in_use(visitor, records) and records.in_use == _inputs(records, read):
        return
    asked, fit = _list_options(records, read), fitted(records, read)
    if records.is_example:  # so that its report is not taken for a real programme's
        fit = replace(fit, model=replace(fit.model, name=records.name))
    scenario = fit.scenario(asked.budget, asked.rest, priority=True)
    visitor.switch_to(scenario.with_changes(spend_all=asked.spend_all))
    records.in_use, records.agreed = _inputs(records, read), {}
    keep_in_step(visitor)


def offer_records(visitor: State) -> None:
    """Offer to fit the records, where a manager would take a page's figures for their own."""
    found = upload.current()
    read = _read(found)
    if not (found and read) or (
        _is_in_use(visitor, found) and found.in_use == _inputs(found, read)
    ):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning("These figures are not from your records as they stand now.")
        if st.button("Use my records", type="primary"):
            use_records(visitor, found, read)
            st.rerun()


def keep_in_step(visitor: State) -> None:
    """Copy an edit of the budget or the rules from the list to the scenario, or back."""
    if not ((found := upload.current()) and _is_in_use(visitor, found)):
        return
    for answer, key in _SHARED.items():
        listed, simulated = _listed(found, answer), getattr(visitor.scenario, key)
        was_listed, was_simulated = found.agreed.get(key, (listed, simulated))
        if simulated != was_simulated:
            found.answers[answer] = simulated
        elif listed != was_listed and listed is not None:
            most = visitor.scenario.most_budget
            visitor.edit(**{key: min(listed, most) if key == "budget" else listed})
        found.agreed[key] = _listed(found, answer), getattr(visitor.scenario, key)
