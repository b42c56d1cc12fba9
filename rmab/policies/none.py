"""No intervention."""

from rmab.policies.random import Random


class Nobody(Random):
    title = "None"
    about = "Picks nobody. A priority group, if there is one, is still served."
    colour = "#9C6B4A"
    intervenes = False
