"""The visit list as a table with reasons, and what to say about it."""

import numpy as np
import pandas as pd

from rmab.errors import Message
from rmab.phrases import counted
from rmab.programme.visit_list import VisitList, track_records


def list_table(found: VisitList) -> pd.DataFrame:
    history, chosen = found.history, found.chosen
    return pd.DataFrame(
        {
            "rank": np.arange(1, len(chosen) + 1),
            "id": history.people.ids[chosen],
            "state": np.array([*history.states, ""])[history.people.state[chosen]],
            "index": found.scores[chosen].astype(float).round(4) + 0.0,
            "reason": _reasons(found),
            "by_lot": np.where(found.by_lot[chosen], "yes", "no"),
        }
    )


def list_finding(found: VisitList) -> str:
    count = int(found.useless[found.chosen].sum())
    wasted = {0: "none is", 1: "1 is"}.get(count, f"{count:,} are")
    return (
        f"Visit {counted(len(found.chosen), 'person', 'people')} in "
        f"{found.history.following if found.ahead else found.history.latest}. Of these, {wasted} "
        "expected to gain little or nothing."
    )


def list_notes(found: VisitList) -> list[Message]:
    left, absence = (
        found.history.people.left,
        counted(found.options.absence, found.history.words.step),
    )
    excluded = (
        (left, "marked as having left", None),
        (~found.present & ~left, f"taken to have left, after {absence} of absence", "absence"),
        (found.present & ~found.eligible, "resting after a visit", None),
    )
    notes = [
        Message(f"Not eligible: {n:,} {why}.", f) for who, why, f in excluded if (n := who.sum())
    ]
    if found.options.control_share:
        people = counted(int((found.control & found.present).sum()), "person", "people")
        visits = counted(int(found.control[found.chosen].sum()), "visit")
        keep = "Keep the same share and seed for every list, or the groups will change."
        notes.append(Message(f"The lot group has {people}, and gets {visits}. {keep}"))
    if unused := found.options.budget - len(found.chosen):
        spare = counted(unused, "visit")
        notes.append(Message(f"Everyone eligible is listed, which leaves {spare} unused."))
    if not found.compared.any():
        lottery = "No state was seen both with and without a visit, so this is a lottery."
        notes.append(Message(lottery, warning=True))
    return notes


def _reasons(found: VisitList) -> list[str]:
    people, step, useless = found.history.people, found.history.words.step, found.useless
    known, visits, rises = track_records(found.history)

    def reason(at: int) -> str:
        if people.priority[at]:
            return "Priority group"
        if found.control[at]:
            return "Lot group, to test the list"
        if found.by_lot[at]:
            return "Random pick, to keep learning"
        if people.state[at] < 0:
            return "No state on record; scored like the average person"
        if not found.compared[people.state[at]]:
            return "No data on visits in this state; fills the budget"
        if useless[at]:
            return "Little or no gain expected; fills the budget"
        if not known[at]:
            return "New; visits help others in this state"
        if rises[at]:
            return f"Moved up after {rises[at]} of {counted(visits[at], 'visit')} in this state"
        return "Visits help people with a similar history"

    def staleness(at: int) -> str:
        age = int(people.state_age[at]) if people.state[at] >= 0 else 0
        return f" (state from {counted(age, step)} before)" if age else ""

    return [reason(at) + staleness(at) for at in found.chosen]
