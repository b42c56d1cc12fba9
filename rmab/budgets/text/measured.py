"""What to say in place of a forecast that the records contradict."""

import pandas as pd

from rmab.budgets.measured import gain_at, measured_of, nearby_gains
from rmab.budgets.text.costs import money
from rmab.common.phrases import counted
from rmab.common.shown_table import ShownTable
from rmab.comparison.text.doubt import evidence_note, misfit_sentences
from rmab.comparison.text.measures import about, likely, outcome_name, span
from rmab.model.fitted import Measured
from rmab.model.scenario import Scenario


def measured_finding(scenario: Scenario) -> str:
    words, measure = scenario.model.words, scenario.measure
    if not (measured := measured_of(scenario)):
        return f"These records cannot tell how much the {words.actions} add."
    gain, budget = gain_at(scenario, measured, measured.budget), words.budget(measured.budget)
    each = "" if measure == "reward" else f" each {words.step}"
    if not gain.sign:
        return (
            f"These records cannot tell whether the {words.actions} help. The change could be "
            f"{span(gain, measure)} {outcome_name(scenario)}{each}."
        )
    size = f"{about(gain.absolute, measure)} {'more' if gain.sign > 0 else 'fewer'}"
    return (
        f"A budget of {budget}, picked by lot, gives about {size} {outcome_name(scenario)}{each} "
        f"(likely {span(gain.absolute, measure)})."
    )


def why_no_forecast(scenario: Scenario) -> str:
    assert scenario.fitted
    lead = "That gain was measured. " if measured_of(scenario) else ""
    reasons = " ".join(misfit_sentences(scenario.fitted, scenario.model.words))
    why = "" if scenario.fitted.on_contact else ", as it does not fit these records"
    return f"{lead}Our model gives no forecast{why}. {reasons}"


def measured_limits(scenario: Scenario) -> list[str]:
    """Say how the gain was measured, and what it does not cover."""
    fitted, words = scenario.fitted, scenario.model.words
    assert fitted
    if fitted.evidence == "incomplete":
        silence = (
            " If no reading means a state, such as not listening at all, say so for the records."
        )
        return [
            "To find out, get a reading from everyone, whether or not they were visited."
            + ("" if fitted.on_contact else silence),
            "The weekly list does not rest on a forecast, so you can still use it.",
        ]
    if not (measured := fitted.measured):
        return [
            f"To measure the gain, draw more {words.actions} by lot, and fit the records again."
        ]
    budgets = nearby_gains(scenario, measured)["budget"]
    unknown = f"The records cannot tell what a budget far from {measured.budget:,} would give"
    if scenario.budget not in set(budgets):
        unknown += f", such as the {scenario.budget:,} now set"
    return [
        f"The gain is against no {words.actions}. It counts the "
        f"{counted(measured.periods, words.step)} after each one. A good list may gain more than "
        "lots do.",
        f"{unknown}. To find out, try it for some {words.steps}, with a share picked by lot.",
        *([note.text] if (note := evidence_note(fitted.evidence)).warning else []),
    ]


def measured_sentences(scenario: Scenario) -> list[str]:
    """The measured gain for a terminal, if there is one."""
    return [measured_finding(scenario), *measured_limits(scenario)] if measured_of(scenario) else []


def measured_table(scenario: Scenario, measured: Measured) -> ShownTable:
    words, data = scenario.model.words, nearby_gains(scenario, measured)
    rows = []
    for budget in data["budget"]:
        row = {
            words.budget_title: f"{budget:,}{' (as tried)' if budget == measured.budget else ''}"
        }
        if scenario.cost_per_visit is not None:
            cost = money(scenario, scenario.cost_per_visit * budget)
            row[f"Cost a {words.step}, without wages"] = cost
        gain = likely(gain_at(scenario, measured, budget), scenario.measure)
        rows.append(row | {f"More {outcome_name(scenario)}": gain})
    return ShownTable(pd.DataFrame(rows), data)
