"""What a change of behaviour cost each learner, in plain sentences."""

from rmab.common.numbers import percent
from rmab.common.phrases import counted, joined
from rmab.comparison.recovery import RECOVERED, ChangeCost
from rmab.comparison.text.measures import amount, figure
from rmab.model.scenario import Scenario


def change_finding(scenario: Scenario, costs: dict[str, ChangeCost]) -> str:
    assert scenario.change
    words = scenario.model.words
    subject = f"The change after {words.step} {scenario.change.after_step:,}"
    if scenario.trials == 1 and not scenario.refits:
        return f"One trial cannot tell what {subject.lower()} cost. Add trials."
    clear = {label: each for label, each in costs.items() if each.result != "no difference"}
    parts = [
        _cost(scenario, label, each, is_first=at == 0)
        for at, (label, each) in enumerate(clear.items())
    ]
    if unclear := [label for label in costs if label not in clear]:
        against = "" if clear else ", measured against OPT"
        parts.append(f"made no clear difference to {joined(unclear)}{against}")
    return f"{subject} {'. It '.join(parts)}."


def _cost(scenario: Scenario, label: str, found: ChangeCost, is_first: bool) -> str:
    words, size = scenario.model.words, figure(scenario.measure, found.cost.absolute)
    size = amount(scenario.measure, size, words) if is_first else size
    if found.result == "closer":
        return f"brought {label} closer to OPT, by {size}"
    cost = f"cost {label} {size}{' against OPT' if is_first else ''}"
    if found.result == "recovered":
        return f"{cost}, until {label} recovered in about {counted(found.steps, words.step)}"
    return f"{cost}, with no clear recovery by {words.step} {scenario.steps:,}"


def change_note(scenario: Scenario) -> str:
    step = scenario.model.words.step
    return (
        "The cost of the change is how much further a learner is behind OPT than in the same "
        f"trials without it, in an average {step} until it recovers. It has recovered once that "
        f"stays under {percent(RECOVERED)} of its worst."
    )
