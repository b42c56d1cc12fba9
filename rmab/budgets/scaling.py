"""A sweep is dozens of runs, so a large programme is stood in for by fewer trials or people."""

import copy
import math

from rmab.comparison.comparison import Source, has_a_choice
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES
from rmab.simulation.outcome import Outcome

_ALL_TRIALS_UP_TO = 600  # people; past that, trials fall as people rise
_FEWEST_TRIALS = 12  # WIQL's exploring is one coin for a whole trial, however many its people
_MOST_PEOPLE = 3_000  # Pooled learns hardly faster from more
_MOST_PEOPLE_IN_DOUBT = 1_500  # each refit is one more trial, and the doubt outweighs the luck
_CHEAPEST = PolicyChoice(name="random")
_NEGLIGIBLE = 0.005


def stand_in(scenario: Scenario) -> Scenario:
    """The smaller scenario that is simulated. `stand_in_runs` sets its budget."""
    most = max(_MOST_PEOPLE_IN_DOUBT if scenario.refits else _MOST_PEOPLE, len(scenario.sizes))
    share, arrivals = min(1, most / scenario.arms), 0
    if scenario.capacity > scenario.arms * (1 + _NEGLIGIBLE) or share == 1:
        arrivals = math.ceil(share * scenario.arrivals)
        share = arrivals / scenario.arrivals if arrivals else share
    arms = round(share * scenario.arms)
    trials = max(_FEWEST_TRIALS, scenario.trials * _ALL_TRIALS_UP_TO // arms)
    return scenario.with_changes(
        arms=arms,
        budget=arms * max(scenario.model.payoff.costs),
        arrivals=arrivals,
        trials=min(scenario.trials, trials),
        policies=[_exploring_alike(choice, scenario.arms, arms) for choice in scenario.policies],
    )


def _exploring_alike(choice: PolicyChoice, arms: int, simulated: int) -> PolicyChoice:
    """Keep WIQL's exploration scale at the real N, in a stand-in with fewer people."""
    if choice.name != "wiql" or choice.options.get("exploration_scale") is not None:
        return choice
    return choice if arms == simulated else choice.model_copy(update={"exploration_scale": arms})


def stand_in_runs(scenario: Scenario) -> list[tuple[float, Scenario]]:
    """Weighted stand-in runs that add up to the scenario. A small budget falls between two.

    Those are the dearest intervention's cost apart, as less might buy nothing at the small size.
    """
    small, costs = stand_in(scenario), scenario.model.payoff.costs
    scale = scenario.arms / small.arms
    lump, least = max(costs) if scale > 1 else 1, small.least_budget
    exact = max(scenario.usable_budget / scale, least)
    lumps = (exact - least) / lump
    weights = {int(lumps): 1 - lumps % 1, int(lumps) + 1: lumps % 1}
    if abs(round(lumps) - lumps) * lump <= _NEGLIGIBLE * exact:
        weights = {round(lumps): 1}
    return [
        (scale * weight, small.with_changes(budget=min(least + count * lump, small.most_budget)))
        for count, weight in weights.items()
    ]


def scaled(source: Source) -> Source:
    """Wrap a source to use stand-ins. Only curves and spending are scaled to the full size."""

    def scaled_source(scenario: Scenario, choice: PolicyChoice) -> Outcome | None:
        if POLICIES[choice.name].intervenes and not has_a_choice(scenario):
            choice = _CHEAPEST  # all pick the same people, so one run serves for all
        if scenario.arms <= _ALL_TRIALS_UP_TO:
            return source(scenario, choice)
        runs = stand_in_runs(scenario.with_changes(policies=[choice]))
        parts = [(w, outcome) for w, run in runs if (outcome := source(run, run.policies[0]))]
        return _weighted(parts) if len(parts) == len(runs) else None

    return scaled_source


def _weighted(parts: list[tuple[float, Outcome]]) -> Outcome:
    total = copy.copy(parts[0][1])
    for name in ("rewards", "engaged", "best", "spent", "decisions"):
        setattr(total, name, sum(weight * getattr(each, name) for weight, each in parts))
    if total.refits:
        total.refits = _weighted([(weight, each.refits) for weight, each in parts if each.refits])
    return total


def simulated(scenarios: list[Scenario]) -> list[Scenario]:
    """The stand-in runs that `scaled` makes for these scenarios."""
    return [run for scenario in scenarios for _, run in stand_in_runs(scenario)]
