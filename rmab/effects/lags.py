"""The picked against the rest, one period after the draw, two periods after, and so on.

Each lag is a local projection (Jordà, 2005): it needs no model of how people move.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from rmab.common.arrays import Array
from rmab.common.intervals import Estimate
from rmab.effects.contrast import Draws, Term
from rmab.records.events import Events

USUAL_HORIZON = 4  # periods
_FOLLOWED = 1 / 3  # of the picks must be on record for as long as a horizon that nobody asked for
_RISK = 0.01  # of each false alarm that the draw changed who has a reading
_SMALL_SHARE = 0.01  # a smaller change in the chance of a reading could hardly bias an effect


def horizon(
    draws: Draws, events: Events, asked: int | None = None, usual: int = USUAL_HORIZON
) -> int:
    """Settle how many periods to follow a visit for, as far as the picked have readings."""
    if draws.whole_people:  # a trial's figure already holds all the visits so far
        return 1
    picks = draws.only(draws.weight > 0)

    def followed(lag: int) -> int:
        return int((events.state_in(picks.person, picks.period + lag) >= 0).sum())

    fewest, lags = 1 if asked else max(1, _FOLLOWED * followed(1)), 1
    while lags < (asked or usual) and followed(lags + 1) >= fewest:
        lags += 1
    return lags


def effects_by_lag(
    draws: Draws, events: Events, values: Sequence[Array], lags: int
) -> list[list[Term]]:
    """Estimate what a visit added to each of the `values` [state], as [value][lag].

    It adds nothing to someone who has left by then.
    """
    found: list[list[Term]] = [[] for _ in values]
    for lag in range(1, lags + 1):
        state = events.state_in(draws.person, draws.period + lag)
        seen, staying = draws.only(state >= 0), _share_staying(draws, events, lag)
        for terms, value in zip(found, (each.astype(float) for each in values), strict=True):
            term = seen.per_visit(value[state[state >= 0]], np.ptp(value))
            terms.append(term * staying if staying else Term())
    return found


def _share_staying(draws: Draws, events: Events, lag: int) -> float:
    """Of the picked who were still in one period on, the share who are after this many."""
    stay = events.last_period[draws.person] - draws.period
    known = draws.picked & (stay >= 1) & (draws.period + lag < events.span)
    return float((stay[known] >= lag).mean()) if known.any() else 1.0


def visits_displaced(draws: Draws, events: Events, lags: int) -> float:
    """Estimate how many later visits a visit took the place of, if it clearly took any.

    A list, or a rule of rest, gives the others their turn while the picked are still followed.
    """
    later = Term()
    for lag in range(1, lags):
        due = draws.only(draws.period + lag < events.span - 1)
        later += due.per_visit((events.visits.kind_in(due.person, due.period + lag) > 0) * 1.0, 1)
    return -later.size if lags > 1 and later.interval().sign < 0 else 0.0


def shift_in_readings(draws: Draws, events: Events) -> Estimate | None:
    """Find a clear effect of being picked on the chance of having a reading afterwards.

    It is sought in the next period, and in an average period of the usual horizon.
    """
    terms = list(_effects_on_reading(draws, events))
    for term in (terms[0], sum(terms, Term()) * (1 / len(terms))):
        if abs(term.size) > _SMALL_SHARE and term.interval(_RISK).sign:
            return term.interval()
    return None


def _effects_on_reading(draws: Draws, events: Events) -> Iterator[Term]:
    for lag in range(1, horizon(draws, events) + 1):
        due = draws.only(draws.period + lag < events.span)
        yield due.per_visit((events.state_in(due.person, due.period + lag) >= 0) * 1.0, 1)
