"""The table of policies. A built-in one is a file and an entry here; others are registered."""

from collections import Counter
from typing import Any

from rmab.common.errors import InputError
from rmab.common.phrases import quoted, unknown
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import DEFAULT_POLICIES
from rmab.model.validation import checked
from rmab.policies.ab import AvrachenkovBorkar
from rmab.policies.base import Policy
from rmab.policies.fu import Fu
from rmab.policies.greedy import Greedy
from rmab.policies.lp import Lp
from rmab.policies.memory import Memory
from rmab.policies.myopic import Myopic
from rmab.policies.none import Nobody
from rmab.policies.opt import Opt
from rmab.policies.own import adopted
from rmab.policies.pooled import Pooled
from rmab.policies.random import Random
from rmab.policies.rota import Rota
from rmab.policies.slipped import Slipped
from rmab.policies.thompson import Thompson
from rmab.policies.wiql import QUICK_WIQL, Wiql

POLICIES: dict[str, type[Policy]] = {
    "opt": Opt,
    "lp": Lp,
    "pooled": Pooled,
    "memory": Memory,
    "wiql": Wiql,
    "greedy": Greedy,
    "myopic": Myopic,
    "slipped": Slipped,
    "rota": Rota,
    "random": Random,
    "ab": AvrachenkovBorkar,
    "fu": Fu,
    "thompson": Thompson,
    "none": Nobody,
}
# A program may have registered a name before it was built in, so only these are refused.
_RESERVED = frozenset(
    ["opt", "pooled", "wiql", "greedy", "myopic", "random", "ab", "fu", "thompson", "none"]
)
# How often each name has been registered, so that a replaced policy's results are not reused.
REVISIONS = Counter[str]()

# The default policies, with a WIQL that stops exploring within a programme's lifetime.
USUAL_POLICIES = [QUICK_WIQL if name == "wiql" else name for name in DEFAULT_POLICIES]


def register(name: str, policy: type[Policy]) -> None:
    if not isinstance(name, str):
        raise InputError('must be text, and come first: register_policy("mine", Mine).', "name")
    checked(PolicyChoice, {"name": name})
    if name.strip().casefold() in _RESERVED:
        raise InputError(
            f"must be new, but {quoted(name)} is built in. Try {quoted(f'my_{name}')}.", "name"
        )
    POLICIES[name] = adopted(name, policy)
    REVISIONS[name] += 1


def resolve(choice: PolicyChoice) -> tuple[type[Policy], Any]:
    """The class of a chosen policy, and its checked options."""
    if choice.name not in POLICIES:
        raise InputError(unknown("policy", choice.name, POLICIES), "policies")
    policy = POLICIES[choice.name]
    for key in choice.options:
        if key not in policy.Options.model_fields:
            known = [*policy.Options.model_fields, "label"]
            raise InputError(unknown("option", key, known), f"policies.{choice.name}")
    return policy, checked(policy.Options, choice.options, within=f"policies.{choice.name}")
