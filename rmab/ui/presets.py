"""Ready-made scenarios. The first is the first screen."""

from typing import Any

from rmab.model.scenario import Scenario
from rmab.policies import USUAL_POLICIES
from rmab.simulation.loading import checked_scenario
from rmab.teaching.arrival import ARRIVAL
from rmab.teaching.lessons import CONVEYOR, HIDDEN_STATES, LIMITED_STAY

_MOTHERS = {"domain": "maternal", "arms": 500, "budget": 100, "policies": USUAL_POLICIES}
_EXAMPLE = {
    "arms": 100,
    "budget": 20,
    "steps": 1000,
    "policies": ["opt", "wiql", "ab", "fu", "greedy", "random"],
}
_SWAP = {"after_step": 50, "moves": [{"from": "A", "to": "C"}, {"from": "C", "to": "A"}]}
_GIVEN: dict[str, dict[str, Any] | Scenario] = {
    "500 mothers": _MOTHERS,
    "Behaviour changes": _MOTHERS | {"change": {"after_step": 28}},
    "A learner falls and recovers": _MOTHERS
    | {"budget": 40, "steps": 150, "mix": {"A": 50, "C": 50}, "change": _SWAP},
    "WIQL finds its own target": ARRIVAL,
    "Everyone differs": _MOTHERS | {"domain": "maternal_varied", "arms": 1000, "budget": 150},
    "With a programme's rules": _MOTHERS
    | {"priority_share": 0.02, "rest_steps": 2, "arrivals": 2, "dropout": {"L": 0.01}},
    "Calls and visits": {"domain": "maternal_calls", "arms": 500, "budget": 150},
    "5,000 mothers": _MOTHERS | {"arms": 5000, "budget": 1000},
    "5,000, WIQL as published": {"domain": "maternal", "arms": 5000, "budget": 1000},
    "Seen only on contact": HIDDEN_STATES,
    "A limited stay": LIMITED_STAY,
    "Where OPT fails": CONVEYOR,
    "Circulant example": _EXAMPLE | {"domain": "circulant"},
    "Restart example": _EXAMPLE | {"domain": "restart"},
    "Mentoring example": _EXAMPLE | {"domain": "mentoring"},
}
PRESETS = {
    name: each if isinstance(each, Scenario) else checked_scenario(each)
    for name, each in _GIVEN.items()
}
DEFAULT = next(iter(PRESETS.values()))
