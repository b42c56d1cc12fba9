"""No intervention."""

from rmab.policies.random import Random


class Nobody(Random):
    """Picks nobody. A priority group, if there is one, is still served."""

    title = "None"
    intervenes = False
