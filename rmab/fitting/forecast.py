"""A check of the model: fit it to the earlier periods, and forecast the later ones.

A visit that was chosen on the state gives that state away, so replaying each person's own visits
would fault a true model. The forecast instead carries the share of people in each (type, state)
forward, and in each period visits as many of each as the records did.
"""

from dataclasses import dataclass, replace

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.common.intervals import Estimate
from rmab.effects.baseline import firsts
from rmab.effects.contrast import Contrast, contrast
from rmab.fitting.estimation import (
    RESAMPLES,
    Counts,
    cells_of,
    choose_types,
    converge,
    filled_in,
    fit_types,
)
from rmab.fitting.fit import MAX_TYPES
from rmab.fitting.rates import ENOUGH_MOVES
from rmab.model.domain import Words
from rmab.records.events import Moves
from rmab.records.history import History
from rmab.solvers.mixture import normalised

FEWEST_PERIODS = 7  # on record: four moves to fit, and two to forecast
PEOPLE_TO_CHECK = 30
_MOST_AHEAD = 26
_MOST_PEOPLE, _MOST_MOVES = 5_000, 300_000
_SPARE_TYPES = 2
_TOLERANCE = 3e-4
_RISK = 0.01  # of a false alarm, for each of the three tests
# Every model is a little wrong, and large records would show it. Shares of the rewards' range:
_SMALL_OVERALL, _SMALL_MOVE = 0.025, 0.05


@dataclass(frozen=True)
class Miss:
    """The next reward, less the model's, for one state and action."""

    state: str
    action: str
    gap: Estimate


@dataclass(frozen=True)
class LagEffect:
    """The next reward, less the model's, for those who came from `before` against the rest."""

    state: str
    before: str
    gap: Estimate


@dataclass(frozen=True)
class ModelCheck:
    """A forecast of the last of `periods`, beside what happened. Rewards are per person."""

    words: Words
    people: int
    sampled: bool
    periods: Array  # counting the first on record as 1
    happened: Array
    forecast: Array
    margins: Array  # 95%, for the gap between the forecast and what happened
    unchanged: Array  # if everyone stayed in the state that they had at the start
    gap: Estimate  # what happened less the forecast, on average
    off_course: bool
    miss: Miss | None
    memory: LagEffect | None

    @property
    def ahead(self) -> int:
        return len(self.forecast)

    @property
    def errors(self) -> tuple[float, float]:
        """The mean size of the miss: of the forecast, and of "nothing changes"."""
        misses = np.abs([self.forecast, self.unchanged] - self.happened[-self.ahead :])
        return float(misses[0].mean()), float(misses[1].mean())


def check_model(history: History, types: int | None = None, seed: int = 0) -> ModelCheck | None:
    """Forecast the later periods from the earlier. None with too few periods or people."""
    if types is not None and not 1 <= types <= MAX_TYPES:
        raise InputError(f"must be from 1 to {MAX_TYPES}.", "types")
    history = history.eligible_only()
    rng, pay = np.random.default_rng(seed), history.payoff.rewards[0]
    moves = _sample(history.moves, rng)
    periods, step = np.unique(moves.period, return_inverse=True)
    if len(periods) < FEWEST_PERIODS - 1:
        return None
    cut = len(periods) - min(len(periods) // 3, _MOST_AHEAD)
    early, later = moves.only(step < cut), moves.only(step >= cut)
    if min(len(np.unique(part.person)) for part in (early, later)) < PEOPLE_TO_CHECK:
        return None
    actions = len(history.payoff.actions)
    counts = replace(_counts(moves, step < cut, len(pay), actions), ordered=history.payoff.ordered)
    stats = fit_types(counts, types or choose_types(counts, rng), rng).stats
    ahead = step[step >= cut] - cut

    def gaps(fit: Array, weights: Array) -> tuple[Array, Array]:
        """What happened less the model: by later period, and by (state, action)."""
        rates, weight = filled_in(counts.types(fit), history.payoff), weights[later.person]
        chances = _chances(counts, fit, later, (counts.m_step(fit) @ counts.rows).T)
        surprises = _surprises(later, chances[0], rates, pay)
        source = actions * later.state.astype(np.intp) + later.action
        return (
            _course(later, ahead, chances, weight, rates) @ pay,
            _means(source, surprises, weight, actions * len(pay)),
        )

    def resampled() -> tuple[Array, Array]:
        drawn = rng.integers(counts.people, size=counts.people)
        refit = converge(counts.among(drawn), stats, _TOLERANCE).stats
        return gaps(refit, np.bincount(drawn, minlength=counts.people))

    course, by_source = gaps(stats, np.ones(counts.people))
    courses, sources = map(np.array, zip(*(resampled() for _ in range(RESAMPLES)), strict=True))
    overall = _bootstrapped(course.mean(), courses.mean(axis=1))
    happened = _means(step, pay[moves.next_state])
    return ModelCheck(
        history.words,
        counts.people,
        sampled=len(moves.person) < len(history.moves.person),
        periods=periods + 2,
        happened=happened,
        forecast=happened[cut:] - course,
        margins=np.array([_bootstrapped(0, each).interval().margin for each in courses.T]),
        unchanged=_means(ahead, pay[later.state[firsts(later.person)]]),
        gap=overall.interval(),
        off_course=_worst([overall], _SMALL_OVERALL * np.ptp(pay)) is not None,
        miss=_miss(history, (early, later), by_source, sources),
        memory=_memory(history, moves, len(stats), rng),
    )


def _sample(moves: Moves, rng: np.random.Generator) -> Moves:
    """Draw whole people, up to the limits, and number them from 0."""
    lengths = np.bincount(moves.person)
    drawn = rng.permutation(np.flatnonzero(lengths))[:_MOST_PEOPLE]
    kept = np.zeros(len(lengths), dtype=bool)
    kept[drawn[lengths[drawn].cumsum() <= _MOST_MOVES]] = True
    some = moves.only(kept[moves.person])
    person = (kept.cumsum() - 1)[some.person]
    return Moves(some.period, person, some.state, some.action, some.next_state)


def _counts(moves: Moves, early: Array, states: int, actions: int) -> Counts:
    """Count the early moves, with a place for every person and cell, which later ones need."""
    cells, row = np.unique(cells_of(moves, states, actions), return_inverse=True)
    rows = np.zeros((1 + len(cells), moves.person[-1] + 1))
    rows[0] = 1
    np.add.at(rows, (1 + row[early], moves.person[early]), 1)
    return Counts(rows, cells, states, actions)


def _chances(counts: Counts, stats: Array, moves: Moves, start: Array) -> Array:
    """Each type's posterior from the person's moves so far, as [before or after, move, type].

    `start` is in bits, by [person, type].
    """
    cells = cells_of(moves, counts.states, counts.actions)
    bits = counts.m_step(stats).T[1 + counts.cells.searchsorted(cells)]
    so_far = bits.cumsum(axis=0) - bits
    before = start[moves.person] + so_far - so_far[firsts(moves.person)]
    both = np.stack([before, before + bits])
    return normalised(np.exp2(both - both.max(axis=-1, keepdims=True)))


def _surprises(moves: Moves, chances: Array, rates: Array, pay: Array) -> Array:
    """Each move's reward, less what the model expected just before it."""
    expected = (rates @ pay)[:, moves.state, moves.action].T
    return np.asarray(pay[moves.next_state] - (chances * expected).sum(axis=1))


def _course(moves: Moves, step: Array, chances: Array, weight: Array, rates: Array) -> Array:
    """[step, state]: the share of people who landed there, less the forecast share.

    Only the gap is carried from step to step, so people may join and leave.
    """
    (types, states, actions, _), steps = rates.shape, int(step.max()) + 1
    tally = np.zeros((2, steps, types, states, actions))
    for side, state in enumerate((moves.state, moves.next_state)):
        place = (step * states + state) * actions + moves.action
        for at, chance in enumerate(chances[side].T):
            sums = np.bincount(place, chance * weight, steps * states * actions)
            tally[side, :, at] = sums.reshape(steps, states, actions)
    shares = tally / tally.sum(axis=(2, 3, 4), keepdims=True).clip(1e-12)
    gap, gaps = np.zeros((types, states)), []
    for before, after in zip(*shares, strict=True):
        standing = before.sum(axis=-1)
        given = before / standing.clip(1e-12)[..., None]
        given[..., 0] = 1 - given[..., 1:].sum(axis=-1)
        forecast = (standing - gap)[..., None] * given
        gap = after.sum(axis=-1) - np.einsum("ksa,ksan->kn", forecast, rates)
        gaps.append(gap.sum(axis=0))
    return np.array(gaps)


def _means(group: Array, values: Array, weight: Array | None = None, groups: int = 0) -> Array:
    totals = np.bincount(group, values if weight is None else values * weight, groups)
    return np.asarray(totals / np.bincount(group, weight, groups).clip(1))


def _bootstrapped(size: float, resampled: Array) -> Contrast:
    return Contrast(float(size), float(resampled.std(ddof=1)), len(resampled) - 1)


def _worst(gaps: list[Contrast], small: float) -> int | None:
    """Find the clearest gap that is neither small nor luck, allowing for how many were tried."""
    risk = _RISK / max(1, sum(not np.isnan(gap.standard_error) for gap in gaps))
    clear = [
        at for at, gap in enumerate(gaps) if abs(gap.size) > small > 0 and gap.interval(risk).sign
    ]
    return min(clear, key=lambda at: gaps[at].standard_error / abs(gaps[at].size), default=None)


def _miss(history: History, parts: tuple[Moves, Moves], gaps: Array, refits: Array) -> Miss | None:
    actions = history.payoff.actions
    sources = (len(actions) * part.state.astype(np.intp) + part.action for part in parts)
    seen = [np.bincount(source, minlength=len(gaps)) for source in sources]
    common = np.flatnonzero(np.minimum(*seen) >= ENOUGH_MOVES)
    tried = [_bootstrapped(gaps[source], refits[:, source]) for source in common]
    if (at := _worst(tried, _SMALL_MOVE * np.ptp(history.payoff.rewards))) is None:
        return None
    state, action = divmod(int(common[at]), len(actions))
    return Miss(history.states[state], actions[action], tried[at].interval())


def surprises_under(history: History, types: int, rng: np.random.Generator) -> Array:
    """Give each move's reward, less what a model with spare types expected just before it.

    A person's past also hints at their type. The spare types keep that from passing as memory.
    """
    counts, person = Counts.of(history), np.unique(history.moves.person, return_inverse=True)[1]
    moves = replace(history.moves, person=person)
    stats = fit_types(counts, types + _SPARE_TYPES, rng).stats
    prior = np.tile(counts.m_step(stats)[:, 0], (counts.people, 1))
    chances = _chances(counts, stats, moves, prior)[0]
    rates = filled_in(counts.types(stats), history.payoff)
    return _surprises(moves, chances, rates, history.payoff.rewards[0])


def _memory(
    history: History, moves: Moves, types: int, rng: np.random.Generator
) -> LagEffect | None:
    """Test if the state before last matters. Moves are compared within a period, to allow drift."""
    pay, names, actions = history.payoff.rewards[0], history.states, len(history.payoff.actions)
    surprises = surprises_under(replace(history, moves=moves), types, rng)
    follows = 1 + np.flatnonzero((np.diff(moves.person) == 0) & (np.diff(moves.period) == 1))
    pairs, tried = [], []
    for state, name in enumerate(names):
        at = follows[moves.state[follows] == state]
        before, cell = moves.state[at - 1], actions * moves.period[at] + moves.action[at]
        for source in np.flatnonzero(np.bincount(before) >= ENOUGH_MOVES):
            if (before != source).sum() >= ENOUGH_MOVES:
                pairs.append((name, names[source]))
                tried.append(contrast(surprises[at], before == source, cell, moves.person[at]))
    worst = _worst(tried, _SMALL_MOVE * np.ptp(pay))
    return None if worst is None else LagEffect(*pairs[worst], tried[worst].interval())
