"""The outcomes that a run can be judged by. Each gives one number for each trial."""

from collections.abc import Callable
from dataclasses import replace
from typing import get_args

from rmab.common.arrays import Array
from rmab.common.intervals import Samples
from rmab.model.domain import Payoff
from rmab.model.parts import Measure
from rmab.model.scenario import Scenario
from rmab.simulation.outcome import Outcome

MEASURES: tuple[Measure, ...] = get_args(Measure)


def sampled(outcome: Outcome, read: Callable[[Outcome], Array]) -> Samples:
    return Samples(read(outcome), read(outcome.refits) if outcome.refits else None)


def measured(measure: Measure, scenario: Scenario, outcome: Outcome, since: int = 0) -> Samples:
    """The measure in an average step, from the step at position `since` to the end."""
    payoff = scenario.model.payoff
    each = {"reward": payoff.rewards, "engaged": ~payoff.worst, "best": payoff.best}[measure]
    least, most = float(each.min(initial=0)), float(each.max(initial=0))
    samples = sampled(outcome, lambda run: run.by_step(measure)[:, since:].mean(axis=1))
    return replace(samples, limits=(scenario.most_present * least, scenario.most_present * most))


def distinct_measures(payoff: Payoff, chosen: Measure) -> list[Measure]:
    """The measures that differ in this model, with counts of people first."""
    if payoff.worst.all():
        return list(dict.fromkeys([chosen, "reward"]))
    if (payoff.best | payoff.worst).all():
        return ["best" if chosen == "best" else "engaged", "reward"]
    return ["engaged", "best", "reward"]
