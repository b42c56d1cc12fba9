"""The one door through which files, links and dictionaries become runnable scenarios."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rmab.common.encoding import read_bytes
from rmab.common.errors import InputError
from rmab.common.phrases import listed, unknown
from rmab.model.scenario import Scenario, parse_scenario
from rmab.model.scenario_file import parse_json
from rmab.policies import POLICIES
from rmab.simulation.sizing import check_memory

ScenarioSource = Scenario | Mapping[str, Any] | str | os.PathLike[str]


def checked_scenario(document: object) -> Scenario:
    """Check a document, its policies' names and options, and the memory that it needs."""
    scenario = parse_scenario(document)
    if "policies" not in scenario.model_fields_set:
        scenario = with_able_policies(scenario)
    check_memory(scenario)
    able = able_policies(scenario)
    for name in [c.name for c in scenario.policies] + [scenario.present_policy or ""]:
        if name in POLICIES and name not in able:
            raise InputError(
                f"{name!r} has no form for several interventions. These do: {listed(able)}.",
                "present_policy" if name == scenario.present_policy else "policies",
            )
    own = [name for choice in scenario.policies for name in (choice.shown_as, choice.name)]
    for key, known in (("chosen_policy", [*own, "none"]), ("present_policy", [*own, *POLICIES])):
        if (name := getattr(scenario, key)) and name not in known:
            raise InputError(unknown("policy", name, dict.fromkeys(known)), key)
    return scenario


def able_policies(scenario: Scenario) -> list[str]:
    several = scenario.model.payoff.several
    return [name for name, policy in POLICIES.items() if policy.weighs_costs or not several]


def with_able_policies(scenario: Scenario) -> Scenario:
    """Drop the policies that cannot choose among the model's several interventions."""
    able = able_policies(scenario)
    kept = [choice for choice in scenario.policies if choice.name in able]
    chosen, present = scenario.chosen_policy, scenario.present_policy
    if len(kept) == len(scenario.policies) and present not in POLICIES.keys() - able:
        return scenario
    names = {name for choice in kept for name in (choice.name, choice.shown_as)}
    return scenario.with_changes(
        policies=kept or ["pooled"],
        chosen_policy=chosen if chosen in {*names, "none"} else None,
        present_policy=present if present in {*names, *able} else None,
    )


def load_scenario(source: ScenarioSource) -> Scenario:
    """A checked scenario, from a dictionary or the path of a JSON file. Raises InputError."""
    if isinstance(source, str | os.PathLike):
        return checked_scenario(parse_json(read_bytes(Path(source))))
    return checked_scenario(dict(source) if isinstance(source, Mapping) else source)
