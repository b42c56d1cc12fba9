"""Each experiment as we read it, with the paper's claims in our words."""

from dataclasses import dataclass
from typing import Any

from rmab.comparison.comparison import Comparison, Source, gather, titled
from rmab.model.scenario import Scenario, parse_scenario
from rmab.teaching.verdicts import Q_IS_INDEX, RING_INDICES, Claim, Window, beats, ends_near

WINDOWS: dict[str, Window] = {
    "whole_run": lambda run, label: run.means[label],
    "last_tenth": Comparison.at_the_end,
}
_CONSTANTS = (
    "The authors took AB's and Fu's settings from those methods' papers, and list no values. Ours "
    "may differ, so a verdict that involves AB or Fu may be our doing."
)
_SCALING = (
    "The paper's text has 50 mothers but budgets of 500 to 1,500. We read those as 5 to 15 of 50, "
    "with rewards times 100. It gives no chances of slipping or recovering, so ours stand in."
)


@dataclass(frozen=True)
class Experiment:
    title: str
    scenario: Scenario
    claims: list[Claim]
    caveat: str

    def run(self, source: Source) -> Comparison:
        return gather(titled(self.scenario), source)


def _example(domain: str, arms: int, claims: list[Claim], caveat: str) -> Experiment:
    policies = ["opt", "wiql", "ab", "fu", "greedy", "random"]
    sizes = {"arms": arms, "budget": arms // 5, "steps": 1000}
    scenario = parse_scenario({"domain": domain, "policies": policies} | sizes)
    return Experiment(f"{domain.title()}, {arms // 5} of {arms}", scenario, claims, caveat)


def _leads(text: str = "WIQL beats AB, Fu, Greedy and Random") -> Claim:
    return beats(text, ["WIQL"], ["AB", "Fu", "Greedy", "Random"])


def _circulant(arms: int) -> Experiment:
    claims = [
        *([RING_INDICES, Q_IS_INDEX] if arms == 5 else []),
        _leads(),
        ends_near("AB's reward tends to nothing", "AB", 0, arms / 100),
    ]
    return _example("circulant", arms, claims, _CONSTANTS)


def _restart(arms: int) -> Experiment:
    caveat = f"The paper gives no reward for an active arm, and we pay 0. {_CONSTANTS}"
    return _example("restart", arms, [_leads()], caveat)


def _mentoring(arms: int) -> Experiment:
    caveat = (
        "The paper prints the same probabilities for both actions, so we took the passive ones "
        f"from the example that it cites. Our run may also be shorter than its own. {_CONSTANTS}"
    )
    return _example("mentoring", arms, [_leads("WIQL is narrowly ahead of the others")], caveat)


def _maternal(title: str, claims: list[Claim], caveat: str, **keys: Any) -> Experiment:
    policies = ["opt", "wiql", "greedy", "myopic", "random"]
    scenario = parse_scenario({"domain": "maternal", "policies": policies} | keys)
    return Experiment(title, scenario, claims, caveat)


def _panel(visits: int, dynamic: bool) -> Experiment:
    ahead = "narrowly ahead" if visits == 5 else "ahead"
    claims = [
        beats(f"WIQL is {ahead} of Greedy", ["WIQL"], ["Greedy"]),
        beats("WIQL beats Myopic and Random", ["WIQL"], ["Myopic", "Random"]),
    ]
    if visits == 15 and not dynamic:
        claims.append(ends_near("WIQL settles near 5,000, or 50 before scaling", "WIQL", 50, 5))
    title = f"Maternal, {'dynamic' if dynamic else 'static'}, {visits} of 50"
    change = {"after_step": 28} if dynamic else None
    return _maternal(title, claims, _SCALING, arms=50, budget=visits, change=change)


EXPERIMENTS = [
    *(example(arms) for example in (_circulant, _restart, _mentoring) for arms in (5, 100)),
    *(_panel(visits, dynamic) for dynamic in (False, True) for visits in (5, 10, 15)),
    _maternal(
        "Maternal, static, 1,000 of 5,000",
        _panel(10, dynamic=False).claims,
        "The other reading of the paper's budgets: 5,000 real mothers. Then k = N makes WIQL pick "
        "at random 98% of the time in week 80. We doubt that the authors ran this, but a programme "
        "of this size would.",
        arms=5000,
        budget=1000,
    ),
]
# The paper's main case. It is among the quickest, and its verdicts depend on the window.
OPENING = "Maternal, static, 15 of 50"
