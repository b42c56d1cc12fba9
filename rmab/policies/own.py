"""A policy written outside the package: checked, and given arrays that are safe to work on."""

import inspect
from dataclasses import replace
from typing import Any

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.common.phrases import quoted
from rmab.policies.base import Policy, Setting, Transitions

_ARGUMENTS = {
    "start": ["self"],
    "score": ["self", "states"],
    "learn": ["self", "seen"],
    "exploration": ["self", "step"],
}


class _Guarded(Policy):
    """Gives a policy wide copies of the simulator's arrays, in which `-states` would wrap round."""

    def __init__(self, setting: Setting, options: Any) -> None:
        self.setting, self.options = setting, options  # even if the class forgets `super()`
        super().__init__(setting, options)

    def score(self, states: Array) -> Array:
        return super().score(states.astype(np.int64))

    def learn(self, seen: Transitions) -> None:
        names = ("arm", "state", "action", "next_state")
        copies: dict[str, Any] = {name: getattr(seen, name).astype(np.int64) for name in names}
        super().learn(replace(seen, reward=seen.reward.astype(float), **copies))


def adopted(name: str, policy: object) -> type[Policy]:
    """A subclass to list under this name. The class itself is left as it is."""
    if isinstance(policy, Policy):
        raise InputError("must be the class itself. Leave out the brackets after it.", "policy")
    if not (isinstance(policy, type) and issubclass(policy, Policy)):
        given = quoted(getattr(policy, "__name__", policy))
        raise InputError(
            f"must be a class that begins as in `class Mine(rmab.Policy):`, but is {given}.",
            "policy",
        )
    if problem := _problem(policy):
        raise InputError(problem, "policy")
    title = vars(policy).get("title") or name  # an inherited title would be another policy's
    attributes = {"title": str(title), "__doc__": policy.__doc__, "__module__": "registered"}
    return type(policy.__name__, (_Guarded, policy), attributes)


def _problem(policy: type[Policy]) -> str | None:
    if policy.score is Policy.score:
        return "has no scores. Add `def score(self, states):`, which returns one for each person."
    if not _takes(policy, "__init__", 3):
        return "has an __init__ that cannot be called. Set it up in `def start(self):` instead."
    for method, arguments in _ARGUMENTS.items():
        if not _takes(policy, method, len(arguments)):
            return f"must define {method} as `def {method}({', '.join(arguments)}):`."
    if not (isinstance(policy.Options, type) and issubclass(policy.Options, Policy.Options)):
        return "must begin its options with `class Options(rmab.Policy.Options):`."
    return None


def _takes(policy: type[Policy], method: str, count: int) -> bool:
    unbound = isinstance(inspect.getattr_static(policy, method), staticmethod | classmethod)
    try:
        inspect.signature(getattr(policy, method)).bind(*range(count - unbound))
    except TypeError:
        return False
    return True
