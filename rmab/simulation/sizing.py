"""How a run is cut into blocks of trials, and the memory and time that it should need."""

import math
from dataclasses import dataclass
from itertools import pairwise

from rmab.common.errors import InputError
from rmab.model.limits import MAX_MEMORY
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import resolve
from rmab.policies.sighted_types import AGES, FITTED_TYPES, FIXED_TYPES
from rmab.simulation.truth import MAX_GROUPS

# Block sizes decide which draws a trial gets. Changing these changes every seeded result.
_BLOCK_ARMS = 75_000
_BLOCK_TABLE_ENTRIES = 2**22
_SMALLEST_TRIAL = 64  # a trial's own tables cost about as much as this many arms

_WORLD_BYTES = 110
_WORLD_NANOSECONDS = 10
_OFFER_BYTES = 120
_OFFER_NANOSECONDS = 50
_STEP_SECONDS = 2.5e-4


@dataclass(frozen=True)
class _Footprint:
    """Rough costs beyond the world's own, for the memory limit and the time estimate."""

    arm_bytes: float = 0
    arm_nanoseconds: float = 0  # in each step
    trial_bytes: float = 0
    trial_nanoseconds: float = 0


def _footprint(choice: PolicyChoice, scenario: Scenario) -> _Footprint:
    model = scenario.model
    own, kinds = _own_footprint(choice, scenario), len(model.payoff.actions) - 1
    traits = 0 if scenario.trait_accuracy is None else len(model.categories)
    offers = kinds if model.payoff.several or scenario.fair_share else 0
    return _Footprint(
        own.arm_bytes * (1 + kinds) / 2 + 5 * traits + _OFFER_BYTES * offers,
        own.arm_nanoseconds * (1 + kinds) / 2 + _OFFER_NANOSECONDS * offers,
        own.trial_bytes * kinds,
        own.trial_nanoseconds * kinds**2,
    )


def _own_footprint(choice: PolicyChoice, scenario: Scenario) -> _Footprint:
    """A policy's own costs, with one intervention."""
    (policy, options), states = resolve(choice), len(scenario.model.states)
    match choice.name:
        case "pooled" if scenario.on_contact and states <= 2:
            return _Footprint(4 * FIXED_TYPES + 3 * scenario.steps, 5 * FIXED_TYPES)
        case "pooled" if scenario.on_contact:
            solving = FITTED_TYPES * AGES * states**2
            return _Footprint(
                20 * FITTED_TYPES + 6 * scenario.steps,
                40 * FITTED_TYPES,
                200 * solving,
                200 * solving,
            )
        case "pooled":
            return _Footprint(
                arm_bytes=8 * states**2 + 4 * states + 60,
                arm_nanoseconds=20 + options.types * (2 + states / 4 + states**2 / 40),
                trial_bytes=options.types * (200 * states**2 + 8_000),
                trial_nanoseconds=options.types * (60 * states**2 + states**3),
            )
        case "memory":
            return _Footprint(
                arm_bytes=4 * states + 60,
                arm_nanoseconds=1_500 + 60 * states**2,
                trial_bytes=80_000 * (4 * states + 70) + 100 * states**2,
                trial_nanoseconds=4e6 + 5e5 * states,
            )
        case "thompson":
            return _Footprint(120 * states**2, 200 * states**2 + 5 * states**3)
        case "wiql":
            return _Footprint(16 * states + 50, 15)
        case "ab":
            return _Footprint(16 * states**2 + 110 * states, 40 + 15 * states)
        case "fu":
            return _Footprint(options.grid_points * (16 * states + 60), 16 * options.grid_points)
    return _Footprint(48 * states + 50, 20) if policy.learns else _Footprint(10, 8)


def blocks(scenario: Scenario, trials: int) -> list[slice]:
    """Cut trials into blocks, alike for every policy and worker count, so that they stay paired."""
    if not trials:
        return []
    states = len(scenario.model.states)
    arms = min(_BLOCK_ARMS, _BLOCK_TABLE_ENTRIES // states**2)
    count = math.ceil(trials / max(1, arms // max(scenario.capacity, _SMALLEST_TRIAL)))
    if count > 1:
        count = min(trials, count + count % 2)  # an even count keeps two cores busy
    edges = [trials * block // count for block in range(count + 1)]
    return [slice(start, stop) for start, stop in pairwise(edges)]


def _every_block(scenario: Scenario) -> list[slice]:
    return blocks(scenario, scenario.trials) + blocks(scenario, scenario.refits)


def block_bytes(scenario: Scenario, choice: PolicyChoice) -> float:
    cost = _footprint(choice, scenario)
    trials = max(int(block.stop - block.start) for block in _every_block(scenario))
    return trials * (scenario.capacity * (_WORLD_BYTES + cost.arm_bytes) + cost.trial_bytes)


def result_bytes(scenario: Scenario) -> float:
    """The memory of the outcomes, a summary's copies of one, and the model's own tables."""
    columns = scenario.trials + (1 + scenario.refits) * (
        1 + len(scenario.model.states) + MAX_GROUPS
    )
    outcomes = 8 * scenario.steps * columns * (len(scenario.policies) + 3)
    head_counts = 8 * scenario.steps * (scenario.trials + scenario.refits) * len(scenario.policies)
    return outcomes + head_counts + 5 * scenario.model.transitions.nbytes


def affordable_workers(scenario: Scenario, choice: PolicyChoice) -> int:
    return int((MAX_MEMORY - result_bytes(scenario)) // block_bytes(scenario, choice))


def check_memory(scenario: Scenario) -> None:
    for choice in scenario.policies:
        if affordable_workers(scenario, choice) < 1:
            needed = result_bytes(scenario) + block_bytes(scenario, choice)
            mostly_results = result_bytes(scenario) > needed / 2
            fix = (
                "Use fewer trials or steps" if mostly_results else f"Lower N, or drop {choice.name}"
            )
            raise InputError(
                f"This scenario needs about {needed / 2**30:,.1f} GiB of memory, past the limit "
                f"of {MAX_MEMORY // 2**30} GiB. {fix}."
            )


def estimated_seconds(scenario: Scenario, choice: PolicyChoice) -> float:
    """A run's time on one core of a recent computer, to a factor of two or three."""
    states = len(scenario.model.states)
    cost = _footprint(choice, scenario)
    arms = scenario.capacity * (_WORLD_NANOSECONDS + states / 2 + cost.arm_nanoseconds)
    tally = 20 * states**2 * min(len(scenario.model.categories), MAX_GROUPS)
    per_trial = 1e-9 * (arms + tally + cost.trial_nanoseconds)
    steps = scenario.steps + (scenario.warm_up if resolve(choice)[0].learns else 0)
    trials = scenario.trials + scenario.refits
    return steps * (trials * per_trial + len(_every_block(scenario)) * _STEP_SECONDS)
