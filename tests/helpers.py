import json
from pathlib import Path

import numpy as np

from rmab.comparison.comparison import gather
from rmab.model.scenario import PolicyChoice
from rmab.policies import resolve
from rmab.simulation.loading import checked_scenario
from rmab.simulation.loop import create_policy, play
from rmab.simulation.runner import run_policy
from rmab.simulation.truth import Truth
from rmab.simulation.world import World

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
REFERENCE = json.loads((DATA / "reference.json").read_text())
SMALL = {"domain": "maternal", "arms": 40, "budget": 8, "steps": 20, "trials": 6}
AWKWARD_NAMES = ["<script>alert(1)</script>", "**x**", "=1+1"]


def scenario(**keys):
    return checked_scenario(SMALL | keys)


def compared(**keys):
    return gather(scenario(**keys), run_policy)


def started(chosen, name, **options):
    """A world, a policy in it, and their step loop."""
    world = World(Truth(chosen), 0, chosen.trials)
    policy = create_policy(*resolve(PolicyChoice(name=name, **options)), world)
    return world, policy, play(world, policy)


def two_states(**keys):
    matrices = {"passive": [[0.8, 0.2], [0.3, 0.7]], "active": [[0.5, 0.5], [0.1, 0.9]]}
    return {
        "states": ["low", "high"],
        "rewards": {"passive": [0, 1], "active": [0, 1]},
        "categories": [{"name": "all"} | matrices],
    } | keys


def awkward_document():
    """Every name is one that a page, a chart or a spreadsheet might act on."""
    script, bold, formula = AWKWARD_NAMES
    category = two_states()["categories"][0]
    domain = two_states(
        name=script,
        states=[bold, formula],
        rewards={"passive": [-2, -1], "active": [-2, -1]},
        categories=[category | {"name": name} for name in AWKWARD_NAMES],
    )
    policies = [
        {"name": name, "label": label}
        for name, label in zip(["pooled", "greedy", "random"], AWKWARD_NAMES, strict=True)
    ]
    plans = [{"name": name, "workers": 2, "visits_per_worker": 2} for name in AWKWARD_NAMES]
    return SMALL | {"domain": domain, "policies": policies, "plans": plans}


def assert_share(observed, expected, draws, sigmas=4):
    error = np.sqrt(np.multiply(expected, 1 - np.asarray(expected)) / draws)
    assert (np.abs(np.subtract(observed, expected)) <= sigmas * error + 1e-12).all()
