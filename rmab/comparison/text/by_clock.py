"""What to say where an index depends on the steps since a contact, or on the steps left."""

import pandas as pd

from rmab.common.intervals import Estimate
from rmab.common.numbers import rough
from rmab.common.phrases import counted, joined, listed
from rmab.comparison.by_clock import LEFT, SINCE
from rmab.comparison.text.findings import index_unit_note
from rmab.comparison.text.measures import difference_in, more_or_less
from rmab.model.scenario import Scenario
from rmab.solvers.clocked import CONTACT_DISCOUNT


def seeing_finding(scenario: Scenario, gains: dict[str, Estimate]) -> str:
    words, measure = scenario.model.words, scenario.measure
    opening = f"If every {words.arm}'s state were seen each {words.step}"
    clear = {label: gain for label, gain in gains.items() if gain.sign}
    parts = [
        f"{label} would have {difference_in(measure, more_or_less(gain, measure), words)}"
        for label, gain in clear.items()
    ]
    if unclear := [label for label in gains if label not in clear]:
        parts.append(f"{joined(unclear)} would gain nothing clear")
    return f"{opening}, {', and '.join(parts)}."


def clock_title(scenario: Scenario) -> str:
    words = scenario.model.words
    since = f"since the last {words.action}" if scenario.on_contact else "left"
    return f"{words.steps.capitalize()} {since}"


def clock_finding(scenario: Scenario, shown: pd.DataFrame, state: str) -> str:
    """Say how the index moves along the clock, in the category where it gets highest."""
    words, clock = scenario.model.words, SINCE if scenario.on_contact else LEFT
    category = shown["category"].iloc[shown["exact"].argmax()]
    own = shown[shown["category"] == category].sort_values(clock)
    first, last = (rough(round(own["exact"].iloc[at], 4) + 0.0) for at in (0, -1))
    longest = counted(int(own[clock].max()), words.step)
    whose = f"In category “{category}”, the" if shown["category"].nunique() > 1 else "The"
    if scenario.on_contact:
        if first == last:
            return f"{whose} index after “{state}” was seen stays at about {first}."
        soon = f"one {words.step} after “{state}” was seen"
        return f"{whose} index is {first} {soon}, and {last} after {longest}."
    if first == last:
        return f"{whose} index of “{state}” is about {first}, however long is left."
    return f"{whose} index of “{state}” is {last} with {longest} left, and {first} with one."


def clock_note(scenario: Scenario, discount: float = 1.0) -> str:
    """Say what these indices are, and how exact."""
    words = scenario.model.words
    future = f"The future is discounted by {min(discount, CONTACT_DISCOUNT):g} a {words.step}."
    if scenario.stay:
        future = "Any benefit after leaving counts as zero."
    return (
        f"An index is the highest price at which the {words.action} is still worth it, found on a "
        f"fine grid of prices. {future}"
    )


def clock_table_notes(scenario: Scenario, table: pd.DataFrame, discount: float) -> list[str]:
    notes = [clock_note(scenario, discount), index_unit_note(scenario.model)]
    if scenario.on_contact:
        notes.append("The state is the last that was seen. Longer waits have the last row's index.")
    if odd := list(table.loc[~table["indexable"], "category"].unique()):
        notes.append(f"In {listed(odd)}, the actions tie at several prices. The highest is given.")
    return list(filter(None, notes))
