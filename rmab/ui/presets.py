"""Ready-made scenarios. The first is the first screen."""

from typing import Any

from rmab.model.scenario import Scenario
from rmab.policies import USUAL_POLICIES
from rmab.simulation.loading import checked_scenario

_MOTHERS = {"domain": "maternal", "arms": 500, "budget": 100, "policies": USUAL_POLICIES}
_EXAMPLE = {
    "arms": 100,
    "budget": 20,
    "steps": 1000,
    "policies": ["opt", "wiql", "ab", "fu", "greedy", "random"],
}
_DOCUMENTS: dict[str, dict[str, Any]] = {
    "500 mothers": _MOTHERS,
    "Behaviour changes": _MOTHERS | {"change": {"after_step": 28}},
    "Everyone differs": _MOTHERS | {"domain": "maternal_varied", "arms": 1000, "budget": 150},
    "With a programme's rules": _MOTHERS
    | {"priority_share": 0.02, "rest_steps": 2, "arrivals": 2, "dropout": {"L": 0.01}},
    "Calls and visits": {"domain": "maternal_calls", "arms": 500, "budget": 150},
    "5,000 mothers": _MOTHERS | {"arms": 5000, "budget": 1000},
    "5,000, WIQL as published": {"domain": "maternal", "arms": 5000, "budget": 1000},
    "Seen only on contact": {
        "domain": "adherence",
        "arms": 500,
        "budget": 50,
        "policies": ["opt", "pooled", "myopic", "rota", "random"],
    },
    "A limited stay": _MOTHERS | {"budget": 25, "stay": 20},
    "Where OPT fails": {
        "domain": "conveyor",
        "arms": 1000,
        "budget": 500,
        "policies": ["opt", "lp", "random"],
    },
    "Circulant example": _EXAMPLE | {"domain": "circulant"},
    "Restart example": _EXAMPLE | {"domain": "restart"},
    "Mentoring example": _EXAMPLE | {"domain": "mentoring"},
}
PRESETS: dict[str, Scenario] = {name: checked_scenario(each) for name, each in _DOCUMENTS.items()}
DEFAULT = next(iter(PRESETS.values()))
