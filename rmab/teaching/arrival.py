"""A case in which WIQL arrives at its Q difference, and stays there.

Its values grow without end, so a pair of state and action that is tried more often runs ahead.
Acting at random on half the ring tries all equally. A fixed rate then forgets the start from 0.
"""

from rmab.simulation.loading import checked_scenario

_WIQL = {"name": "wiql", "exploration_scale": 1_000_000, "learning_rate": 0.05}
ARRIVAL = checked_scenario(
    {
        "domain": "circulant",
        "arms": 20,
        "budget": 10,
        "steps": 2_000,
        "policies": ["opt", _WIQL, "random"],
    }
)
POINT = (
    "Given time, WIQL reaches its own target, the Q difference. But that is not the Whittle index."
)
CHANGES = (
    "Changed from the paper: WIQL picks at random nearly always "
    f"(k = {_WIQL['exploration_scale']:,}, not N), learns at a fixed rate "
    f"({_WIQL['learning_rate']}, not 1 / (count + 1)) and acts on half the arms. "
    "So it learns, but earns about what Random does."
)
