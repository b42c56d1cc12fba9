"""The built-in textbook cases: the paper's examples, and two on which an index does badly."""

import numpy as np

from rmab.common.arrays import Array
from rmab.model.builtin.entry import BuiltinDomain, Parameter, Values, numbered, shifted
from rmab.model.domain import Payoff, Words

_ARMS = Words("arm", "arms", "step", "action")


def _circulant(p: Values) -> Array:
    stay = np.eye(4)
    down, up = ((1 - p["move"]) * stay + p["move"] * np.roll(stay, by, axis=1) for by in (-1, 1))
    return np.array([[down, up], [up, down]])


def _restart(p: Values) -> Array:
    to_start, up = shifted(5, -5), shifted(5, 1)
    slow = p["slow_stay"] * np.eye(5) + (1 - p["slow_stay"]) * up
    return np.array(
        [[p["restart"] * to_start + (1 - p["restart"]) * drift, to_start] for drift in (up, slow)]
    )


def _mentoring(p: Values) -> Array:
    passive, active, unresponsive = (
        p[name] * shifted(10, 1) + (1 - p[name]) * shifted(10, -1)
        for name in ("up_passive", "up_active", "up_unresponsive")
    )
    return np.array([[passive, active], [passive, unresponsive]])


def _conveyor(_: Values) -> Array:
    """The right action moves an arm on with 0.1. The wrong one may move it back."""
    stay, back = np.eye(8), np.array([0, 1, 0.48, 0.47, 0.46, 0.45, 0.44, 0.43])[:, None]
    right = 0.9 * stay + 0.1 * np.roll(stay, 1, axis=1)
    wrong = (1 - back) * stay + back * shifted(8, -1)
    return np.array([[np.vstack([wrong[:4], right[4:]]), np.vstack([right[:4], wrong[4:]])]])


def _three(_: Values) -> Array:
    passive = [
        [0.02232142, 0.10229283, 0.87538575],
        [0.03426605, 0.17175704, 0.79397691],
        [0.5232475548, 0.4552329754, 0.0215194698],
    ]
    active = [
        [0.1487460115, 0.304358093, 0.5468958955],
        [0.56845754, 0.41117331, 0.02036915],
        [0.2526557025, 0.2731043927, 0.4742399047],
    ]
    return np.array([[passive, active]])


DOMAINS = {
    "circulant": BuiltinDomain(
        title="Circulant",
        story="Acting turns an arm one way round a ring, and resting turns it back.",
        source="An example in Biswas et al. (2021). The second category is ours.",
        usual_steps=1000,
        format_version=1,
        about="Four states in a ring, paying -1, 0, 0 and 1. Acting may move an arm up one; "
        "resting may move it down one.",
        states=numbered(4),
        payoff=Payoff(np.array([[-1.0, 0, 0, 1]] * 2), "current"),
        words=_ARMS,
        shares={"standard": 1.0, "reversed": 0.0},
        transitions=_circulant,
        parameters={"move": Parameter("Moves one state", 0.5)},
        assumptions=("The category 'reversed', which swaps the two actions, is not in the paper.",),
    ),
    "restart": BuiltinDomain(
        title="Restart",
        story="An arm pays less and less until it is restarted.",
        source="An example in Biswas et al. (2021). The second category and the active "
        "reward are ours.",
        usual_steps=1000,
        format_version=1,
        about="Five states of wear that pay less and less. Acting restarts an arm at state 0.",
        states=numbered(5),
        payoff=Payoff(np.array([0.9 ** np.arange(5), np.zeros(5)]), "current"),
        words=_ARMS,
        shares={"standard": 1.0, "slow": 0.0},
        transitions=_restart,
        parameters={
            "restart": Parameter("Restarts by itself", 0.1),
            "slow_stay": Parameter("Slow: stays, if it does not restart", 0.5, assumed=True),
        },
        assumptions=(
            "An active arm pays 0. The paper gives the passive reward only.",
            "The category 'slow', which wears half as fast, is not in the paper.",
        ),
    ),
    "mentoring": BuiltinDomain(
        title="Mentoring",
        story="A session helps a student up one of ten levels.",
        source="An example in Biswas et al. (2021). The second category is ours.",
        usual_steps=1000,
        format_version=1,
        about="Students move up or down ten levels. A session makes a move up more likely.",
        states=numbered(10),
        payoff=Payoff(np.array([np.sqrt(np.arange(10) / 10)] * 2), "current"),
        words=Words("student", "students", "step", "session"),
        shares={"standard": 1.0, "unresponsive": 0.0},
        transitions=_mentoring,
        parameters={
            "up_active": Parameter("Up one if mentored", 0.7),
            "up_passive": Parameter("Up one if not", 0.3, assumed=True),
            "up_unresponsive": Parameter("Unresponsive: up one if mentored", 0.4, assumed=True),
        },
        assumptions=(
            "Without a session a student goes up with 0.3 by default, as in the example that the "
            "paper cites. The paper prints 0.7 for both actions, which makes mentoring useless.",
            "The category 'unresponsive' is not in the paper.",
        ),
    ),
    "conveyor": BuiltinDomain(
        title="Conveyor",
        story="Arms must be pushed along half of a loop, and left alone on the rest.",
        source="Hong et al. (2024), with numbers from YigeHong/rb-focus-set.",
        about="Eight states in a loop, of which the last pays most. Acting moves an arm on in "
        "states 0 to 3, and resting in 4 to 7. The wrong choice moves it back. With a budget for "
        "half of the arms, ranking them jams the loop.",
        states=numbered(8),
        payoff=Payoff(np.array([0.1 * np.eye(8)[7], np.eye(8)[0] / 300]), "current"),
        words=_ARMS,
        shares={"standard": 1.0},
        transitions=_conveyor,
        assumptions=(),
    ),
    "three": BuiltinDomain(
        title="Three states",
        story="Ranking by the index makes the arms swing, and never settle.",
        source="Gast, Gaujal and Yan (2020), example 2, with numbers from YigeHong/rb-focus-set.",
        about="Three states that pay only when acted on. With a budget for 40% of the arms, the "
        "index policy falls short of the ceiling however many arms there are.",
        states=numbered(3),
        payoff=Payoff(np.array([[0, 0, 0], [0.37401552, 0.11740814, 0.07866135]]), "current"),
        words=_ARMS,
        shares={"standard": 1.0},
        transitions=_three,
        assumptions=(),
    ),
}
