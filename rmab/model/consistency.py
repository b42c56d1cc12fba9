"""The checks that weigh a scenario's keys against each other."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from rmab.common.errors import InputError
from rmab.common.phrases import unknown
from rmab.model import limits
from rmab.model.parts import Change

if TYPE_CHECKING:
    from rmab.model.scenario import Scenario


def check_consistent(scenario: "Scenario") -> None:
    _check_counts(scenario)
    parameters = scenario.builtin.parameters if scenario.builtin else {}
    _require_known("probabilities", "probability", scenario.probabilities, parameters)
    _require_known("dropout", "state", scenario.dropout, scenario.model.states)
    _check_weights("mix", "category", scenario.mix, scenario.model.categories)
    _check_weights("start", "state", scenario.start, scenario.model.states)
    if scenario.trait_accuracy is not None and len(scenario.model.categories) > limits.MAX_ANSWERS:
        raise InputError(
            f"needs a model with at most {limits.MAX_ANSWERS} categories, as the answer names one. "
            "Remove it, or choose another model.",
            "trait_accuracy",
        )
    if scenario.change:
        _check_change(scenario, scenario.change)


def _check_counts(scenario: "Scenario") -> None:
    priced = scenario.model.payoff.priced
    if priced and scenario.budget > scenario.most_budget:
        raise InputError(
            f"The budget (M = {scenario.budget:,}) is more than the dearest intervention for "
            f"everyone would cost ({scenario.most_budget:,}). Lower M or raise N.",
            "budget",
        )
    if scenario.budget > scenario.most_budget:
        raise InputError(
            f"The budget (M = {scenario.budget:,}) is larger than the number of people "
            f"(N = {scenario.arms:,}). Lower M or raise N.",
            "budget",
        )
    if scenario.least_budget > scenario.budget:
        too_much = f"who would cost {scenario.least_budget:,}, more" if priced else "larger"
        raise InputError(
            f"makes a group of {scenario.priority_size:,}, {too_much} than the budget of "
            f"{scenario.budget:,}. Lower the share or raise the budget.",
            "priority_share",
        )
    if scenario.capacity > limits.MAX_ARMS:
        raise InputError(
            f"would bring the total to {scenario.capacity:,} people, past the limit of "
            f"{limits.MAX_ARMS:,}. Have fewer join, lower N or shorten the run.",
            "arrivals",
        )


def _check_change(scenario: "Scenario", change: Change) -> None:
    if change.after_step > scenario.steps:
        raise InputError(
            f"is {change.after_step:,}, past the last step ({scenario.steps:,}). Lower it or "
            "lengthen the run.",
            "change.after_step",
        )
    if change.moves is None and len(scenario.model.categories) == 1:
        raise InputError(
            "needs a second category to move to. Add one, or remove the change.", "change"
        )
    names = [name for move in change.moves or () for name in (move.source, move.target)]
    _require_known("change.moves", "category", names, scenario.model.categories)
    moved = np.zeros(len(scenario.model.categories))
    for source, _, share in scenario.shifts:
        moved[source] += share
    if moved.max() > 1 + 1e-9:
        raise InputError(
            f"The shares from {scenario.model.categories[moved.argmax()]!r} sum to "
            f"{moved.max():g}. Make them sum to 1 at most.",
            "change.moves",
        )


def _require_known(field: str, kind: str, names: Iterable[str], known: Iterable[str]) -> None:
    allowed = dict.fromkeys(known)
    for name in names:
        if name not in allowed:
            raise InputError(unknown(kind, name, allowed), field)


def _check_weights(
    field: str, kind: str, weights: Mapping[str, float] | None, known: Sequence[str]
) -> None:
    if weights is not None:
        _require_known(field, kind, weights, known)
        if not any(weights.values()):
            raise InputError(f"Every weight is 0. Give at least one {kind} more than 0.", field)
