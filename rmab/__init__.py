"""Whom should a programme visit when it cannot visit everyone?

Each public function has an example: see `help(rmab.simulate)`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from rmab.common.errors import InputError

if TYPE_CHECKING:
    from rmab.api import (
        compare_budgets,
        effect,
        exact_indices,
        fit,
        plan,
        register_policy,
        simulate,
    )
    from rmab.api.result import Result
    from rmab.policies.base import Policy

__all__ = [
    "InputError",
    "Policy",
    "Result",
    "compare_budgets",
    "effect",
    "exact_indices",
    "fit",
    "plan",
    "register_policy",
    "simulate",
]


def __getattr__(name: str) -> object:
    """The API is loaded on first use, so that `rmab --help` need not wait for pandas."""
    if name not in __all__:
        raise AttributeError(f"module 'rmab' has no attribute {name!r}")
    return getattr(import_module("rmab.api"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
