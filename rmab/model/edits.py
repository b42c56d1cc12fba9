"""Replacing a scenario's domain, and what becomes of the keys that refer to the old one."""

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
    fresh = scenario.but(domain=domain, change=None, **cleared)
    if scenario.arms + scenario.arrivals * (steps - 1) <= 2 * scenario.capacity:
        fresh = fresh.but(steps=steps)
    if not scenario.change or len(fresh.model.categories) == 1:
        return fresh
    after_step = scenario.change.after_step * fresh.steps // scenario.steps
    return fresh.but(change={"after_step": after_step, "spread": scenario.change.spread})


def model_document(scenario: Scenario) -> dict[str, Any]:
    """The scenario's domain spelt out, with its mix as the shares."""
    document = scenario.model.document()
    for category, share in zip(document["categories"], scenario.shares.tolist(), strict=True):
        category["share"] = round(share, 12)
    return document


def with_edited_model(scenario: Scenario, document: dict[str, Any]) -> Scenario:
    """An edited `model_document`. Keys are kept as far as their names still exist."""
    if document["name"] in (entry.title for entry in DOMAINS.values()):
        document = document | {"name": f"{document['name']}, edited"}
    edited = scenario.but(
        domain=document, mix=None, start=None, probabilities={}, dropout={}, change=None
    )
    states, categories = edited.model.states, set(edited.model.categories)
    start = {state: weight for state, weight in (scenario.start or {}).items() if state in states}
    change = None
    if scenario.change and len(categories) > 1:
        names = scenario.model.categories
        moves = [
            {"from": names[source], "to": names[target], "share": float(share)}
            for source, target, share in scenario.shifts
            if {names[source], names[target]} <= categories
        ]
        change = scenario.change.model_dump() | {"moves": moves or None}
    return edited.but(
        start=start if any(start.values()) else None,
        dropout={state: chance for state, chance in scenario.dropout.items() if state in states},
        change=change,
    )
