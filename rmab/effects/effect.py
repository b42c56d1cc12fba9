"""What a visit added in the periods after it: the picked against the rest of their stratum."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtri

from rmab.common.arrays import Integers
from rmab.common.intervals import Estimate
from rmab.effects.contrast import Draws, Term
from rmab.effects.evidence import Assessment
from rmab.effects.lags import effects_by_lag, horizon, visits_displaced
from rmab.model.domain import Payoff
from rmab.records.history import History

Finding = Literal["helps", "nothing", "far less", "harms", "cannot tell"]

_OPEN: tuple[Finding, ...] = ("helps", "far less", "cannot tell")
_NO_GAIN_SHARE = 0.05  # of the gap between the best and the worst reward
_SMALL_BESIDE = 0.2  # of the best state's effect
_RISK_BY_STATE = 0.01  # that any state stands out by luck; the whole has its own 5%
_FEW = 0.1  # of the visits
_STRICTER = 1.31  # the width of a 99% interval against a 95% one
_MUCH_DISPLACED, _MOST_DISPLACED = 0.15, 0.9


@dataclass(frozen=True)
class Course:
    """What one visit added to an outcome. A margin is NaN if the people are too few."""

    by_lag: tuple[Estimate, ...]  # one period after it, two periods after, and so on
    total: Estimate

    @classmethod
    def of(cls, terms: list[Term]) -> "Course":
        return cls(tuple(term.interval() for term in terms), sum(terms, Term()).interval())


@dataclass(frozen=True)
class Gains:
    visits: int
    in_reward: Course
    best: Course  # in the chance of the best state
    worst: Course
    later: Estimate  # in reward, after the first period
    displaced: float  # the later visits that the others got more, for each one compared

    @property
    def reward(self) -> Estimate:
        """What a visit added to the next period's reward."""
        return self.in_reward.by_lag[0]

    @property
    def lasting(self) -> Estimate:
        return self.in_reward.total

    @property
    def understated(self) -> bool:
        """Whether the others' later visits hide much of the lasting effect."""
        return self.displaced > _MUCH_DISPLACED

    def shows_only_at_first(self, little: float) -> bool:
        """Whether the first period is very clear, and later ones neither confirm nor undo it."""
        first, lasting = self.reward, self.lasting
        if not abs(first.mean) > _STRICTER * first.margin or lasting.sign == first.sign:
            return False
        undone = self.later.sign == -first.sign or max(-lasting.low, lasting.high) <= little
        return self.understated or not undone

    def decisive(self, little: float) -> Estimate:
        """The estimate that a finding rests on. A lasting one is for each visit not displaced."""
        if self.shows_only_at_first(little):
            return self.reward
        net = 1 - min(self.displaced, _MOST_DISPLACED)
        return Estimate(self.lasting.mean / net, self.lasting.margin / net)


@dataclass(frozen=True)
class Effect:
    assessment: Assessment
    by_state: tuple[Gains, ...]
    overall: Gains

    @property
    def intervention(self) -> str:
        return self.assessment.history.payoff.actions[self.assessment.action]

    @property
    def over(self) -> int:
        """The periods for which a visit was followed."""
        return len(self.overall.in_reward.by_lag)

    @property
    def little(self) -> float:
        return little_gain(self.assessment.history.payoff)

    @property
    def result(self) -> Finding:
        """Judge the visits as a whole. Lots may miss the state in which most are made."""
        overall = self.overall.decisive(self.little)
        result = self._judged(overall, overall.sign)
        partial = self.overall.visits < (1 - _FEW) * self.assessment.records.moves.action.sum()
        if result == "nothing" and partial and self.share_of_visits(*_OPEN) > _FEW:
            return "cannot tell"
        return result

    @property
    def results(self) -> list[Finding]:
        """Judge each state. One may look good by luck, so it must stand out or match the whole."""
        *rewards, overall = (each.decisive(self.little) for each in (*self.by_state, self.overall))
        wider = ndtri(1 - _RISK_BY_STATE / 2 / len(rewards)) / ndtri(0.975)
        best = max((reward.low for reward in rewards if reward.sign > 0), default=0)

        def sign(reward: Estimate) -> int:
            if 0 < reward.high < min(self.little, _SMALL_BESIDE * best):
                return 0
            stands_out = abs(reward.mean) > wider * reward.margin
            return reward.sign if stands_out or reward.sign == overall.sign else 0

        found = [self._judged(reward, sign(reward)) for reward in rewards]
        return [
            "far less"
            if result == "cannot tell" and "helps" in found and reward.high < _SMALL_BESIDE * best
            else result
            for result, reward in zip(found, rewards, strict=True)
        ]

    def _judged(self, reward: Estimate, sign: int) -> Finding:
        """Judge an estimate. For "nothing", its interval must rule out any gain worth having."""
        if not self.assessment.is_fair:
            return "cannot tell"
        if sign > 0:
            return "helps"
        if sign < 0 and reward.low < -self.little:
            return "harms"
        return "nothing" if reward.high <= self.little else "cannot tell"

    @property
    def visits_made(self) -> Integers:
        """Count all past visits in each state, compared or not."""
        moves = self.assessment.records.moves
        return np.bincount(moves.state[moves.action == 1], minlength=len(self.by_state))

    def share_of_visits(self, *results: Finding) -> float:
        """The share of all past visits that were made in states with these results."""
        visits = self.visits_made
        return float(visits[np.isin(self.results, results)].sum() / max(1, visits.sum()))


def little_gain(payoff: Payoff) -> float:
    """The largest gain in reward that counts as little or nothing."""
    return float(_NO_GAIN_SHARE * np.ptp(payoff.rewards))


def measure_effects(assessment: Assessment, over: int | None = None) -> list[Effect]:
    """Compare each kind of intervention with getting nothing."""
    kinds = range(1, len(assessment.history.payoff.actions))
    return [measure_effect(assessment, action, over) for action in kinds]


def measure_effect(assessment: Assessment, action: int = 1, over: int | None = None) -> Effect:
    history = assessment.history
    lags = horizon(assessment.draws, history.events, over)  # the same for every kind
    assessment = assessment.of_kind(action)
    draws, states = assessment.draws, range(len(history.states))
    by_state = (_gains(draws.only(assessment.state == at), history, lags) for at in states)
    return Effect(assessment, tuple(by_state), _gains(draws, history, lags))


def _gains(draws: Draws, history: History, lags: int) -> Gains:
    payoff, events = history.payoff, history.events
    terms = effects_by_lag(draws, events, [payoff.rewards[0], payoff.best, payoff.worst], lags)
    finished = draws.only(events.state_in(draws.person, draws.period + 1) >= 0)
    reward, best, worst = map(Course.of, terms)
    visits, later = int(finished.dose[finished.weight > 0].sum()), sum(terms[0][1:], Term())
    return Gains(
        visits, reward, best, worst, later.interval(), visits_displaced(draws, events, lags)
    )
