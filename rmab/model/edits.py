"""Replacing a scenario's domain, and what becomes of the keys that refer to the old one."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from rmab.model.arrays import Array
from rmab.model.builtin import DOMAINS
from rmab.model.cohort import refit_shares
from rmab.model.custom import CustomDomain
from rmab.model.domain import ACTIONS
from rmab.model.fitted import Fitted, packed
from rmab.model.scenario import Scenario
from rmab.model.validation import checked


def with_domain(scenario: Scenario, domain: str | CustomDomain) -> Scenario:
    """Another domain altogether. Whatever named the old states or categories is dropped."""
    steps = scenario.steps
    if isinstance(domain, str) and scenario.builtin and steps == scenario.builtin.usual_steps:
        steps = DOMAINS[domain].usual_steps
    cleared: dict[str, Any] = {"mix": None, "start": None, "probabilities": {}, "dropout": {}}
    fresh = scenario.with_changes(domain=domain, change=None, **cleared)
    if scenario.arms + scenario.arrivals * (steps - 1) <= 2 * scenario.capacity:
        fresh = fresh.with_changes(steps=steps)
    if not scenario.change or len(fresh.model.categories) == 1:
        return fresh
    after_step = scenario.change.after_step * fresh.steps // scenario.steps
    return fresh.with_changes(change={"after_step": after_step, "spread": scenario.change.spread})


def with_edited_model(
    scenario: Scenario,
    document: dict[str, Any],
    states: Mapping[str, str] | None = None,
    categories: Mapping[str, str] | None = None,
) -> Scenario:
    """An edited `Model.document`, with the new name of each state and category that remains."""
    if document["name"] in (entry.title for entry in DOMAINS.values()):
        document = document | {"name": f"{document['name']}, edited"}
    if "fitted" not in document and (fitted := _doubt_after_edit(scenario, document)):
        document = document | {"fitted": fitted}
    edited = scenario.with_changes(
        domain=document, mix=None, start=None, probabilities={}, dropout={}, change=None
    )
    states = {name: name for name in edited.model.states} if states is None else states
    categories = (
        {name: name for name in edited.model.categories} if categories is None else categories
    )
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
    """The refits outlast new names, rewards and shares, but not new probabilities."""
    if not (fitted := scenario.fitted) or scenario.model.refitted is None:
        return fitted
    old = scenario.model.transitions
    new = np.array([[each[action] for action in ACTIONS] for each in document["categories"]])
    shares = np.array([each["share"] for each in document["categories"]])
    if new.shape != old.shape or not np.allclose(new, old, rtol=0, atol=1e-9) or not shares.any():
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
    """What acting changes, times a factor: in the model, and in each of its refits."""

    def scaled(transitions: Array) -> Array:
        passive, active = transitions.swapaxes(0, 1)
        active = (passive + factor * (active - passive)).clip(0, 1)
        return np.stack([passive, active / active.sum(axis=-1, keepdims=True)], axis=1)

    model = scenario.model
    model = replace(model, shares=scenario.shares, transitions=scaled(model.transitions))
    if model.fitted and (refits := scenario.model.refitted):
        fitted = _repacked(model.fitted, refit_shares(scenario), scaled(refits.transitions))
        model = replace(model, fitted=fitted)
    return with_edited_model(scenario, model.document())
