"""What a visit added to the next period: the picked against the rest of their stratum."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtri

from rmab.common.arrays import Array
from rmab.common.intervals import Estimate
from rmab.effects.contrast import contrast_per_visit, stratum_means
from rmab.effects.evidence import Assessment
from rmab.model.domain import Payoff

Finding = Literal["helps", "nothing", "harms", "cannot tell"]

_NO_GAIN_SHARE = 0.05  # of the gap between the best and the worst reward
_SMALL_BESIDE = 0.2  # of the best state's effect
_FEW = 0.1  # of the visits


@dataclass(frozen=True)
class Gains:
    """What one visit added. A margin is NaN if the people are too few."""

    visits: int
    reward: Estimate
    best: Estimate  # the chance of the best state next
    worst: Estimate


@dataclass(frozen=True)
class Effect:
    assessment: Assessment
    by_state: tuple[Gains, ...]
    overall: Gains

    @property
    def intervention(self) -> str:
        return self.assessment.history.payoff.actions[self.assessment.action]

    @property
    def result(self) -> Finding:
        """Judge the visits as a whole. Lots may miss the state in which most are made."""
        result = self._judged(self.overall.reward, self.overall.reward.sign)
        partial = self.overall.visits < (1 - _FEW) * self.assessment.records.moves.action.sum()
        if result == "nothing" and partial and self.share_of_visits("helps", "cannot tell") > _FEW:
            return "cannot tell"
        return result

    @property
    def results(self) -> list[Finding]:
        """Judge each state. One may look good by luck, so it must stand out or match the whole."""
        rewards = [each.reward for each in self.by_state]
        wider = ndtri(1 - 0.025 / len(rewards)) / ndtri(0.975)
        little = little_gain(self.assessment.history.payoff)
        best = max((reward.low for reward in rewards if reward.sign > 0), default=0)

        def sign(reward: Estimate) -> int:
            if 0 < reward.high < min(little, _SMALL_BESIDE * best):
                return 0
            stands_out = abs(reward.mean) > wider * reward.margin
            return reward.sign if stands_out or reward.sign == self.overall.reward.sign else 0

        return [self._judged(reward, sign(reward)) for reward in rewards]

    def _judged(self, reward: Estimate, sign: int) -> Finding:
        """Judge an estimate. For "nothing", its interval must rule out any gain worth having."""
        if self.assessment.verdict == "chosen":
            return "cannot tell"
        little = little_gain(self.assessment.history.payoff)
        if sign > 0:
            return "helps"
        if sign < 0 and reward.low < -little:
            return "harms"
        return "nothing" if reward.high <= little else "cannot tell"

    def share_of_visits(self, *results: Finding) -> float:
        """The share of all past visits, compared or not, made in states with these results."""
        moves = self.assessment.records.moves
        visits = np.bincount(moves.state[moves.action == 1], minlength=len(self.by_state))
        return float(visits[np.isin(self.results, results)].sum() / max(1, visits.sum()))


def little_gain(payoff: Payoff) -> float:
    """The largest gain in reward that counts as little or nothing."""
    return float(_NO_GAIN_SHARE * np.ptp(payoff.rewards))


def measure_effects(assessment: Assessment) -> list[Effect]:
    """Compare each kind of intervention with getting nothing."""
    kinds = range(1, len(assessment.history.payoff.actions))
    return [measure_effect(assessment, action) for action in kinds]


def measure_effect(assessment: Assessment, action: int = 1) -> Effect:
    assessment = assessment.of_kind(action)
    chance = stratum_means(assessment.picked, assessment.stratum)
    compared = (chance > 0) & (chance < 1)
    states = range(len(assessment.history.states))
    by_state = [_gains(assessment, compared & (assessment.state == at)) for at in states]
    return Effect(assessment, tuple(by_state), _gains(assessment, compared))


def _gains(assessment: Assessment, among: Array) -> Gains:
    moves, payoff = assessment.history.moves.only(among), assessment.history.payoff
    picked, stratum = assessment.picked[among], assessment.stratum[among]
    values = [payoff.rewards[0], payoff.best, payoff.worst]
    found = contrast_per_visit(values, moves, picked, stratum, assessment.whole_people)
    return Gains(int(moves.action[picked].sum()), *(each.interval() for each in found))
