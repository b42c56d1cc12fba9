"""What has happened in a programme: who was engaged, which visits were made, what lots show."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from rmab.common.arrays import Array
from rmab.effects.contrast import centred
from rmab.effects.effect import Effect
from rmab.model.parts import Measure
from rmab.planning.roster import Roster
from rmab.programme.programme import Programme
from rmab.programme.recall import MADE, MISSED, UNKNOWN, Followed, share_made
from rmab.records.history import History

RECENT = 4  # periods that stand for "today"
_FEW_STATES = 5
_PRIOR_TRIES = 30
_CUT_SHORT = 0.75  # of the readings in the period before
_SOUGHT = (0.2, 0.1, 0.05)  # shares of the visited who are lifted by one state
# A gain must pass a 99% test to count on its own, and should do so four times in five.
_CLEAR = ndtri(0.995) + ndtri(0.8)


@dataclass(frozen=True)
class Observed:
    """Counts from the records, with no model. Arrays are by period."""

    history: History
    measure: Measure
    readings: Array
    outcome: Array  # people, or for a reward points; NaN with no readings
    spent: Array  # on the visits made after each period's readings

    @classmethod
    def of(cls, history: History, measure: Measure | None = None) -> "Observed":
        events, payoff, span = history.events, history.payoff, history.span
        measure = measure or ("engaged" if payoff.states <= _FEW_STATES else "reward")
        read = (events.state >= 0) & (events.period <= events.last_period[events.person])
        visits = events.visits.only(events.visits.period >= 0)
        period, values = events.period[read], payoff.counted(measure)[events.state[read]]
        readings = np.bincount(period, minlength=span)
        outcome = np.where(readings > 0, np.bincount(period, values, span), np.nan)
        spent = np.bincount(visits.period, np.take(payoff.costs, visits.kinds), span)
        return cls(history, measure, readings, outcome, spent)

    @property
    def recorded(self) -> Array:
        """The periods that have readings."""
        return np.flatnonzero(self.readings)

    @property
    def recent(self) -> Array:
        """The latest few of those, without a last one that is still being filled in."""
        periods = self.recorded
        if (
            len(periods) > 1
            and self.readings[periods[-1]] < _CUT_SHORT * self.readings[periods[-2]]
        ):
            periods = periods[:-1]
        return periods[-RECENT:]

    @property
    def level(self) -> float:
        return float(self.outcome[self.recent].mean())

    @property
    def visit_periods(self) -> Array:
        """The latest few periods whose visits are on record."""
        periods = np.flatnonzero(self.spent)
        finished = periods[periods < len(self.spent) - 1]
        return (finished if len(finished) else periods)[-RECENT:]

    @property
    def spending(self) -> int:
        """What the visits that were made cost, in an average one of those periods."""
        return round(float(self.spent[self.visit_periods].sum()) / max(1, len(self.visit_periods)))

    @property
    def budget(self) -> int:
        """The same, with the listed visits that were missed."""
        events, periods = self.history.events, self.visit_periods
        made, missed = (
            np.isin(each.period, periods).sum() for each in (events.visits, events.missed)
        )
        listed = float(self.spent[periods].sum() * (1 + missed / max(1, made)))
        return round(listed / max(1, len(periods)))

    @property
    def share_read(self) -> float:
        """The share of the people in the programme who have a reading, in recent periods."""
        events, recent = self.history.events, self.recent[:, None]
        members = ((events.first_period <= recent) & (recent <= events.last_period)).sum()
        return min(1.0, float(self.readings[self.recent].sum() / max(1, members)))


def outcomes_by_worker(followed: Followed, roster: Roster) -> pd.DataFrame:
    """Count a list's visits by outcome, under the workers that the people have now."""
    person = followed.issued.people
    worker = roster.workers.names[roster.workers.part[person]] if roster.workers else ""
    outcomes = {"made": MADE, "missed": MISSED, "unknown": UNKNOWN}
    marks = {name: followed.outcome == outcome for name, outcome in outcomes.items()}
    table = pd.DataFrame({"worker": worker, "listed": 1} | marks)
    return table.groupby("worker", as_index=False).sum()


@dataclass(frozen=True)
class Wait:
    periods: int  # of further lots
    lifted: float  # the share of the visited who move up a state, in the gain that they would show


def wait_for_lots(effect: Effect, programme: Programme) -> Wait | None:
    """Estimate the further lots that would show a set gain, from the spread of the readings.

    The gain seen so far is not used: with a few dozen lots it is mostly luck.
    """
    assessment, usual = effect.assessment, share_made(programme)
    moves, pay = assessment.records.moves, assessment.records.payoff.rewards[0]
    pace = int(programme.lists[-1].by_lot.sum()) if programme.lists else 0
    if not (pace and usual and np.ptp(pay)):
        return None
    spread = centred(pay[moves.next_state], moves.state).std() / (np.ptp(pay) / (len(pay) - 1))
    # The drawn are reached less often than the ranked, but at first they are too few to tell.
    picked = assessment.picked
    made = (assessment.history.moves.action[picked] > 0).sum()
    reached = (made + _PRIOR_TRIES * usual) / (picked.sum() + _PRIOR_TRIES)
    read = assessment.history.moves.next_state >= 0
    pace *= read.mean() / (len(assessment.records.payoff.actions) - 1)
    for lifted in _SOUGHT:
        needed = (_CLEAR * spread / (lifted * reached)) ** 2 / (1 - picked.mean())
        if (more := needed - (picked & read).sum()) > 0:
            return Wait(math.ceil(more / pace), lifted)
    return None


def tidy_history(programme: Programme, history: History) -> pd.DataFrame:
    """Tabulate all that is remembered, with a row for each person and period."""
    ledger = history.ledger
    person, period, payoff = ledger.slots.person, ledger.slots.period, history.payoff
    kinds = payoff.actions[1:] if payoff.several else ["yes"]
    listed, by_lot = np.zeros((2, len(person)), bool)
    chance = np.full(len(person), np.nan)
    for issued in programme.lists:
        rows = np.flatnonzero(period == issued.period)
        picks = issued.people
        listed[rows] = np.isin(person[rows], picks)
        by_lot[rows] = np.isin(person[rows], picks[issued.by_lot])
        chance[rows] = issued.chance[person[rows]]
    columns = {
        "id": ledger.ids[person],
        "period": np.array(programme.periods.names)[period],
        "state": np.array([*history.states, ""])[ledger.state],
        "visited": np.array(["no", *kinds, ""])[ledger.action],
        "listed": np.where(listed, "yes", "no"),
        "by_lot": np.where(by_lot, "yes", "no"),
        "chance": chance.round(6),
    }
    return pd.DataFrame(columns)
