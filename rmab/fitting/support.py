"""Whether the lots contradict a fitted model, and what they show without it.

A move's surprise is its reward, less what the model expected from all that came before. If the
model is right, an earlier draw cannot predict a surprise, however later visits were chosen. So the
drawn are compared with the rest in their surprises, lag by lag.
"""

from dataclasses import dataclass, replace

import numpy as np

from rmab.common.arrays import Array, Floats
from rmab.effects.contrast import Draws, Term, contrast
from rmab.effects.evidence import Assessment
from rmab.effects.lags import effects_by_lag, horizon
from rmab.fitting.forecast import surprises_under
from rmab.model.fitted import Measured, Misfit
from rmab.records.events import Moves
from rmab.records.history import History
from rmab.records.panel.entries import Slots

MEASURED_HORIZON = 8  # periods
_MOST_MOVES = 200_000  # beyond it, a sample of people decides
_RISK = 0.004  # of a false alarm, in each test
# Every model is a little wrong, and large records would show it. A misfit must be at least:
_OF_EFFECT, _OF_WEAR = 0.15, 0.2  # these shares of the next period's effect,
_OF_RANGE, _OF_DRIFT = 0.005, 0.025  # and these of the rewards' range


@dataclass(frozen=True)
class _Surprises:
    moves: Moves
    values: Floats
    span: int
    spread: float  # of the rewards

    def after(self, draws: Draws, lag: int) -> Term:
        """The drawn less the rest, in the surprise of the move that ends so many periods on."""
        starts = Slots(self.moves.person, self.moves.period, self.span)
        at = starts.find(draws.person, draws.period + lag - 1)
        return draws.only(at >= 0).per_visit(self.values[at[at >= 0]], self.spread)


def find_misfits(assessment: Assessment, types: int, seed: int) -> tuple[Misfit, ...]:
    records = assessment.records
    stride = 1 + len(records.moves.person) // _MOST_MOVES
    sample = records.only(records.moves.person % stride == 0)
    draws = assessment.draws.as_intended()
    draws = draws.only(draws.person % stride == 0)
    if not (assessment.is_fair and len(sample.moves.person) and draws.weight.any()):
        return ()
    listed = replace(sample, moves=_as_listed(sample))
    return _misfits(draws, listed, _surprises(listed, types, seed))


def _misfits(draws: Draws, history: History, surprises: _Surprises) -> tuple[Misfit, ...]:
    pay = history.payoff.rewards[0]
    effect = abs(effects_by_lag(draws, history.events, [pay], 1)[0][0].size)

    def sign(term: Term, share: float) -> int:
        large = abs(term.size) > max(share * effect, _OF_RANGE * surprises.spread)
        return term.interval(_RISK).sign if large else 0

    later = [surprises.after(draws, lag) for lag in range(2, horizon(draws, history.events) + 1)]
    way = later and (sign(sum(later, Term()), _OF_EFFECT) or sign(later[0], _OF_EFFECT))
    often = _often_listed(draws, history)
    wear = surprises.after(draws.only(often), 1) + surprises.after(draws.only(~often), 1) * -1
    # Wear looks a little like a brief effect too, and each of the others like drift.
    if sign(wear, _OF_WEAR) < 0:
        return ("late", "wear") if way == 1 else ("wear",)
    if way:
        return ("late",) if way == 1 else ("brief",)
    return ("drift",) if _drifts(surprises) else ()


def _as_listed(history: History) -> Moves:
    """Count a missed listing as the commonest kind of visit, as the model is of being listed."""
    moves = history.moves
    commonest = 1 + np.bincount(moves.action, minlength=2)[1:].argmax()
    missed = history.circumstances.listed & (moves.action == 0)
    return replace(moves, action=np.where(missed, commonest, moves.action))


def _surprises(history: History, types: int, seed: int) -> _Surprises:
    values = surprises_under(history, types, np.random.default_rng(seed))
    return _Surprises(history.moves, values, history.span, float(np.ptp(history.payoff.rewards[0])))


def _often_listed(draws: Draws, history: History) -> Array:
    """Mask the draws of those who had been listed or visited more often than was usual."""
    tries = history.events.visits.joined(history.events.listings)
    earlier = tries.count_before(draws.person, draws.period)
    return np.asarray(earlier > np.median(earlier))


def _drifts(surprises: _Surprises) -> bool:
    """Whether the unvisited did otherwise in the later half. The visited change as lists learn."""
    if not (unvisited := surprises.moves.action == 0).any():
        return False
    moves, values = surprises.moves.only(unvisited), surprises.values[unvisited]
    gap = contrast(values, moves.period > np.median(moves.period), moves.state, moves.person)
    return abs(gap.size) > _OF_DRIFT * surprises.spread and gap.interval(_RISK).sign != 0


def measure_gain(assessment: Assessment) -> Measured | None:
    """Measure what a unit of cost, spent by lot, added over the periods after it."""
    history, payoff = assessment.records, assessment.records.payoff
    draws = replace(assessment.draws, dose=np.take(payoff.costs, assessment.kind))
    periods = horizon(draws, history.events, usual=MEASURED_HORIZON)
    values = [payoff.rewards[0], ~payoff.worst, payoff.best]
    terms = effects_by_lag(draws, history.events, values, periods)
    gains = [sum(each, Term()).interval() for each in terms]
    if np.isnan(gains[0].margin):
        return None
    reward, engaged, best = ((_rounded(gain.mean), _rounded(gain.margin)) for gain in gains)
    budget = history.usual_budget
    return Measured(budget=budget, periods=periods, reward=reward, engaged=engaged, best=best)


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")
