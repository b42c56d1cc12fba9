"""The scenarios of the short lessons, each of which breaks one of the paper's assumptions."""

from rmab.policies import USUAL_POLICIES
from rmab.simulation.loading import checked_scenario

HIDDEN_STATES = checked_scenario(
    {
        "domain": "adherence",
        "arms": 500,
        "budget": 50,
        "policies": ["opt", "pooled", "myopic", "rota", "random"],
    }
)
LIMITED_STAY = checked_scenario(
    {"domain": "maternal", "arms": 500, "budget": 25, "stay": 20, "policies": USUAL_POLICIES}
)
CONVEYOR = checked_scenario(
    {"domain": "conveyor", "arms": 1000, "budget": 500, "policies": ["opt", "lp", "random"]}
)
