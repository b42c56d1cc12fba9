"""The built-in domains outside health that the paper names."""

import numpy as np

from rmab.common.arrays import Array
from rmab.model.builtin.entry import (
    BuiltinDomain,
    Parameter,
    Values,
    numbered,
    shifted,
    two_state_rows,
)
from rmab.model.domain import Payoff, Words

_OLDEST = 30
_LINKS = {"reliable": 0.9, "patchy": 0.5, "weak": 0.2}  # the chance that a poll gets through


def _machines(p: Values) -> Array:
    wear = np.array(
        [
            [0.9, 0.1, 0, 0, 0],
            [0, 0.8, 0.1, 0.05, 0.05],
            [0, 0, 0.7, 0.1, 0.2],
            [0, 0, 0, 0.5, 0.5],
            [0, 0, 0, 0, 1],
        ]
    )
    slower = p["sturdy_wear"] * wear + (1 - p["sturdy_wear"]) * np.eye(5)
    # A repair does nothing for a machine that is as new.
    return np.array([[rows, np.vstack([rows[:1], shifted(5, -5)[1:]])] for rows in (wear, slower)])


def _sensors(p: Values) -> Array:
    older, fresh = shifted(_OLDEST, 1), shifted(_OLDEST, -_OLDEST)
    return np.array([[older, p[link] * fresh + (1 - p[link]) * older] for link in _LINKS])


def _patrols(_: Values) -> Array:
    return two_state_rows([[[0.05, 0.95], [0.01, 0.9]], [[0.6, 0.9], [0.3, 0.6]]])


DOMAINS = {
    "machines": BuiltinDomain(
        title="Machine repair",
        story="A small crew must choose between worn machines and broken ones.",
        source="Wear and repair costs are from Tijms (2003), example 6.1.1, as given in "
        "relund/mdp. The cost of waiting and the sturdy category are ours.",
        about="Machines wear out, and a repair makes one as new. A repair costs 5 to 10 points, "
        "and a broken machine costs 10 for each day that it waits. So the reward is below 0, and "
        "nearer 0 is better.",
        states=("As new", "A little worn", "Worn", "Badly worn", "Broken"),
        payoff=Payoff(np.array([[0.0, 0, 0, 0, -10], [0, -7, -7, -5, -10]]), "current"),
        words=Words("machine", "machines", "day", "repair", engaged="working", best="working"),
        shares={"standard": 1.0, "sturdy": 1.0},
        transitions=_machines,
        parameters={"sturdy_wear": Parameter("Sturdy: share of the usual wear", 0.5, assumed=True)},
        assumptions=("The cost of waiting and the category 'sturdy' are ours.",),
    ),
    "sensors": BuiltinDomain(
        title="Sensor polling",
        story="Readings go stale, and only a few sensors can be polled at once.",
        source="The age of information, a standard problem. The chances are ours.",
        about="A sensor's state is the age of its last reading, from 1 to 30, and each step costs "
        "that age. So the reward is below 0, and nearer 0 is better. A poll that gets through "
        "makes the age 1.",
        states=numbered(_OLDEST, first=1),
        payoff=Payoff(np.array([-np.arange(1.0, _OLDEST + 1)] * 2), "current"),
        words=Words(
            "sensor", "sensors", "step", "poll", engaged="under the oldest age", best="just read"
        ),
        shares=dict.fromkeys(_LINKS, 1.0),
        transitions=_sensors,
        parameters={
            link: Parameter(f"{link.capitalize()}: a poll gets through", chance, assumed=True)
            for link, chance in _LINKS.items()
        },
        assumptions=("The three categories, and the oldest age of 30, are ours.",),
    ),
    "patrols": BuiltinDomain(
        title="Wildlife patrols",
        story="Only a patrol shows where the poachers are, and it drives them off.",
        source="The rates are from AdityaMate/collapsing_bandits. The equal mix is ours.",
        about="Poaching in an area is low or high. A patrol shows which, earns 1 point if it is "
        "high, and makes it less likely to be high next.",
        states=("Low poaching", "High poaching"),
        payoff=Payoff(np.array([[0.0, 0], [0, 1]]), "current"),
        words=Words("area", "areas", "week", "patrol"),
        shares={"slow to change": 1.0, "quick to return": 1.0},
        transitions=_patrols,
        assumptions=("The two categories are taken to be equally common.",),
        on_contact=True,
    ),
}
