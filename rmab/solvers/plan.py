"""The ceiling's plan as a rule: the chance of each action, by step, category and state."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Floats
from rmab.common.errors import InputError
from rmab.model.scenario import Scenario
from rmab.solvers.ceiling import programme_size, solved_programme, why_no_ceiling
from rmab.solvers.mixture import normalised

_FEWEST_STEPS = 40  # in a plan that is stretched over a longer run
_TRACE = 1e-9


@dataclass(frozen=True)
class Plan:
    chances: Floats  # [planned step, category, action, state]
    steps: int  # of the run. If it is the longer, the plan's middle step is repeated

    def at(self, step: int) -> Floats:
        """The chances [category, action, state] in a step, counted from 0."""
        middle, extra = len(self.chances) // 2, self.steps - len(self.chances)
        return np.asarray(self.chances[step - int(np.clip(step - middle, 0, extra))])


def why_no_plan(scenario: Scenario) -> str | None:
    if scenario.has_clock:
        return f"has no form for {'a limited stay' if scenario.stay else 'unseen states'}"
    if scenario.refits:
        return "has no form for a fitted model, whose noise it would take for a gain"
    reason = why_no_ceiling(scenario)
    can_stretch = not (scenario.change or scenario.arrivals)
    if not reason or (can_stretch and programme_size(scenario)[1] >= _FEWEST_STEPS):
        return None
    return f"cannot plan here, as {reason}"


def solved_plan(scenario: Scenario) -> Plan:
    steps = min(scenario.steps, programme_size(scenario)[1])
    solved = solved_programme(scenario.with_changes(steps=steps))
    if solved.plan is None:
        raise InputError(f"'lp' has no plan, as {solved.reason}.", "policies")
    # By luck some arms are where the plan has none. They do as it does there at other times.
    elsewhere = (
        solved.plan.mean(axis=0) + _TRACE * solved.plan.mean(axis=(0, 1, 3))[:, None] + _TRACE**2
    )
    return Plan(
        normalised(solved.plan + _TRACE * normalised(elsewhere, axis=1), axis=2), scenario.steps
    )
