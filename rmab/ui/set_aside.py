"""Policies that have no form for several interventions, kept until the model has one again."""

from dataclasses import dataclass, field

from rmab.common.phrases import joined
from rmab.model.limits import MAX_POLICIES
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES
from rmab.simulation.loading import able_policies

_NAMING = ("chosen_policy", "present_policy")


@dataclass(frozen=True)
class SetAside:
    choices: dict[int, PolicyChoice] = field(default_factory=dict)  # by place in the list
    named: dict[str, str] = field(default_factory=dict)  # the keys that named such a policy

    @classmethod
    def between(cls, old: Scenario, new: Scenario) -> "SetAside":
        """What the old scenario has, and the new one's model cannot run."""
        unable = POLICIES.keys() - able_policies(new)
        choices = {at: choice for at, choice in enumerate(old.policies) if choice.name in unable}
        names = unable | {choice.shown_as for choice in choices.values()}
        return cls(
            choices, {key: getattr(old, key) for key in _NAMING if getattr(old, key) in names}
        )

    @property
    def notice(self) -> str | None:
        names = [*(choice.shown_as for choice in self.choices.values()), *self.named.values()]
        titles = dict.fromkeys(POLICIES[name].title if name in POLICIES else name for name in names)
        if not titles:
            return None
        return (
            f"{joined(list(titles))} cannot choose among several interventions, and will be left "
            "out until the model has only one."
        )

    def given_back(self, scenario: Scenario) -> Scenario:
        policies = list(scenario.policies)
        for at, choice in self.choices.items():
            if len(policies) < MAX_POLICIES and all(
                choice.shown_as != c.shown_as for c in policies
            ):
                policies.insert(at, choice)
        named = {key: getattr(scenario, key) or name for key, name in self.named.items()}
        return scenario.with_changes(policies=policies, **named)
