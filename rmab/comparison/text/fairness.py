"""Who gets least, and what a floor costs, in a few sentences."""

import math

from rmab.common.intervals import Estimate
from rmab.common.numbers import percent
from rmab.comparison.fairness import FloorCost
from rmab.comparison.settling import cannot_tell
from rmab.comparison.text.measures import difference_in, figure, more_or_less
from rmab.model.scenario import Scenario


def floor_finding(scenario: Scenario, label: str, found: FloorCost) -> str:
    words = scenario.model.words
    given = "spending" if words.priced else words.actions
    (before, after), never = found.spending, [percent(share) for share in found.never_picked]
    gets = f"{percent(found.people)} of the {words.arms}, and gets {percent(before)} of the {given}"
    which = "Your floor" if scenario.fair_share else "A floor"
    floor = f"{which} of {percent(found.floor)} of each category's fair share"
    least = f"Without a floor, {label} gives least to category {found.group}: it has {gets}"
    if not found.below_floor:
        return (
            f"{least}. {floor} is already met on average. To meet it in every {words.step} "
            f"{_cost(scenario, found)}"
        )
    return (
        f"{least}, and {never[0]} of it are never picked. {floor} gives it {percent(after)}, with "
        f"{never[1]} never picked. That {_cost(scenario, found)}"
    )


def _cost(scenario: Scenario, found: FloorCost) -> str:
    cost, measure, words = found.cost, scenario.measure, scenario.model.words
    if cannot_tell(scenario.fitted, cost):
        return "may or may not cost something: these records cannot tell."
    if math.isnan(cost.margin):
        return "may or may not cost something: one trial cannot tell."
    if cost.sign < 0:
        gain = more_or_less(Estimate(-cost.mean, cost.margin), measure)
        return f"costs nothing, and even gives {difference_in(measure, gain, words)}."
    size = difference_in(measure, figure(measure, cost), words)
    if cost.sign > 0:
        return f"costs {size}."
    return f"has no clear cost: {size}." if cost.margin else "costs nothing."
