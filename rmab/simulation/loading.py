"""The one door through which files, links and dictionaries become runnable scenarios."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rmab.errors import InputError
from rmab.files.encoding import read_bytes
from rmab.files.scenario_file import parse_json
from rmab.model.scenario import Scenario, parse_scenario
from rmab.phrases import unknown
from rmab.policies import POLICIES
from rmab.simulation.sizing import check_memory

ScenarioSource = Scenario | Mapping[str, Any] | str | os.PathLike[str]


def checked_scenario(document: object) -> Scenario:
    """Check a document, its policies' names and options, and the memory that it needs."""
    scenario = parse_scenario(document)
    check_memory(scenario)
    own = [name for choice in scenario.policies for name in (choice.shown_as, choice.name)]
    for key, known in (("chosen_policy", [*own, "none"]), ("present_policy", [*own, *POLICIES])):
        if (name := getattr(scenario, key)) and name not in known:
            raise InputError(unknown("policy", name, dict.fromkeys(known)), key)
    return scenario


def load_scenario(source: ScenarioSource) -> Scenario:
    """A checked scenario, from a dictionary or the path of a JSON file. Raises InputError."""
    if isinstance(source, str | os.PathLike):
        return checked_scenario(parse_json(read_bytes(Path(source))))
    return checked_scenario(dict(source) if isinstance(source, Mapping) else source)
