"""Who can be reached: a beta-binomial estimate from each person's own tries, and everyone's."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import betaln

from rmab.common.arrays import Array, Booleans, Floats, Integers
from rmab.records.history import History

RETRY_SHARE = 1 / 40  # of a list's places, at the most
RETRY_AFTER = 8  # periods
_RARELY = 1 / 3  # of the usual chance
_LOG_PRIOR_LIMITS = (-3.0, 7.0)  # from all or nothing, to everyone alike


@dataclass(frozen=True)
class Reach:
    """Arrays are by person."""

    tries: Integers  # times listed
    missed: Integers  # of those
    chance: Floats  # that the next listed visit takes place
    usual: float  # that chance, for someone not yet tried
    since_try: Integers  # periods

    @property
    def rarely(self) -> Booleans:
        return self.chance < _RARELY * self.usual

    def rarely_among(self, among: Booleans) -> Integers:
        """Find those whose contact details need checking, most missed first."""
        people = np.flatnonzero(self.rarely & among)
        return np.asarray(people[np.argsort(-self.missed[people], kind="stable")])

    def due_for_retry(self, among: Booleans, places: int, rng: np.random.Generator) -> Booleans:
        """Mask the few of the rarely reached who have waited longest for another try."""
        waiting = np.flatnonzero(among & self.rarely & (self.since_try >= RETRY_AFTER))
        due = np.zeros(len(among), dtype=bool)
        if len(waiting):
            waiting = rng.permutation(waiting)
            longest = np.argsort(-self.since_try[waiting], kind="stable")
            due[waiting[longest[: int(RETRY_SHARE * places + rng.random())]]] = True
        return due


def learn_reach(history: History) -> Reach | None:
    """Estimate each person's chance. None if every listed visit took place."""
    events, everyone = history.events, np.arange(len(history.people.ids))
    if not len(events.missed.keys):
        return None
    listings, visits = events.listings, events.visits
    made = listings.only(visits.kind_in(listings.person, listings.period) > 0)
    hits, misses, visited = (
        np.bincount(each.person, minlength=len(everyone)) for each in (made, events.missed, visits)
    )
    prior_hits, prior_misses = _prior(hits, misses)
    # A visit that was not listed shows that someone can be reached, but says nothing of the cohort.
    chance = (prior_hits + visited) / (prior_hits + prior_misses + visited + misses)
    since_try = listings.since(everyone, history.span - 1)
    return Reach(hits + misses, misses, chance, prior_hits / (prior_hits + prior_misses), since_try)


def _prior(hits: Array, misses: Array) -> tuple[float, float]:
    """Fit the beta distribution of people's chances, by maximum likelihood."""
    (hits, misses), people = np.unique([hits, misses], axis=1, return_counts=True)

    def loss(logs: Array) -> float:
        a, b = np.exp(logs)
        return float(people @ (betaln(a, b) - betaln(a + hits, b + misses)))

    a, b = np.exp(minimize(loss, [1.0, 1.0], bounds=[_LOG_PRIOR_LIMITS] * 2).x)
    return float(a), float(b)
