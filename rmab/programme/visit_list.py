"""This week's visit list: the programme's rules, applied to what a visit is worth to each."""

import zlib
from dataclasses import dataclass
from functools import partial

import numpy as np
from pydantic import Field

from rmab.errors import InputError
from rmab.model.arrays import Array
from rmab.model.fields import Checked, Heads, Probability, Seed, Steps, Whole
from rmab.model.limits import MAX_STEPS
from rmab.programme.control import in_control
from rmab.programme.outlook import Learner, Outlook, compared_states, is_ahead
from rmab.records.history import History
from rmab.simulation.allocation import Rules, Standing, allocate
from rmab.simulation.streams import Stream, generator

NO_GAIN_SHARE = 0.05  # of the gap between the best and the worst reward


class ListOptions(Checked):
    budget: Heads
    policy: Learner = "pooled"
    rest: Steps = 0  # periods after a visit
    absence: Whole = Field(1, ge=1, le=MAX_STEPS)  # no row for this many periods means having left
    random_share: Probability = 0.0
    control_share: Probability = Field(0.0, lt=1)  # of the people: the lot group
    seed: Seed = 0


@dataclass(frozen=True)
class VisitList:
    """Arrays are by person, except `chosen` and `compared`."""

    history: History
    options: ListOptions
    chosen: Array  # people, best first
    scores: Array
    present: Array
    eligible: Array
    by_lot: Array
    control: Array  # in the lot group
    compared: Array  # by state: seen both with and without a visit
    ahead: bool  # the list is for the period after the latest
    outlook: Outlook

    @property
    def gain_if_fresh(self) -> float:
        """How much more the ranked visits would be worth with fresh states, as a share."""
        free = self.eligible & ~self.history.people.priority & ~self.control
        ranked = self.chosen[(free & ~self.by_lot)[self.chosen]]
        worth = self.scores[ranked].sum()
        if self.useless[ranked].all() or worth <= 0:
            return 0.0
        return float(self.outlook.worth_if_fresh(free, len(ranked)) / worth - 1)

    @property
    def useless(self) -> Array:
        return np.asarray(self.scores <= NO_GAIN_SHARE * np.ptp(self.history.payoff.rewards))


def visit_list(history: History, outlook: Outlook, options: ListOptions) -> VisitList:
    people = history.people
    ahead = is_ahead(history)
    present = people.present(options.absence)
    if (priority := int((present & people.priority).sum())) > options.budget:
        raise InputError(
            f"The priority group has {priority:,} people, more than the budget of "
            f"{options.budget:,}. Raise the budget, or mark fewer people.",
            "budget",
        )
    # Each period has its own draws, or one seed would give the lots to the same people every time.
    period = zlib.crc32((history.following if ahead else history.latest).encode())
    scores, rng = outlook.scores, generator(options.seed, period, Stream.PICKS)
    control = in_control(people.ids, options.control_share, options.seed)
    groups = np.stack([~control, control])
    standing = Standing(present & groups, people.priority[None], people.since_visit[None] + ahead)
    rules = Rules(
        _budgets(standing, options, rng), options.rest, np.array([options.random_share, 1])
    )
    made = allocate(np.broadcast_to(scores, groups.shape), rules, standing, rng)
    by_lot, eligible = made.by_lot.max(axis=0), standing.eligible(options.rest).max(axis=0)
    # Shuffled, so that ties are not in order of id.
    chosen = rng.permutation(np.flatnonzero(made.actions.any(axis=0)))
    chosen = chosen[np.lexsort((-scores[chosen], ~people.priority[chosen], by_lot[chosen]))]
    compared = compared_states(history)
    return VisitList(
        history,
        options,
        chosen,
        scores,
        present,
        eligible,
        by_lot,
        control,
        compared,
        ahead,
        outlook,
    )


def _budgets(groups: Standing, options: ListOptions, rng: np.random.Generator) -> Array:
    """For the list group and the lot group: their priority people, and the rest by their sizes.

    What one group cannot use goes to the other.
    """
    first = (groups.present & groups.priority).sum(axis=1)
    sizes = groups.present.sum(axis=1) - first
    room = groups.eligible(options.rest).sum(axis=1) - first
    free = min(options.budget - first.sum(), room.sum())
    # Rounded by lot, or a small budget would never reach the lot group.
    fair = int(free * sizes[1] / max(1, sizes.sum()) + rng.random())
    lots = np.clip(fair, free - room[0], room[1])
    return np.asarray(first + np.array([free - lots, lots]))


def track_records(history: History) -> tuple[Array, Array, Array]:
    """Each person's moves on record, visits in their present state, and rises after those."""
    moves, people, pay = history.moves, history.people, history.payoff.rewards[0]
    visited = np.flatnonzero(moves.action == 1)
    alike = visited[moves.state[visited] == people.state[moves.person[visited]]]
    rose = alike[pay[moves.next_state[alike]] > pay[moves.state[alike]]]
    count = partial(np.bincount, minlength=len(people.ids))
    return count(moves.person), count(moves.person[alike]), count(moves.person[rose])
