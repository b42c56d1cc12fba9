"""The built-in health programmes."""

from dataclasses import replace

import numpy as np

from rmab.common.arrays import Array
from rmab.model.builtin.entry import (
    BuiltinDomain,
    Parameter,
    Shift,
    Values,
    numbered,
    shifted,
    two_state_rows,
)
from rmab.model.domain import PASSIVE, Payoff, Words

VARIED_CATEGORIES = 1_000
_LEVELS = 24
_MOTHERS = Words("mother", "mothers", "week", "visit")
_RESPONSES = {"A": "responds well", "B": "responds a little", "C": "hardly responds"}
_ENGAGEMENT = Payoff(np.array([[0.0, 1, 2], [0, 1, 2]]), "next")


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


def _adherence(_: Values) -> Array:
    return two_state_rows(
        [
            [[0.05, 0.90], [0.45, 0.98]],
            [[0.40, 0.75], [0.85, 0.95]],
            [[0.05, 0.85], [0.10, 0.88]],
            [[0.60, 0.95], [0.65, 0.97]],
        ]
    )


def _ladder(p: Values) -> Array:
    def rows(up: float) -> Array:
        down = p["down"] * (1 - up)
        stay = (1 - up - down) * np.eye(_LEVELS)
        return np.asarray(up * shifted(_LEVELS, 1) + down * shifted(_LEVELS, -1) + stay)

    return np.array([[rows(p["up_passive"]), rows(p[f"up_{c}"])] for c in "ABC"])


_STATE_NAMES = "A mother is not listening (0 points), listening a little (1) or listening well (2)."
_PAYS_NEXT = (
    "A week pays for the state that a mother lands in. Paid for her current state, Greedy would "
    "see no effect of a visit and equal Random, unlike in the paper."
)

_MATERNAL = BuiltinDomain(
    title="Maternal health",
    story="A visit may keep a mother listening to weekly health calls.",
    source="Biswas et al. (2021). The chances of slipping and of recovering are ours.",
    about=f"Mothers listen to weekly health calls. {_STATE_NAMES} A visit helps only one "
    "who listens a little: much in category A, less in B and hardly in C.",
    states=("L", "P", "S"),
    payoff=_ENGAGEMENT,
    words=_MOTHERS,
    shares={"A": 0.2, "B": 0.2, "C": 0.6},
    category_notes=_RESPONSES,
    transitions=_maternal,
    parameters={
        "slip": Parameter("Slips from listening well", 0.1, assumed=True),
        "recovery": Parameter("Starts to listen again", 0.2, assumed=True),
        "pPS_A": Parameter("A: improves if visited", 0.8),
        "pPL_A": Parameter("A: stops listening if not", 0.8),
        "pPS_B": Parameter("B: improves if visited", 0.4),
        "pPL_B": Parameter("B: stops listening if not", 0.6),
        "pPS_C": Parameter("C: improves if visited", 0.1),
        "pPL_C": Parameter("C: stops listening if not", 0.6),
    },
    assumptions=(
        "By default, visited or not, a mother who listens well slips with a chance of 0.1, and one "
        "who does not listen starts again with 0.2. The paper gives no numbers; these put WIQL "
        "near its reported reward at the largest budget.",
        _PAYS_NEXT,
    ),
    default_shifts=_maternal_shifts,
    format_version=1,
)

DOMAINS = {
    "maternal": _MATERNAL,
    "maternal_calls": replace(
        _MATERNAL,
        title="Maternal, calls and visits",
        story="A call costs less than a visit, but works for fewer mothers.",
        source="Ours, built on Biswas et al. (2021).",
        format_version=2,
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
        story="No two mothers respond alike, so there are no tidy categories to find.",
        source="Ours, built on Biswas et al. (2021).",
        about=f"The maternal model with 1,000 simulated kinds of mother. {_STATE_NAMES}",
        states=("L", "P", "S"),
        payoff=_ENGAGEMENT,
        words=_MOTHERS,
        shares={f"m{number:04}": 1.0 for number in range(1, VARIED_CATEGORIES + 1)},
        transitions=_maternal_varied,
        assumptions=(
            "This cohort is not in the paper. Each kind's chances are drawn uniformly: to improve "
            "if visited from 0.05 to 0.9, to stop listening if not from 0.3 to 0.9, to slip from "
            "0.03 to 0.4, and to start again from 0.05 to 0.4.",
            _PAYS_NEXT,
        ),
        default_shifts=_every_other_shifts,
        format_version=1,
    ),
    "adherence": BuiltinDomain(
        title="Treatment adherence",
        story="Only a call shows whether a patient still takes the medicine.",
        source="The numbers are ours. The problem is that of Mate et al. (2020).",
        about="Each week a patient takes the medicine (1 point) or does not (0). A call shows "
        "which, and makes taking it likelier next week, in some categories much more than in "
        "others.",
        states=("Not taking it", "Taking it"),
        payoff=Payoff(np.array([[0.0, 1]] * 2), "next"),
        words=Words(
            "patient", "patients", "week", "call", engaged="on treatment", best="on treatment"
        ),
        shares={
            "stays where put": 0.2,
            "needs reminding": 0.2,
            "hard to move": 0.3,
            "recovers alone": 0.3,
        },
        transitions=_adherence,
        assumptions=("The four categories and all their chances are ours.",),
        on_contact=True,
    ),
    "ladder": BuiltinDomain(
        title="A ladder of 24 levels",
        story="A health score moves one level at a time, and a visit helps it up.",
        source="Ours. Biswas et al. (2021) name many states as future work.",
        about="Each week a person goes up a level, goes down one or stays. Level 0 pays 0, and "
        "level 23 pays 1. A visit makes a step up likelier: much in category A, less in B and "
        "little in C.",
        states=numbered(_LEVELS),
        payoff=Payoff(np.array([np.linspace(0, 1, _LEVELS)] * 2), "next", ordered=True),
        words=Words(step="week", engaged="above the lowest level", best="at the top level"),
        shares={"A": 0.2, "B": 0.2, "C": 0.6},
        category_notes=_RESPONSES,
        transitions=_ladder,
        parameters={
            "up_A": Parameter("A: up one if visited", 0.85, assumed=True),
            "up_B": Parameter("B: up one if visited", 0.55, assumed=True),
            "up_C": Parameter("C: up one if visited", 0.38, assumed=True),
            "up_passive": Parameter("Up one if not", 0.35, assumed=True),
            "down": Parameter("Down one, if not up", 0.55, assumed=True),
        },
        assumptions=(
            "The ladder and all its chances are ours. Pooled is told that its levels are in order.",
        ),
    ),
}
