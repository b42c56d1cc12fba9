"""What a visit added to the next period: the picked against the rest of their stratum.

The estimate is Σ w·y / Σ w·visit. The picked weigh 1, and the others in a stratum share as much
weight between them, with a minus sign. So it is an average over the visits compared. Where a drawn
visit was missed, the person stays among the picked and the divisor allows for it.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtri, stdtrit

from rmab.common.arrays import Array
from rmab.common.intervals import Estimate
from rmab.effects.evidence import Assessment, stratum_means
from rmab.planning.visit_list import NO_GAIN_SHARE

Result = Literal["helps", "nothing", "harms", "cannot tell"]

FEWEST_PEOPLE = 5  # on each side, for an interval
_SMALL_BESIDE = 0.2  # of the best state's effect
_FEW = 0.1  # of the visits


@dataclass(frozen=True)
class Contrast:
    """Picked less not picked, for each visit. A margin is NaN if the people are too few."""

    visits: int
    reward: Estimate
    best: Estimate  # the chance of the best state next
    worst: Estimate


@dataclass(frozen=True)
class Effect:
    assessment: Assessment
    by_state: tuple[Contrast, ...]
    overall: Contrast

    @property
    def intervention(self) -> str:
        return self.assessment.history.payoff.actions[self.assessment.action]

    @property
    def result(self) -> Result:
        """Of the visits as a whole. Lots may miss the very state in which most visits are made."""
        result = self._judged(self.overall.reward, self.overall.reward.sign)
        partial = self.overall.visits < (1 - _FEW) * self.assessment.records.moves.action.sum()
        if result == "nothing" and partial and self.share_of_visits("helps", "cannot tell") > _FEW:
            return "cannot tell"
        return result

    @property
    def results(self) -> list[Result]:
        """By state. Among many, one looks good by luck, so it must stand out or match the whole."""
        rewards = [each.reward for each in self.by_state]
        wider = ndtri(1 - 0.025 / len(rewards)) / ndtri(0.975)
        best = max((reward.low for reward in rewards if reward.sign > 0), default=0)

        def sign(reward: Estimate) -> int:
            if 0 < reward.high < min(self._little, _SMALL_BESIDE * best):
                return 0
            stands_out = abs(reward.mean) > wider * reward.margin
            return reward.sign if stands_out or reward.sign == self.overall.reward.sign else 0

        return [self._judged(reward, sign(reward)) for reward in rewards]

    @property
    def _little(self) -> float:
        return float(NO_GAIN_SHARE * np.ptp(self.assessment.history.payoff.rewards))

    def _judged(self, reward: Estimate, sign: int) -> Result:
        """To say "nothing", the interval must rule out any gain worth having."""
        if self.assessment.verdict == "chosen":
            return "cannot tell"
        if sign > 0:
            return "helps"
        if sign < 0 and reward.low < -self._little:
            return "harms"
        return "nothing" if reward.high <= self._little else "cannot tell"

    def share_of_visits(self, *results: Result) -> float:
        """Of all past visits, compared or not: those in states with one of these results."""
        moves = self.assessment.records.moves
        visits = np.bincount(moves.state[moves.action == 1], minlength=len(self.by_state))
        return float(visits[np.isin(self.results, results)].sum() / max(1, visits.sum()))


def measure_effects(assessment: Assessment) -> list[Effect]:
    """Of each kind of intervention, against those who got nothing."""
    kinds = range(1, len(assessment.history.payoff.actions))
    return [measure_effect(assessment, action) for action in kinds]


def measure_effect(assessment: Assessment, action: int = 1) -> Effect:
    assessment = assessment.of_kind(action)
    chance = stratum_means(assessment.picked, assessment.stratum)
    compared = (chance > 0) & (chance < 1)
    states = range(len(assessment.history.states))
    by_state = [_contrast(assessment, compared & (assessment.state == at)) for at in states]
    return Effect(assessment, tuple(by_state), _contrast(assessment, compared))


def _contrast(assessment: Assessment, among: Array) -> Contrast:
    moves, payoff = assessment.history.moves.only(among), assessment.history.payoff
    picked, stratum = assessment.picked[among], assessment.stratum[among]
    chance, size = stratum_means(picked, stratum), np.bincount(stratum)[stratum]
    weight = np.where(picked, 1, -chance / (1 - chance))
    visits, total = int(moves.action[picked].sum()), float(weight @ moves.action)
    if total <= 0:
        return Contrast(visits, *[Estimate(np.nan, np.nan)] * 3)
    weight /= total
    sides = [np.bincount(moves.person[side], weight[side] ** 2) for side in (picked, ~picked)]
    enough = min(map(np.count_nonzero, sides)) >= FEWEST_PEOPLE
    # Satterthwaite: a few people with much of the weight count as few.
    freedom = _effective(np.bincount(moves.person, weight**2)) - 1
    unit = moves.person if assessment.whole_people else np.arange(len(weight))
    surprise = sum(
        _effective(np.bincount(unit[side], weight[side])) ** -2 for side in (picked, ~picked)
    )

    def estimate(by_state: Array) -> Estimate:
        outcome = by_state.astype(float)[moves.next_state]
        mean = float(weight @ outcome)
        if not enough or freedom < 1:
            return Estimate(mean, np.nan)
        left = outcome - mean * moves.action
        left = (left - stratum_means(left, stratum)) * np.sqrt(size / (size - 1))
        variance = (np.bincount(moves.person, weight * left) ** 2).sum() * (1 + 1 / freedom)
        # Ten visits that all end alike show no spread, so allow for one surprise on each side.
        variance += surprise * np.ptp(by_state.astype(float)) ** 2
        return Estimate(mean, float(stdtrit(freedom, 0.975) * np.sqrt(variance)))

    return Contrast(visits, *map(estimate, (payoff.rewards[0], payoff.best, payoff.worst)))


def _effective(weights: Array) -> float:
    """How many equal weights these are worth."""
    return float(weights.sum() ** 2 / (weights**2).sum())
