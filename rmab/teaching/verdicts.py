"""Judging a claim from paired trials."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from rmab.common.arrays import Array
from rmab.common.intervals import Estimate, Samples, difference, estimate
from rmab.comparison.comparison import Comparison
from rmab.model.domain import Model
from rmab.simulation.truth import solved_indices
from rmab.solvers.q_values import q_difference

Window = Callable[[Comparison, str], Samples]  # a policy's mean reward over a part of the run
SMALLEST_LEAD = 0.05  # that matters, as a share of OPT's lead over Random


class Verdict(StrEnum):
    HOLDS = "holds"
    FAILS = "does not hold"
    SMALL = "too small to matter"
    CLOSE = "too close to call"


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    subject: str
    found: Estimate | Array  # measured, or exact
    share: float | None = None  # of OPT's lead over Random, for a lead too small to matter


@dataclass(frozen=True)
class Claim:
    text: str
    judge: Callable[[Comparison, Window], Judgement]
    final_reward_of: str | None = None  # the policy whose final reward the evidence quotes


def beats(text: str, winners: list[str], losers: list[str]) -> Claim:
    """Claim that each winner is clearly and usefully above each loser. It fails if one is below."""

    def judge(run: Comparison, window: Window) -> Judgement:
        gaps = {
            (high, low): difference(window(run, high), window(run, low))
            for high in winners
            for low in losers
        }
        (high, low), weakest = min(gaps.items(), key=lambda gap: (gap[1].sign, gap[1].mean))
        if weakest.sign > 0:
            (first, second), least = min(gaps.items(), key=lambda gap: gap[1].high)
            if least.high < SMALLEST_LEAD * (possible := _possible_lead(run, window)):
                subject = f"{first} − {second} ="
                return Judgement(Verdict.SMALL, subject, least, least.mean / possible)
        verdict = {1: Verdict.HOLDS, 0: Verdict.CLOSE, -1: Verdict.FAILS}[weakest.sign]
        return Judgement(verdict, f"{high} − {low} =", weakest)

    return Claim(text, judge)


def _possible_lead(run: Comparison, window: Window) -> float:
    """OPT's lead over Random. Without them it is 0, so that every lead counts."""
    opt, random = run.label_of("opt"), run.label_of("random")
    if not (opt and random):
        return 0.0
    return difference(window(run, opt), window(run, random)).mean


def ends_near(text: str, label: str, value: float, tolerance: float) -> Claim:
    """Claim that the final reward's whole interval is near a value. It fails if none of it is."""

    def judge(run: Comparison, _: Window) -> Judgement:
        found = estimate(run.at_the_end(label))
        distance = abs(found.mean - value)
        verdict = Verdict.CLOSE
        if distance + found.margin <= tolerance:
            verdict = Verdict.HOLDS
        elif distance - found.margin > tolerance:
            verdict = Verdict.FAILS
        return Judgement(verdict, f"{label} ends at", found)

    return Claim(f"{text} (taken as {value:g} ± {tolerance:g})", judge, label)


def indices_are(text: str, claimed: Callable[[Model], Array]) -> Claim:
    def judge(run: Comparison, _: Window) -> Judgement:
        found = claimed(run.scenario.model)
        holds = np.allclose(found, solved_indices(run.scenario.model).whittle[0])
        return Judgement(Verdict.HOLDS if holds else Verdict.FAILS, "exactly", found)

    return Claim(text, judge)


Q_IS_INDEX = indices_are(
    "The Q difference that WIQL learns is the Whittle index",
    lambda model: q_difference(model.transitions, model.rewards)[0],
)
RING_INDICES = indices_are(
    "The Whittle indices are -0.5, 0.5, 1 and -1", lambda _: np.array([-0.5, 0.5, 1, -1])
)
