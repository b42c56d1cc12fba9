"""Who can fairly be compared with whom, and whether the visits were drawn or chosen."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.common.intervals import Estimate
from rmab.effects.baseline import baselines, firsts
from rmab.effects.contrast import Draws
from rmab.effects.control import in_control
from rmab.effects.lags import shift_in_readings
from rmab.effects.options import Design
from rmab.effects.signs import Sign, is_set_apart, p_value, rest_kept, signs_of_choice
from rmab.model.fitted import Evidence
from rmab.records.events import Moves
from rmab.records.history import RECENT_PERIODS, History
from rmab.records.panel.visits import NEVER

_UNEVEN = 0.01  # the chance of doubting a trial's true baseline
_SAME_GROUP = 0.8  # how much likelier later visits are after a first one, in a trial of people


@dataclass(frozen=True)
class Assessment:
    """Which moves may be compared, and on what evidence. Arrays are by move of `history`."""

    verdict: Evidence
    history: History  # with only the moves that may be compared, unfinished ones included
    records: History  # with all the finished moves
    kind: Array  # the action drawn, or that of a trial's group; it may still have been missed
    state: Array  # when the pick was made; in a trial, the baseline, or len(states) without one
    stratum: Array  # those who had the same chance of being picked
    whole_people: bool
    rest: int  # as given, or longer if the draws show it
    signs: tuple[Sign, ...] | None  # what predicts a pick; None if the records are too short
    drawn: bool  # the user says that there were lots
    set_apart: bool  # the priority group and leavers are left out, though there were no lots
    any_visits: bool  # of any kind, with a known next state
    kind_signs: tuple[Sign, ...] = ()  # what predicts the kind, among the picked
    mixed_groups: bool = False  # a trial's people did not keep to one kind
    uneven_start: bool = False  # a trial's groups differ in their first state
    readings_shift: Estimate | None = None  # what a pick clearly adds to the chance of a reading
    action: int = 1  # the kind that a visit stands for, after `of_kind`

    @property
    def picked(self) -> Array:
        return self.kind > 0

    @property
    def is_fair(self) -> bool:
        """Whether a difference between the picked and the rest may be called an effect."""
        return self.verdict not in ("chosen", "incomplete")

    @property
    def draws(self) -> Draws:
        """The comparison, with an effect counted for each visit that was made."""
        moves = self.history.moves
        made = moves.action > 0
        return Draws(moves.person, moves.period, self.stratum, self.picked, made, self.whole_people)

    def of_kind(self, action: int) -> "Assessment":
        """Keep those picked for this kind or for nothing, as if it were the only kind."""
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
    def no_baseline(self) -> Array:
        return np.asarray(self.state == len(self.history.states))

    @property
    def marked(self) -> bool:
        return self.records.circumstances.by_lot is not None


def _with_visits(history: History, visited: Array) -> History:
    return replace(history, moves=replace(history.moves, action=visited.astype(np.int8)))


def assess(records: History, design: Design | None = None) -> Assessment:
    if records.on_contact:
        return _nobody_to_compare(records)
    found = _assess_picks(records, design or Design())
    if not (found.is_fair and records.every_start):
        return found
    shift = shift_in_readings(found.draws.as_intended(), records.events)
    return replace(found, verdict="incomplete", readings_shift=shift) if shift else found


def _nobody_to_compare(records: History) -> Assessment:
    """Where only a visit shows the state, the unvisited have none, even after a fair draw."""
    none = np.zeros(0, np.intp)
    return Assessment(
        "incomplete",
        records.only(none),
        records,
        kind=none,
        state=none,
        stratum=none,
        whole_people=False,
        rest=0,
        signs=None,
        drawn=False,
        set_apart=False,
        any_visits=bool(len(records.events.visits.keys)),
    )


def _assess_picks(records: History, design: Design) -> Assessment:
    history = records.with_unfinished()
    moves, known = history.moves, history.circumstances
    randomised, rest = design.randomised, design.rest
    if randomised and known.by_lot is not None:
        raise InputError(
            "says that every visit was drawn by lot, but a column marks only some. Give one of "
            "the two.",
            "randomised",
        )
    by_lot = randomised or known.by_lot is not None
    tried = (moves.action > 0) | known.listed
    picked = tried if known.by_lot is None else known.by_lot
    kept = known.eligible & ~known.set_aside if by_lot else known.eligible.copy()
    control = in_control(history.people.ids, design.control_share * by_lot, design.seed)
    draw = 2 * moves.period.astype(np.intp) + control[moves.person]
    chance = history.events.chance_in(moves.person, moves.period)
    remembered = ~np.isnan(chance)
    if known.by_lot is not None:
        # A remembered draw says who was in it. Elsewhere, anyone else who was listed was not.
        kept &= np.where(remembered, chance > 0, picked | ~tried)
        kept &= np.isin(draw, draw[kept & picked])
    # Where the visit is on the next row, an unfinished move may not show its trial's group.
    grouped = kept & ((moves.next_state >= 0) | (not history.visit_first))
    trial = _trial(history, grouped) if randomised else None
    kind, state, kept, uneven = trial or (moves.action * picked, moves.state, kept, False)
    if trial:
        picked = kind > 0
    stratum = draw * (len(history.states) + 1) + state
    if remembered.any():
        stratum = _split_by(stratum, chance)
    if by_lot and not trial:
        at = kept & ~remembered
        rest = max(rest, rest_kept(known.since_visit[at], picked[at], stratum[at]))
    kept &= remembered | (known.since_visit > (0 if trial else rest))
    if set_apart := is_set_apart(known.set_aside[kept], picked[kept], stratum[kept]):
        kept &= ~known.set_aside
    if known.by_lot is not None:
        finished = kept & (moves.next_state >= 0)
        _require_draw(picked[finished], moves.action[finished])
    signs, kind_signs = (
        (None, ()) if trial else signs_of_choice(moves, kept, picked, stratum, by_lot)
    )
    kind, given = _with_missed(kind[kept], picked[kept], stratum[kept], design), moves.action[kept]
    made = (kind > 0) & (given > 0)
    mixed = bool((kind != given)[made].sum() > (1 - _SAME_GROUP) * made.sum())
    verdict: Evidence = "by lot" if by_lot else "chosen" if signs else "looks random"
    return Assessment(
        "chosen" if kind_signs or mixed else verdict,
        history.only(kept),
        records,
        kind,
        state[kept],
        stratum[kept],
        whole_people=bool(trial),
        rest=rest,
        signs=signs,
        drawn=by_lot,
        set_apart=set_apart,
        any_visits=bool(records.moves.action.any()),
        kind_signs=kind_signs,
        mixed_groups=mixed,
        uneven_start=uneven,
    )


def _split_by(stratum: Array, chance: Array) -> Array:
    """Split the strata by people's chances of being drawn, which workers' limits make unequal."""
    level, levels = pd.factorize(chance, use_na_sentinel=False)
    return np.asarray(pd.factorize(stratum * len(levels) + level)[0])


def _with_missed(kind: Array, picked: Array, stratum: Array, design: Design) -> Array:
    """Give each missed draw, whose kind is not on record, that of a made one in its stratum."""
    missed, made = np.flatnonzero(picked & (kind == 0)), np.flatnonzero(kind)
    if not (len(missed) and len(made)):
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


def _trial(history: History, kept: Array) -> tuple[Array, Array, Array, bool] | None:
    """Find a trial of whole people, who keep their first lot.

    Returns each move's group and baseline, the moves from the first lot on, and whether the groups'
    first states were too uneven to be a baseline.
    """
    moves, unknown = history.moves, len(history.states)
    kept = kept & np.isin(moves.period, moves.period[kept & (moves.action > 0)])
    moves, since_visit = moves.only(kept), history.circumstances.since_visit[kept]
    first, visited = firsts(moves.person), moves.action > 0
    later = first < np.arange(len(first))
    among, treated = later, visited[first]
    if not later.any():  # only a visit just before or after a person's one move shows their group
        among, treated = ~later, (since_visit == 1) | _visited_next(history, moves)
    again, others = visited[among & treated], visited[among & ~treated]
    if not (len(again) and len(others) and again.mean() - others.mean() >= _SAME_GROUP):
        return None
    began = baselines(moves, since_visit < -NEVER, unknown)
    at = ~later & (began < unknown)
    uneven = p_value(began[at], visited[at], moves.period[at]) < _UNEVEN
    group, state = np.zeros_like(history.moves.action), np.zeros_like(history.moves.state)
    group[kept], state[kept] = moves.action[first], unknown if uneven else began
    return group, state, kept, uneven


def _visited_next(history: History, moves: Moves) -> Array:
    """Mask the moves that end in a period with a visit, of those that end lately."""
    recent, age = history.people.visits_since, history.span - 2 - moves.period
    lately = age < RECENT_PERIODS
    return np.asarray(lately & (recent[moves.person, np.where(lately, age, 0)] > 0))
