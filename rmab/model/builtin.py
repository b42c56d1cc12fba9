"""The built-in domains. A new one is a function and an entry in DOMAINS."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from rmab.common.arrays import Array
from rmab.model.domain import PASSIVE, Model, Payoff, Words

Values = Mapping[str, float]
Shift = tuple[int, int, float]  # from category, to category, share of the first

VARIED_CATEGORIES = 1_000
_MOTHERS = Words("mother", "mothers", "week", "visit")
_ARMS = Words("arm", "arms", "step", "action")
_ENGAGEMENT = Payoff(np.array([[0.0, 1, 2], [0, 1, 2]]), "next")


@dataclass(frozen=True)
class Parameter:
    """A probability that a scenario may override."""

    label: str
    default: float
    assumed: bool = False  # ours, and not the paper's


def half_to_second(sizes: Array) -> list[Shift]:
    return [(0, 1, 0.5)] if len(sizes) > 1 else []


@dataclass(frozen=True)
class BuiltinDomain:
    title: str
    about: str
    states: tuple[str, ...]
    payoff: Payoff
    words: Words
    shares: Mapping[str, float]
    transitions: Callable[[Values], Array]
    assumptions: tuple[str, ...]
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    default_shifts: Callable[[Array], list[Shift]] = half_to_second
    usual_steps: int = 1000


def _mother(persuade: float, lapse: float, slip: float, recovery: float) -> list[list[list[float]]]:
    lost, motivated = [1 - recovery, recovery, 0], [0, slip, 1 - slip]
    return [
        [lost, [lapse, 1 - lapse, 0], motivated],
        [lost, [0, 1 - persuade, persuade], motivated],
    ]


def _maternal(p: Values) -> Array:
    return np.array(
        [_mother(p[f"pPS_{c}"], p[f"pPL_{c}"], p["slip"], p["recovery"]) for c in "ABC"]
    )


def _maternal_calls(p: Values) -> Array:
    passive, visit = _maternal(p).swapaxes(0, 1)
    works = np.array([p[f"call_{category}"] for category in "ABC"])[:, None, None]
    return np.stack([passive, passive + works * (visit - passive), visit], axis=1)


def _maternal_shifts(sizes: Array) -> list[Shift]:
    return [(0, 1, 1.0), (1, 2, 1.0), (2, 0, min(1.0, sizes[0] / max(sizes[2], 1)))]


def _maternal_varied(_: Values) -> Array:
    # Saved scenarios name this cohort, so its seed and ranges are part of the file format.
    low, high = np.array([0.05, 0.3, 0.03, 0.05]), np.array([0.9, 0.9, 0.4, 0.4])
    draws = np.random.Generator(np.random.PCG64(0)).random((VARIED_CATEGORIES, 4))
    return np.array([_mother(*row) for row in low + (high - low) * draws])


def _every_other_shifts(sizes: Array) -> list[Shift]:
    return [(source, source + 1, 1.0) for source in range(0, len(sizes) - 1, 2)]


def _circulant(p: Values) -> Array:
    stay = np.eye(4)
    down, up = ((1 - p["move"]) * stay + p["move"] * np.roll(stay, by, axis=1) for by in (-1, 1))
    return np.array([[down, up], [up, down]])


def _shifted(states: int, by: int) -> Array:
    """Move everyone `by` states, stopping at the ends."""
    return np.eye(states)[np.clip(np.arange(states) + by, 0, states - 1)]


def _restart(p: Values) -> Array:
    to_start, up = _shifted(5, -5), _shifted(5, 1)
    slow = p["slow_stay"] * np.eye(5) + (1 - p["slow_stay"]) * up
    return np.array(
        [[p["restart"] * to_start + (1 - p["restart"]) * drift, to_start] for drift in (up, slow)]
    )


def _mentoring(p: Values) -> Array:
    passive, active, unresponsive = (
        p[name] * _shifted(10, 1) + (1 - p[name]) * _shifted(10, -1)
        for name in ("up_passive", "up_active", "up_unresponsive")
    )
    return np.array([[passive, active], [passive, unresponsive]])


def _numbered(states: int) -> tuple[str, ...]:
    return tuple(str(state) for state in range(states))


_STATE_NAMES = (
    "A mother is not listening (L, 0 points), listening a little (P, 1) or listening well (S, 2)."
)
_PAYS_NEXT = (
    "A week pays for the state that a mother lands in. Paid for her current state, Greedy would "
    "see no effect of a visit and equal Random, unlike in the paper."
)

_MATERNAL = BuiltinDomain(
    title="Maternal health",
    about=f"Mothers listen to weekly health calls. {_STATE_NAMES} A visit helps only in P: "
    "much in category A, less in B and little in C.",
    states=("L", "P", "S"),
    payoff=_ENGAGEMENT,
    words=_MOTHERS,
    shares={"A": 0.2, "B": 0.2, "C": 0.6},
    transitions=_maternal,
    parameters={
        "slip": Parameter("S slips to P", 0.1, assumed=True),
        "recovery": Parameter("L recovers to P", 0.2, assumed=True),
        "pPS_A": Parameter("A: P to S if visited", 0.8),
        "pPL_A": Parameter("A: P to L if not", 0.8),
        "pPS_B": Parameter("B: P to S if visited", 0.4),
        "pPL_B": Parameter("B: P to L if not", 0.6),
        "pPS_C": Parameter("C: P to S if visited", 0.1),
        "pPL_C": Parameter("C: P to L if not", 0.6),
    },
    assumptions=(
        "Visited or not, S slips to P with 0.1 and L recovers to P with 0.2 by default. The "
        "paper gives no numbers; these put WIQL near its reported reward at the largest "
        "budget.",
        _PAYS_NEXT,
    ),
    default_shifts=_maternal_shifts,
    usual_steps=80,
)

DOMAINS = {
    "maternal": _MATERNAL,
    "maternal_calls": replace(
        _MATERNAL,
        title="Maternal, calls and visits",
        about=f"The maternal model with two interventions. {_STATE_NAMES} A call costs 1 and a "
        "visit 4. A call works like a visit mostly in A, often in B and seldom in C.",
        payoff=Payoff(np.array([[0.0, 1, 2]] * 3), "next", (PASSIVE, "call", "visit"), (0, 1, 4)),
        transitions=_maternal_calls,
        parameters={
            **_MATERNAL.parameters,
            "call_A": Parameter("A: a call works like a visit", 0.9, assumed=True),
            "call_B": Parameter("B: a call works like a visit", 0.6, assumed=True),
            "call_C": Parameter("C: a call works like a visit", 0.2, assumed=True),
        },
        assumptions=(
            *_MATERNAL.assumptions,
            "Calls, what they cost and how often they work are ours. The paper has one "
            "intervention, and names several as future work.",
        ),
    ),
    "maternal_varied": BuiltinDomain(
        title="Maternal, everyone differs",
        about=f"The maternal model with 1,000 simulated kinds of mother. {_STATE_NAMES}",
        states=("L", "P", "S"),
        payoff=_ENGAGEMENT,
        words=_MOTHERS,
        shares={f"m{number:04}": 1.0 for number in range(1, VARIED_CATEGORIES + 1)},
        transitions=_maternal_varied,
        assumptions=(
            "This cohort is not in the paper. Each kind is drawn uniformly: P to S if visited "
            "from 0.05 to 0.9, P to L if not from 0.3 to 0.9, slip from 0.03 to 0.4 and recovery "
            "from 0.05 to 0.4.",
            _PAYS_NEXT,
        ),
        default_shifts=_every_other_shifts,
        usual_steps=80,
    ),
    "circulant": BuiltinDomain(
        title="Circulant",
        about="Four states in a ring, paying -1, 0, 0 and 1. Acting may move an arm up one; "
        "resting may move it down one.",
        states=_numbered(4),
        payoff=Payoff(np.array([[-1.0, 0, 0, 1]] * 2), "current"),
        words=_ARMS,
        shares={"standard": 1.0, "reversed": 0.0},
        transitions=_circulant,
        parameters={"move": Parameter("Moves one state", 0.5)},
        assumptions=("The category 'reversed', which swaps the two actions, is not in the paper.",),
    ),
    "restart": BuiltinDomain(
        title="Restart",
        about="Five states of wear that pay less and less. Acting restarts an arm at state 0.",
        states=_numbered(5),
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
        about="Students move up or down ten levels. A session makes a move up more likely.",
        states=_numbered(10),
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
}


@lru_cache(maxsize=64)
def builtin_model(name: str, overrides: tuple[tuple[str, float], ...] = ()) -> Model:
    entry = DOMAINS[name]
    values = {key: parameter.default for key, parameter in entry.parameters.items()}
    return Model(
        name=entry.title,
        states=entry.states,
        payoff=entry.payoff,
        categories=tuple(entry.shares),
        shares=np.array(list(entry.shares.values())),
        transitions=entry.transitions(values | dict(overrides)),
        words=entry.words,
    )
