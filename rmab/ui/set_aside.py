"""Policies that have no form for the scenario, kept until they can run again."""

from dataclasses import dataclass, field

from rmab.common.phrases import joined
from rmab.model.limits import MAX_POLICIES
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES
from rmab.simulation.loading import why_unable

_NAMING = ("chosen_policy", "present_policy")


@dataclass(frozen=True)
class SetAside:
    choices: dict[int, PolicyChoice] = field(default_factory=dict)  # by place in the list
    named: dict[str, str] = field(default_factory=dict)  # the keys that named such a policy
    notice: str | None = None

    @classmethod
    def between(cls, old: Scenario, new: Scenario) -> "SetAside":
        """What the old scenario has, and the new one's model cannot run."""
        unable = {name: why for name in POLICIES if (why := why_unable(new, name))}
        choices = {at: choice for at, choice in enumerate(old.policies) if choice.name in unable}
        reasons = {choice.shown_as: unable[choice.name] for choice in choices.values()}
        named = {key: getattr(old, key) for key in _NAMING if getattr(old, key) in unable | reasons}
        reasons |= {name: unable[name] for name in named.values() if name in unable}
        return cls(choices, named, _notice(reasons))

    def is_needed(self, scenario: Scenario) -> bool:
        names = [*(choice.name for choice in self.choices.values()), *self.named.values()]
        return any(why_unable(scenario, name) for name in names if name in POLICIES)

    def given_back(self, scenario: Scenario) -> Scenario:
        policies = list(scenario.policies)
        for at, choice in self.choices.items():
            if len(policies) < MAX_POLICIES and all(
                choice.shown_as != c.shown_as for c in policies
            ):
                policies.insert(at, choice)
        named = {key: getattr(scenario, key) or name for key, name in self.named.items()}
        return scenario.with_changes(policies=policies, **named)


def _notice(reasons: dict[str, str]) -> str | None:
    titles: dict[str, dict[str, None]] = {}
    for name, reason in reasons.items():
        titles.setdefault(reason, {})[POLICIES[name].title if name in POLICIES else name] = None
    said = [
        f"{joined(list(each))} will be left out for now, "
        f"as {'each' if len(each) > 1 else 'it'} {reason}."
        for reason, each in titles.items()
    ]
    return " ".join(said) or None
