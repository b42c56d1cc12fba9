"""Replacing a scenario's domain, and what becomes of the keys that refer to the old one."""

from collections.abc import Mapping
from typing import Any

from rmab.model.builtin import DOMAINS
from rmab.model.custom import CustomDomain
from rmab.model.scenario import Scenario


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


def model_document(scenario: Scenario) -> dict[str, Any]:
    """The scenario's domain spelt out, with its mix as the shares."""
    document = scenario.model.document()
    for category, share in zip(document["categories"], scenario.shares.tolist(), strict=True):
        category["share"] = round(share, 12)
    return document


def with_edited_model(
    scenario: Scenario,
    document: dict[str, Any],
    states: Mapping[str, str] | None = None,
    categories: Mapping[str, str] | None = None,
) -> Scenario:
    """An edited `model_document`, with the new name of each state and category that remains."""
    if document["name"] in (entry.title for entry in DOMAINS.values()):
        document = document | {"name": f"{document['name']}, edited"}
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
