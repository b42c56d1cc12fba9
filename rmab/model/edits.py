"""Replacing a scenario's domain, and what becomes of the keys that refer to the old one."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from rmab.common.arrays import Array
from rmab.model.builtin import DOMAINS
from rmab.model.cohort import refit_shares
from rmab.model.custom import CustomDomain
from rmab.model.domain import PASSIVE, Payoff
from rmab.model.fitted import Fitted, packed
from rmab.model.limits import MAX_TRAIT_VALUES
from rmab.model.scenario import Scenario
from rmab.model.validation import checked


def with_domain(scenario: Scenario, domain: str | CustomDomain) -> Scenario:
    """Switch to another domain, dropping whatever named the old states or categories."""
    steps = scenario.steps
    if isinstance(domain, str) and scenario.builtin and steps == scenario.builtin.usual_steps:
        steps = DOMAINS[domain].usual_steps
    cleared: dict[str, Any] = {"mix": None, "start": None, "probabilities": {}, "dropout": {}}
    fresh = _within_budget(
        scenario, domain=domain, change=None, trait_accuracy=None, observed=None, **cleared
    )
    if len(fresh.model.categories) <= MAX_TRAIT_VALUES and not fresh.on_contact:
        fresh = fresh.with_changes(trait_accuracy=scenario.trait_accuracy)
    joining = scenario.arms / scenario.stay if scenario.stay else scenario.arrivals
    if scenario.arms + joining * (steps - 1) <= 2 * scenario.capacity:
        fresh = fresh.with_changes(steps=steps)
    if not scenario.change or len(fresh.model.categories) == 1:
        return fresh
    after_step = scenario.change.after_step * fresh.steps // scenario.steps
    return fresh.with_changes(change={"after_step": after_step, "spread": scenario.change.spread})


def with_edited_model(
    scenario: Scenario,
    document: dict[str, Any],
    renames: tuple[Mapping[str, str], Mapping[str, str]] | None = None,
) -> Scenario:
    """Use an edited `Model.document`. `renames` map the old states and categories that remain."""
    if document["name"] in (entry.title for entry in DOMAINS.values()):
        document = document | {"name": f"{document['name']}, edited"}
    if "fitted" not in document and (fitted := _doubt_after_edit(scenario, document)):
        document = document | {"fitted": fitted}
    edited = _within_budget(
        scenario,
        domain=document,
        mix=None,
        start=None,
        probabilities={},
        dropout={},
        change=None,
        observed="on_contact" if scenario.on_contact else None,
    )
    kept = (edited.model.states, edited.model.categories)
    states, categories = renames or ({name: name for name in names} for names in kept)
    start, dropout = (
        {states[old]: value for old, value in by_state.items() if old in states}
        for by_state in (scenario.start or {}, scenario.dropout)
    )
    change = None
    if scenario.change and len(edited.model.categories) > 1:
        names = [categories.get(old) for old in scenario.model.categories]
        moves = [
            {"from": names[source], "to": names[target], "share": float(share)}
            for source, target, share in scenario.shifts
            if names[source] and names[target]
        ]
        change = scenario.change.model_dump() | {"moves": moves or None}
    return edited.with_changes(
        start=start if any(start.values()) else None, dropout=dropout, change=change
    )


def _doubt_after_edit(scenario: Scenario, document: dict[str, Any]) -> Fitted | None:
    """Keep the refits through new names, rewards, costs and shares, but not new probabilities."""
    if not (fitted := scenario.fitted):
        return None
    old, was = scenario.model.transitions, scenario.model.payoff
    edited = checked(CustomDomain, document, within="domain").model
    if edited.payoff.costs != was.costs or not np.array_equal(edited.payoff.rewards, was.rewards):
        fitted = fitted.model_copy(update={"measured": None})  # it was in the old units
    if scenario.model.refitted is None:
        return fitted
    new, shares = edited.transitions, edited.shares
    if new.shape != old.shape or not np.allclose(new, old, rtol=0, atol=1e-9):
        return fitted.model_copy(update={"refits": ()})
    if np.allclose(shares / shares.sum(), scenario.model.shares / scenario.model.shares.sum()):
        return fitted
    tilted = scenario.model.refitted.shares.reshape(scenario.refits, -1) * shares
    tilted /= np.maximum(scenario.model.shares, 1e-12)
    return _repacked(fitted, tilted, scenario.model.refitted.transitions)


def _repacked(fitted: Fitted, shares: Array, transitions: Array) -> Fitted:
    refits = packed(shares / shares.sum(axis=1, keepdims=True), transitions, 10_000)
    return checked(Fitted, fitted.model_dump() | {"refits": refits})


def with_scaled_effect(scenario: Scenario, factor: float) -> Scenario:
    """Multiply the effect of acting by a factor, in the model and in each of its refits."""

    def scaled(transitions: Array) -> Array:
        passive = transitions[:, :1]
        changed = (passive + factor * (transitions - passive)).clip(0, 1)
        return np.asarray(changed / changed.sum(axis=-1, keepdims=True))

    return _reshaped(scenario, scenario.model.payoff, scaled)


def with_only(scenario: Scenario, action: int) -> Scenario:
    """Keep one of several interventions. It is still skipped where it gains nothing."""
    old, kept = scenario.model.payoff, [0, action]
    actions, costs = (PASSIVE, old.actions[action]), (0, old.costs[action])
    payoff = replace(old, rewards=old.rewards[kept], actions=actions, costs=costs)
    alone = _reshaped(scenario, payoff, lambda transitions: transitions[:, kept])
    return alone.with_changes(spend_all=not scenario.may_skip)


def _reshaped(scenario: Scenario, payoff: Payoff, change: Callable[[Array], Array]) -> Scenario:
    old = scenario.model
    model = replace(old, payoff=payoff, shares=scenario.shares, transitions=change(old.transitions))
    if old.fitted and old.refitted:
        fitted = _repacked(old.fitted, refit_shares(scenario), change(old.refitted.transitions))
        model = replace(model, fitted=fitted)
    return with_edited_model(scenario, model.document())


def _within_budget(scenario: Scenario, **changes: Any) -> Scenario:
    """Make the changes, and keep the budget within what the new costs allow."""
    fresh = scenario.with_changes(budget=0, priority_share=0.0, **changes)
    least = scenario.priority_size * fresh.model.payoff.cheapest
    budget = max(least, min(scenario.budget, fresh.most_budget))
    return fresh.with_changes(budget=budget, priority_share=scenario.priority_share)
