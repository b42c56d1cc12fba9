"""A programme's records, checked: the moves that were seen, and where each person stands now."""

from dataclasses import dataclass, field, replace

from rmab.common.arrays import Array
from rmab.common.errors import Notes
from rmab.model.domain import Payoff, Words
from rmab.records.events import Events, Moves
from rmab.records.ledger import Ledger
from rmab.records.options import Direction
from rmab.records.panel.details import Detail
from rmab.records.panel.overview import Overview, Story
from rmab.records.time.periods import NamedPeriods, Periods

RECENT_PERIODS = 8  # whose visits are kept for each person


@dataclass(frozen=True)
class Circumstances:
    """For each of the moves: what was known when its visit was decided."""

    since_visit: Array  # 1 if visited in the period before
    set_aside: Array  # in the priority group, or marked as having left
    by_lot: Array | None  # None without a column that marks the lots
    eligible: Array  # could have been drawn
    listed: Array  # marked as listed or as drawn, whether or not the visit took place

    def only(self, kept: Array) -> "Circumstances":
        columns = {name: each[kept] for name, each in vars(self).items() if each is not None}
        return replace(self, **columns)


@dataclass(frozen=True)
class People:
    """Where each person stands, sorted by id. Periods count back from the latest, which is 0."""

    ids: Array
    state: Array  # the last known; -1 if none
    state_age: Array
    since_visit: Array
    priority: Array
    left: Array  # marked as having left
    absent: Array  # not so marked, but taken to have left for lack of rows
    ineligible: Array  # the column of who could be visited rules out the next visit
    ends: Array  # their last period, counted from the first; UNDATED if nothing says
    out_of_time: Array  # they leave before the next visit could help
    visits_since: Array  # [person, j]: the action decided j periods before the latest

    @property
    def present(self) -> Array:
        """Mask those who are still in the programme."""
        return ~(self.left | self.absent)

    @property
    def listable(self) -> Array:
        """Mask those who are in the programme and can be visited next."""
        return ~(self.left | self.absent | self.ineligible | self.out_of_time)


@dataclass(frozen=True)
class History:
    ledger: Ledger  # what the rest was derived from
    payoff: Payoff
    words: Words
    latest: str
    following: str
    moves: Moves
    events: Events
    people: People
    usual_visits: int  # in a period, in units of cost
    usual_budget: int  # the same, with the listed visits that did not take place
    notes: Notes
    periods: Periods | NamedPeriods
    circumstances: Circumstances
    every_start: tuple[Moves, Circumstances] | None  # with the unfinished moves, if there are any
    exits: Array  # [state, 2]: the periods for which people stayed after it, and how many left
    visit_first: bool  # the latest state is fresh, and its action is still to be decided
    on_contact: bool  # a state is seen only at a visit, so few moves are on record
    filler: str | None  # the value of a period with no row, if it has one
    absence: int | None  # the periods with no row after which someone has left; None for never
    absence_judged: bool  # that limit comes from how often people came back
    marks_listings: bool  # it is known who was on the list, and not only who was drawn
    overview: Overview
    span: int  # periods, from the first to the latest
    untried: tuple[str, ...]  # kinds that have a cost, but that nobody has had
    account: str = ""  # of the rows used and skipped
    story: Story | None = None
    details: dict[str, Detail] = field(default_factory=dict)  # by column

    @property
    def states(self) -> tuple[str, ...]:
        return self.ledger.coding.states

    @property
    def state_column(self) -> str:
        return self.ledger.coding.column

    @property
    def better(self) -> Direction | None:
        return self.ledger.coding.better

    def only(self, kept: Array) -> "History":
        """A copy with only the chosen moves."""
        moves, circumstances = self.moves.only(kept), self.circumstances.only(kept)
        return replace(self, moves=moves, circumstances=circumstances, every_start=None)

    @property
    def visits_before_lots(self) -> int:
        """Count the visits before the first list, if lots are marked only from that list on."""
        lots, earlier = self.circumstances.by_lot, self.moves.period < (self.events.first_list or 0)
        if lots is None or lots[earlier].any():
            return 0
        return int((self.moves.action[earlier] > 0).sum())

    def unmarked_before(self, period: int) -> "History":
        """Keep the moves before a period, as if no lots were marked."""

        def earlier(moves: Moves, known: Circumstances) -> tuple[Moves, Circumstances]:
            kept = moves.period < period
            return moves.only(kept), replace(known.only(kept), by_lot=None)

        moves, known = earlier(self.moves, self.circumstances)
        every_start = self.every_start and earlier(*self.every_start)
        return replace(self, moves=moves, circumstances=known, every_start=every_start)

    def with_unfinished(self) -> "History":
        """Add the moves that lack their next reading, as a visit may be why they do."""
        moves, circumstances = self.every_start or (self.moves, self.circumstances)
        return replace(self, moves=moves, circumstances=circumstances)

    def finished_only(self) -> "History":
        finished = self.moves.next_state >= 0
        return self if finished.all() else self.only(finished)

    def eligible_only(self) -> "History":
        """Drop the moves in which a visit was not possible, as they say nothing of its effect."""
        eligible = self.circumstances.eligible
        return self if eligible.all() else self.only(eligible)
