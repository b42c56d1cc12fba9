"""Every name and symbol that the report's appendix uses."""

from rmab.common.phrases import listed
from rmab.comparison.text.description import about
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES


def terms(scenario: Scenario) -> list[tuple[str, str]]:
    model, words = scenario.model, scenario.model.words
    points = [
        f"{r:g} for {s}" for s, r in zip(model.state_titles, model.payoff.rewards[0], strict=True)
    ]
    group = "A group who respond alike."
    return [
        ("Policy", f"A way of choosing which {words.arms} get the {words.actions}."),
        *((choice.shown_as, about(POLICIES[choice.name])) for choice in scenario.policies),
        ("Reward", f"Points for each {words.arm} and {words.step}: {listed(points)}."),
        (words.engaged.capitalize(), "In any state but the one with the fewest points."),
        ("Category", f"{group} {scenario.builtin.about}" if scenario.builtin else group),
        ("N and M", f"The number of {words.arms}, and the budget for each {words.step}."),
        ("Trial", "One simulation of the whole programme."),
        ("±", "Half the width of a 95% interval."),
    ]
