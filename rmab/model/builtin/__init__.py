"""The built-in domains. A new one is a function and an entry in its group's DOMAINS."""

from functools import lru_cache

import numpy as np

from rmab.model.builtin import health, other_fields, textbook
from rmab.model.domain import Model

GROUPS = {
    "Health": health.DOMAINS,
    "Other fields": other_fields.DOMAINS,
    "Textbook": textbook.DOMAINS,
}
DOMAINS = {name: entry for group in GROUPS.values() for name, entry in group.items()}


@lru_cache(maxsize=64)
def builtin_model(name: str, overrides: tuple[tuple[str, float], ...] = ()) -> Model:
    entry = DOMAINS[name]
    values = {key: parameter.default for key, parameter in entry.parameters.items()}
    # Once a category's own chances are changed, the notes on who responds may be untrue.
    is_edited = any(
        values[key] != value and key.rpartition("_")[2] in entry.shares for key, value in overrides
    )
    return Model(
        name=entry.title,
        states=entry.states,
        payoff=entry.payoff,
        categories=tuple(entry.shares),
        shares=np.array(list(entry.shares.values())),
        transitions=entry.transitions(values | dict(overrides)),
        words=entry.words,
        category_notes={} if is_edited else entry.category_notes,
    )
