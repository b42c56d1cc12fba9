"""The visit list as a table with reasons, and what to say about it."""

import numpy as np
import pandas as pd

from rmab.errors import Message
from rmab.phrases import counted
from rmab.programme.outlook import state_ages
from rmab.programme.visit_list import VisitList, track_records
from rmab.text.numbers import number, percent

_WORTH_IT = 0.1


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
        f"{_period(found)}. Of these, {wasted} "
        "expected to gain little or nothing."
    )


def _period(found: VisitList) -> str:
    history = found.history
    return history.following if found.ahead or history.visit_first else history.latest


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
    notes += _old_states(found)
    if not found.compared.any():
        lottery = "No state was seen both with and without a visit, so this is a lottery."
        notes.append(Message(lottery, warning=True))
    return notes


def _old_states(found: VisitList) -> list[Message]:
    if not (old := int((found.eligible & (state_ages(found.history) > 0)).sum())):
        return []
    whose = (
        "Every state is" if found.ahead else f"The state of {counted(old, 'person', 'people')} is"
    )
    gain, step = found.gain_if_fresh, found.history.words.step
    fresher = (
        f"about {number(100 * round(gain, 1), 0)}% more" if gain >= _WORTH_IT else "little more"
    )
    text = (
        f"{whose} at least a {step} old, so they are scored by where they may be now. With fresh "
        f"states, the same visits would do {fresher} good."
    )
    return [Message(text, warning=gain >= _WORTH_IT)]


def _reasons(found: VisitList) -> list[str]:
    people, step, useless = found.history.people, found.history.words.step, found.useless
    known, visits, rises = track_records(found.history)
    ages, likeliest = (
        state_ages(found.history),
        (found.outlook.indices * found.outlook.chances).argmax(axis=1),
    )

    def reason(at: int) -> str:
        if people.priority[at]:
            return "Priority group"
        if found.control[at]:
            return "Lot group, to test the list"
        if found.by_lot[at]:
            return "Random pick, to keep learning"
        if people.state[at] < 0:
            return "No state on record; scored like the average person"
        if ages[at] and not useless[at] and (state := likeliest[at]) != people.state[at]:
            chance = percent(round(found.outlook.chances[at, state], 2))
            return f"May be in {found.history.states[state]} by now ({chance}), where visits help"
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
        return f" (state from {counted(int(ages[at]), step)} before)" if ages[at] else ""

    return [reason(at) + staleness(at) for at in found.chosen]
