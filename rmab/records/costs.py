"""The kinds of intervention that a user names, each with its cost."""

from collections.abc import Mapping
from numbers import Real

from rmab.common.cells import as_text
from rmab.common.errors import InputError
from rmab.common.phrases import quoted
from rmab.model.custom import Category
from rmab.model.domain import PASSIVE
from rmab.model.fields import checked_name
from rmab.model.limits import MAX_COST, MAX_INTERVENTIONS
from rmab.records.tables.table import fold
from rmab.records.tables.values import MISSING, NO

NOTHING = (*MISSING, *NO, PASSIVE, "nothing", "nil")
_FORM = "must give each kind and its cost, as in call=1,visit=4"


def parse_costs(given: object) -> dict[str, int]:
    """Read text such as "call=1,visit=4", or a mapping. "none" says that there is one kind."""
    if isinstance(given, str):
        if fold(given.strip()) in ("none", "(none)"):
            return {}
        given = [part.rsplit("=", 1) for part in given.split(",") if part.strip()]
    elif isinstance(given, Mapping):
        given = list(given.items())
    if not isinstance(given, list | tuple):
        raise InputError(f"{_FORM}, but is {quoted(given)}.")
    if len(given) > MAX_INTERVENTIONS:
        raise InputError(
            f"There are {len(given)} kinds, past the limit of {MAX_INTERVENTIONS}. Give similar "
            "kinds one name in the records."
        )
    pairs = tuple(map(_pair, given))
    for at, (name, _) in enumerate(pairs):
        if fold(name) in (fold(earlier) for earlier, _ in pairs[:at]):
            raise InputError(f"The kind {quoted(name)} is given twice. Give it one cost.")
    return dict(pairs)


def _pair(given: object) -> tuple[str, int]:
    parts = given if isinstance(given, list | tuple) else [given]
    if len(parts) != 2 or not (name := as_text(parts[0]).strip()):
        raise InputError(f"{_FORM}, but holds {quoted('='.join(map(as_text, parts)).strip())}.")
    if fold(name) in NOTHING:
        raise InputError(f"{quoted(name)} means no intervention, and has no cost. Leave it out.")
    if name in Category.model_fields:
        raise InputError(f"A kind cannot be called {quoted(name)}. Rename it in the records.")
    cost = as_text(parts[1]).strip() if isinstance(parts[1], str | Real) else ""
    if not (cost.isdecimal() and len(cost) < 10 and 1 <= int(cost) <= MAX_COST):
        raise InputError(
            f"The cost of {quoted(name)} must be a whole number from 1 to {MAX_COST:,}, but is "
            f"{quoted(parts[1])}. Only the ratios matter: for 0.5 and 2, give 1 and 4."
        )
    return checked_name(name), int(cost)


def costs_text(costs: Mapping[str, int]) -> str:
    return ", ".join(f"{name}={cost}" for name, cost in costs.items())
