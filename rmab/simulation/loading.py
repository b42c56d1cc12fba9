"""The one door through which files, links and dictionaries become runnable scenarios."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rmab.common.encoding import read_bytes
from rmab.common.errors import InputError
from rmab.common.phrases import joined, unknown
from rmab.model.scenario import Scenario, parse_scenario
from rmab.model.scenario_file import parse_json
from rmab.policies import POLICIES
from rmab.simulation.clocked_truth import check_clock_size
from rmab.simulation.sizing import check_memory
from rmab.solvers.plan import why_no_plan

ScenarioSource = Scenario | Mapping[str, Any] | str | os.PathLike[str]


def checked_scenario(document: object) -> Scenario:
    """Check a document, its policies' names and options, and the memory that it needs."""
    scenario = parse_scenario(document)
    if "policies" not in scenario.model_fields_set:
        scenario = with_able_policies(scenario)
    check_memory(scenario)
    check_clock_size(scenario)
    for name in [c.name for c in scenario.policies] + [scenario.present_policy or ""]:
        if name in POLICIES and (reason := why_unable(scenario, name)):
            raise InputError(
                f"{name!r} {reason}. These policies can run: {joined(able_policies(scenario))}.",
                "present_policy" if name == scenario.present_policy else "policies",
            )
    own = [name for choice in scenario.policies for name in (choice.shown_as, choice.name)]
    for key, known in (("chosen_policy", [*own, "none"]), ("present_policy", [*own, *POLICIES])):
        if (name := getattr(scenario, key)) and name not in known:
            raise InputError(unknown("policy", name, dict.fromkeys(known)), key)
    return scenario


def why_unable(scenario: Scenario, name: str) -> str | None:
    """Why a policy cannot run in a scenario, as the rest of a sentence that opens with its name."""
    policy = POLICIES[name]
    if scenario.model.payoff.several and not policy.weighs_costs:
        return "has no form for several interventions"
    if scenario.on_contact and not policy.handles_unseen:
        return "has no form for states that are seen only on contact"
    return why_no_plan(scenario) if policy.follows_plan else None


def able_policies(scenario: Scenario) -> list[str]:
    return [name for name in POLICIES if not why_unable(scenario, name)]


def with_able_policies(scenario: Scenario) -> Scenario:
    """Drop the policies that have no form for this scenario."""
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
