"""Who can fairly be compared with whom, and whether the visits were drawn or chosen.

Under a lottery, nothing in a person's past predicts a visit, given the state and the period. Three
things are tested: the share of earlier periods with a visit, the mean earlier state, and the state
before. Each score, Σ visit × (x − the stratum's mean x), is set against its variance over all the
ways to deal each stratum's visits, which needs no large number of people.

With several kinds of intervention, the same tests ask whether the past predicts the kind, among
those who got one.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.special import ndtr

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.effects.contrast import stratum_means
from rmab.effects.control import in_control
from rmab.effects.options import Design
from rmab.model.fitted import Evidence
from rmab.records.history import History, Moves

Sign = Literal["earlier visits", "earlier states", "last state"]

_CHOSEN = 0.05  # the chance of calling a true lottery chosen
_SURPRISING = 0.002  # the same, where the user says that there was one
_SAME_GROUP = 0.8  # how much likelier later visits are after a first one, in a trial of people


@dataclass(frozen=True)
class Assessment:
    """Arrays are by move of `history`."""

    verdict: Evidence
    history: History  # with only the moves that may be compared, or fitted
    records: History  # with all of them
    kind: Array  # the action drawn, or that of a trial's group; it may still have been missed
    state: Array  # when the pick was made: at the start, in a trial of whole people
    stratum: Array  # those who had the same chance of being picked
    whole_people: bool
    rest: int  # as given, or longer if the draws show it
    signs: tuple[Sign, ...] | None  # what predicts a pick; None if the records are too short
    drawn: bool  # the user says that there were lots
    kind_signs: tuple[Sign, ...] = ()  # what predicts the kind, among the picked
    mixed_groups: bool = False  # a trial's people did not keep to one kind
    action: int = 1  # the kind that a visit stands for, after `of_kind`

    @property
    def picked(self) -> Array:
        return self.kind > 0

    def of_kind(self, action: int) -> "Assessment":
        """Those picked for this kind and those picked for nothing, as if it were the only one."""
        if not self.history.payoff.several:
            return self
        among = (self.kind == 0) | (self.kind == action)
        compared = self.history.only(among)
        return replace(
            self,
            history=_with_visits(compared, compared.moves.action > 0),
            records=_with_visits(self.records, self.records.moves.action == action),
            kind=self.kind[among],
            state=self.state[among],
            stratum=self.stratum[among],
            action=action,
        )

    @property
    def marked(self) -> bool:
        return self.records.circumstances.by_lot is not None


def _with_visits(history: History, visited: Array) -> History:
    return replace(history, moves=replace(history.moves, action=visited.astype(np.int8)))


def assess(history: History, design: Design | None = None) -> Assessment:
    design = design or Design()
    moves, known = history.moves, history.circumstances
    randomised, rest = design.randomised, design.rest
    if randomised and known.by_lot is not None:
        raise InputError(
            "says that every visit was drawn by lot, but a column marks only some. Give one of "
            "the two.",
            "randomised",
        )
    by_lot = randomised or known.by_lot is not None
    picked = moves.action > 0 if known.by_lot is None else known.by_lot
    kept = ~known.set_aside if by_lot else np.ones(len(picked), dtype=bool)
    control = in_control(history.people.ids, design.control_share * by_lot, design.seed)
    draw = 2 * moves.period.astype(np.intp) + control[moves.person]
    if known.by_lot is not None:
        kept &= picked | (moves.action == 0)
        kept &= np.isin(draw, draw[kept & picked])
    state, trial = moves.state, _trial(moves, kept) if randomised else None
    kind = moves.action * picked
    if trial:
        kind, state, kept = trial
        picked = kind > 0
    stratum = draw * len(history.states) + state
    if by_lot and not trial:
        rest = max(rest, _rest_kept(known.since_visit[kept], picked[kept], stratum[kept]))
    kept &= known.since_visit > (0 if trial else rest)
    if known.by_lot is not None:
        _require_draw(picked[kept], moves.action[kept])
    signs, kind_signs = (None, ()) if trial else _signs(moves, kept, picked, stratum, by_lot)
    kind, given = _with_missed(kind[kept], picked[kept], stratum[kept], design), moves.action[kept]
    made = (kind > 0) & (given > 0)
    mixed = bool((kind != given)[made].sum() > (1 - _SAME_GROUP) * made.sum())
    verdict: Evidence = "by lot" if by_lot else "chosen" if signs else "looks random"
    return Assessment(
        "chosen" if kind_signs or mixed else verdict,
        history.only(kept),
        history,
        kind,
        state[kept],
        stratum[kept],
        whole_people=bool(trial),
        rest=rest,
        signs=signs,
        drawn=by_lot,
        kind_signs=kind_signs,
        mixed_groups=mixed,
    )


def _with_missed(kind: Array, picked: Array, stratum: Array, design: Design) -> Array:
    """A missed draw has no kind on record. It takes that of a made one of its stratum, by lot."""
    missed, made = np.flatnonzero(picked & (kind == 0)), np.flatnonzero(kind)
    if not len(missed):
        return kind
    made = made[stratum[made].argsort(kind="stable")]
    low = stratum[made].searchsorted(stratum[missed])
    high = stratum[made].searchsorted(stratum[missed], side="right")
    low, high = np.where(low < high, low, 0), np.where(low < high, high, len(made))
    filled = kind.copy()
    filled[missed] = kind[made[np.random.default_rng(design.seed).integers(low, high)]]
    return filled


def _require_draw(picked: Array, action: Array) -> None:
    if not (picked & (action > 0)).any():
        raise InputError(
            "No visit marked as drawn by lot has a known next state, outside rest and the "
            "priority group. Mark each with yes in the row of its visit, and add the next period.",
            "lottery",
        )
    if picked.all():
        raise InputError(
            "Everyone in the draws is marked, so nobody is left to compare with. Mark only those "
            "who were drawn for a visit.",
            "lottery",
        )


def _firsts(person: Array) -> Array:
    """For each move, the place of its person's first."""
    return np.maximum.accumulate(np.arange(len(person)) * (np.diff(person, prepend=-1) != 0))


def _trial(moves: Moves, kept: Array) -> tuple[Array, Array, Array] | None:
    """If people keep their first lot: its result, their state then, and the moves from then on."""
    kept = kept & np.isin(moves.period, moves.period[kept & (moves.action > 0)])
    at = np.flatnonzero(kept)
    first = np.arange(len(kept))
    first[at] = at[_firsts(moves.person[at])]
    picked, later = moves.action[first] > 0, first < np.arange(len(kept))
    visited, others = moves.action[later & picked] > 0, moves.action[later & ~picked] > 0
    if len(visited) and len(others) and visited.mean() - others.mean() >= _SAME_GROUP:
        return moves.action[first], moves.state[first], kept
    return None


def _rest_kept(since_visit: Array, picked: Array, stratum: Array) -> int:
    """A rest that the user left out: nobody was drawn so soon after a visit, though many could."""
    gaps = since_visit[picked]
    longest = int(gaps.min()) - 1 if len(gaps) else 0
    chances = stratum_means(picked, stratum)[since_visit <= longest]
    if chances.sum() < -np.log(_SURPRISING):
        return 0
    return int(since_visit[since_visit <= longest].max())


def _signs(
    moves: Moves, kept: Array, picked: Array, stratum: Array, by_lot: bool
) -> tuple[tuple[Sign, ...] | None, tuple[Sign, ...]]:
    """What predicts a pick, and what predicts its kind. All the tests share one risk."""
    visited = moves.action > 0
    made = kept & picked & visited
    kinds = np.flatnonzero(np.bincount(moves.action[made]))
    of_pick = _p_values(moves, kept, picked, stratum, visited)
    of_kind = [
        _p_values(moves, made, moves.action == kind, stratum, moves.action == kind)
        for kind in (kinds if len(kinds) > 1 else ())
    ]
    level = (_SURPRISING if by_lot else _CHOSEN) / max(1, sum(map(len, (of_pick, *of_kind))))

    def found(*tested: dict[Sign, float]) -> tuple[Sign, ...]:
        return tuple(dict.fromkeys(s for each in tested for s, p in each.items() if p < level))

    return found(of_pick) if of_pick else None, found(*of_kind)


def _p_values(
    moves: Moves, kept: Array, picked: Array, stratum: Array, visited: Array
) -> dict[Sign, float]:
    """Empty if no stratum has both sides, after a person's first move."""
    first = _firsts(moves.person)
    at = np.flatnonzero(kept & (first < np.arange(len(first))))
    first, picked, stratum = first[at], picked[at], stratum[at]
    chance, size = stratum_means(picked, stratum), np.bincount(stratum)[stratum]
    spread = chance * (1 - chance) * size / np.maximum(size - 1, 1)
    if not spread.any():
        return {}

    def mean_before(values: Array) -> Array:
        sums = np.cumsum(values, dtype=np.int64) - values
        return np.asarray((sums[at] - sums[first]) / (at - first))

    def p_value(values: Array) -> float:
        centred = values - stratum_means(values, stratum)
        variance = float(spread @ centred**2)
        return float(2 * ndtr(-abs(centred[picked].sum()) / np.sqrt(variance + 1e-9)))

    return {
        "earlier visits": p_value(mean_before(visited)),
        "earlier states": p_value(mean_before(moves.state)),
        "last state": p_value(moves.state[at - 1]),
    }
