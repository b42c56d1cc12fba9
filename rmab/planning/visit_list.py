"""This week's visit list: the programme's rules, applied to what a visit is worth to each."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.common.phrases import counted, listed, quoted
from rmab.effects.control import NO_GROUPS_ON_CONTACT
from rmab.effects.effect import little_gain
from rmab.effects.evidence import assess
from rmab.effects.options import Design
from rmab.planning.options import ListOptions
from rmab.planning.picking import Picks, list_draws, pick
from rmab.planning.roster import Roster
from rmab.planning.valuation import Valuation
from rmab.records.history import History

_MOVES_TO_ASSESS = 100_000  # more would only slow the list


@dataclass(frozen=True)
class VisitList:
    """A list, and what it was made from. Arrays are by person, except `chosen`."""

    history: History
    options: ListOptions
    valuation: Valuation
    roster: Roster
    picks: Picks
    chosen: Array  # people, best first
    scores: Array  # the worth of what each gets, or would get if it were the first intervention

    @property
    def present(self) -> Array:
        return self.history.people.listable

    @property
    def costs(self) -> Array:
        return np.take(self.history.payoff.costs, self.picks.actions)

    @property
    def useless(self) -> Array:
        """Mask those who are expected to gain little. A rule of thumb expects nothing."""
        little = self.scores <= little_gain(self.history.payoff)
        return np.asarray(little & ~self.picks.retried & (not self.valuation.is_rule))

    @property
    def gain_if_fresh(self) -> float:
        """How much more the ranked visits would be worth with fresh states, as a share."""
        free = self.picks.eligible & ~self.history.people.priority & ~self.picks.control
        ranked = self.costs * (free & ~self.picks.by_lot)
        if self.useless[ranked > 0].all():
            return 0.0
        return self.valuation.gain_if_fresh(free, self.history.payoff.costs, int(ranked.sum()))

    @property
    def visits_were_chosen(self) -> bool:
        """Whether people's pasts predict their visits, among those who could be visited."""
        moves = self.history.moves
        stride = 1 + len(moves.person) // _MOVES_TO_ASSESS
        sampled = np.arange(len(self.history.people.ids)) % stride == 0
        sample = self.history.only(np.flatnonzero(sampled[moves.person]))
        if not len(sample.moves.person):
            return False
        unmarked = replace(sample, circumstances=replace(sample.circumstances, by_lot=None))
        return assess(unmarked, Design(rest=self.options.rest)).verdict == "chosen"

    @cached_property
    def unfloored(self) -> Array:
        """The actions, were there no floors and no lots."""
        return self._by_merit(fair_share=0.0)

    @property
    def for_floor(self) -> Array:
        """Mask those who are listed only so that their group gets its floor."""
        groups, floors = self.roster.groups, self.picks.floors
        if not (groups and floors):
            return np.zeros(len(self.scores), dtype=bool)
        lifted = groups.sums(np.take(self.history.payoff.costs, self.unfloored)) < floors.possible
        return np.asarray(lifted[groups.part] & (self.unfloored == 0) & (self.picks.actions > 0))

    @property
    def floor_cost(self) -> float | None:
        return self._loss(self.unfloored)

    @property
    def capacity_cost(self) -> float | None:
        """The share of the list's worth that is lost by not pooling the workers' budgets."""
        return self._loss(self._by_merit(per_worker=None))

    def _loss(self, freer: Array) -> float | None:
        """The share of its worth that a freer list would lose, if it has any worth to speak of."""
        best, kept = (
            (_scores(self.valuation, actions) * (actions > 0)).clip(0)
            for actions in (freer, self._ruled)
        )
        if self.valuation.is_rule or best.max() <= little_gain(self.history.payoff):
            return None
        return max(0.0, float(1 - kept.sum() / best.sum()))

    @cached_property
    def _ruled(self) -> Array:
        return self._by_merit()

    def _by_merit(self, **changes: Any) -> Array:
        """Pick again without lots, as their luck would hide what a rule costs."""
        options = replace(self.options, random_share=0, control_share=0, **changes)
        rng = list_draws(self.history, options.seed)
        return pick(self.history, self.valuation, options, self.roster, rng).actions


def visit_list(
    history: History, valuation: Valuation, options: ListOptions, roster: Roster | None = None
) -> VisitList:
    roster, priority = roster or Roster(), history.people.priority
    _require_places(history, options, roster)
    rng = list_draws(history, options.seed)
    picks = pick(history, valuation, options, roster, rng)
    _require_floors(picks, roster)
    scores = _scores(valuation, picks.actions)
    # Shuffled, so that ties are not in order of id.
    chosen = rng.permutation(np.flatnonzero(picks.actions))
    chosen = chosen[np.lexsort((-scores[chosen], ~priority[chosen], picks.by_lot[chosen]))]
    return VisitList(history, options, valuation, roster, picks, chosen, scores)


def _scores(valuation: Valuation, actions: Array) -> Array:
    return np.asarray(valuation.expected[(actions - 1).clip(0), np.arange(len(actions))])


def _require_places(history: History, options: ListOptions, roster: Roster) -> None:
    """Refuse rules that lack their column, or that leave no room for the priority group."""
    present, cheapest = history.people.listable, history.payoff.cheapest
    urgent, workers = present & history.people.priority, roster.workers
    each = f" at a cost of {cheapest:,} each" if history.payoff.priced else ""
    if options.control_share and history.on_contact:
        raise InputError(NO_GROUPS_ON_CONTACT, "control_share")
    if options.fair_share and not roster.groups:
        raise InputError("is needed for a fair share. Choose the column of groups.", "group")
    if options.per_worker:
        if not (workers and workers.staffed(present).any()):
            text = "is needed for a limit on each worker. Choose a column that names the workers."
            raise InputError(text, "worker")
        heads = workers.sums(urgent) * workers.staffed(present)
        if len(over := np.flatnonzero(cheapest * heads > options.per_worker)):
            names = listed([f"{quoted(workers.names[at])} has {heads[at]:,}" for at in over])
            raise InputError(
                f"A worker has more priority people{each} than the limit of "
                f"{options.per_worker:,} allows: {names}. Raise the limit, mark fewer people, or "
                "give some to another worker.",
                "per_worker",
            )
    if cheapest * (count := int(urgent.sum())) > options.budget:
        raise InputError(
            f"The priority group has {counted(count, 'person', 'people')}{each}, more than the "
            f"budget of {options.budget:,}. Raise the budget, or mark fewer people.",
            "budget",
        )


def _require_floors(picks: Picks, roster: Roster) -> None:
    floors, groups, workers = picks.floors, roster.groups, roster.workers
    if not (floors and groups and floors.unmet.any()):
        return
    short = listed([quoted(name) for name in groups.names[floors.unmet > 0]])
    cause = "the priority people in other groups take too much of the budget"
    fix = "raise the budget, or mark fewer people"
    if workers and not floors.crowded_out:
        theirs = workers.sums((floors.unmet > 0)[groups.part] & picks.eligible) > 0
        names = listed([quoted(name) for name in workers.names[theirs]])
        cause = f"the workers there ({names}) have too few places"
        fix = "raise the limit for each worker, or give some people to other workers"
    raise InputError(
        f"The floor cannot be met for {short}, as {cause}. Lower the fair share, {fix}.",
        "fair_share",
    )


def track_records(history: History, given: Array) -> tuple[Array, Array, Array]:
    """Count each person's moves, times given this action in their present state, and gains."""
    moves, people, pay = history.moves, history.people, history.payoff.rewards[0]
    visited = np.flatnonzero(moves.action > 0)
    whose = moves.person[visited]
    same = (moves.state[visited] == people.state[whose]) & (moves.action[visited] == given[whose])
    alike = visited[same]
    rose = alike[pay[moves.next_state[alike]] > pay[moves.state[alike]]]
    count = partial(np.bincount, minlength=len(people.ids))
    return count(moves.person), count(moves.person[alike]), count(moves.person[rose])
