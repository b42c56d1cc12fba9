"""The table of policies. A new policy is one file and one entry here."""

from typing import Any

from rmab.errors import InputError
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import DEFAULT_POLICIES
from rmab.model.validation import checked
from rmab.phrases import unknown
from rmab.policies.ab import AvrachenkovBorkar
from rmab.policies.base import Policy
from rmab.policies.fu import Fu
from rmab.policies.greedy import Greedy
from rmab.policies.myopic import Myopic
from rmab.policies.none import Nobody
from rmab.policies.opt import Opt
from rmab.policies.pooled import Pooled
from rmab.policies.random import Random
from rmab.policies.thompson import Thompson
from rmab.policies.wiql import QUICK_WIQL, Wiql

POLICIES: dict[str, type[Policy]] = {
    "opt": Opt,
    "pooled": Pooled,
    "wiql": Wiql,
    "greedy": Greedy,
    "myopic": Myopic,
    "random": Random,
    "ab": AvrachenkovBorkar,
    "fu": Fu,
    "thompson": Thompson,
    "none": Nobody,
}

# The default policies, with a WIQL that stops exploring within a programme's lifetime.
USUAL_POLICIES = [QUICK_WIQL if name == "wiql" else name for name in DEFAULT_POLICIES]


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
