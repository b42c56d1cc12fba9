"""The outcomes that a run can be judged by. Each gives one number for each trial."""

from collections.abc import Callable
from dataclasses import replace
from typing import get_args

from rmab.common.arrays import Array
from rmab.common.intervals import Samples
from rmab.model.parts import Measure
from rmab.model.scenario import Scenario
from rmab.simulation.outcome import Outcome

MEASURES: tuple[Measure, ...] = get_args(Measure)


def sampled(outcome: Outcome, read: Callable[[Outcome], Array]) -> Samples:
    return Samples(read(outcome), read(outcome.refits) if outcome.refits else None)


def mean_reward(outcome: Outcome) -> Samples:
    return sampled(outcome, lambda run: run.rewards.mean(axis=1))


def final_reward(outcome: Outcome) -> Samples:
    return _last_tenth("reward", outcome)


def _last_tenth(measure: Measure, outcome: Outcome) -> Samples:
    last = max(1, outcome.rewards.shape[1] // 10)
    return sampled(outcome, lambda run: run.by_step(measure)[:, -last:].mean(axis=1))


def final(measure: Measure, scenario: Scenario, outcome: Outcome) -> Samples:
    """As `measured`, over the last tenth of the steps."""
    return replace(_last_tenth(measure, outcome), limits=_limits(measure, scenario))


def measured(measure: Measure, scenario: Scenario, outcome: Outcome) -> Samples:
    """In an average step: the reward, or the people out of the worst state, or in the best."""
    samples = sampled(outcome, lambda run: run.by_step(measure).mean(axis=1))
    return replace(samples, limits=_limits(measure, scenario))


def _limits(measure: Measure, scenario: Scenario) -> tuple[float, float]:
    payoff = scenario.model.payoff
    each = {"reward": payoff.rewards, "engaged": ~payoff.worst, "best": payoff.best}[measure]
    least, most = float(each.min(initial=0)), float(each.max(initial=0))
    return scenario.capacity * least, scenario.capacity * most


def distinct_measures(scenario: Scenario) -> list[Measure]:
    """People first. With two levels, the engaged are those in the best state, so one will do."""
    payoff = scenario.model.payoff
    if payoff.worst.all():
        return list(dict.fromkeys([scenario.measure, "reward"]))
    if (payoff.best | payoff.worst).all():
        return ["best" if scenario.measure == "best" else "engaged", "reward"]
    return ["engaged", "best", "reward"]
