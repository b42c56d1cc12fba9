"""From tidy records to a History: who has left, the moves, and where each person stands."""

import numpy as np

from rmab.common.errors import InputError, Notes
from rmab.common.phrases import listed
from rmab.model.domain import PASSIVE, Payoff, Words
from rmab.records import checks
from rmab.records.history import History
from rmab.records.ledger import Ledger
from rmab.records.options import RecordOptions
from rmab.records.panel import contacts, kinds
from rmab.records.panel.absence import count_exits, find_absence
from rmab.records.panel.moves import circumstances_of, events_of, moves_of, people_of
from rmab.records.panel.overview import overview
from rmab.records.panel.panel import Panel
from rmab.records.panel.stays import last_periods
from rmab.records.panel.visits import Visits, timing_note
from rmab.records.time.periods import NamedPeriods, Periods


def derive(ledger: Ledger, periods: Periods | NamedPeriods, options: RecordOptions) -> History:
    """Build a History. What only the file's own rows can give, such as details, is left empty."""
    coding, slots, first, gone = ledger.coding, ledger.slots, ledger.priority, ledger.gone
    payoff, shift = payoff_of(options, coding.states), int(bool(options.visit_first))
    on_contact = contacts.is_on_contact(ledger, options, payoff)
    absence = find_absence(ledger, periods, options, on_contact)
    panel = Panel(slots, ledger.state, ledger.action, first.then | gone.then, ledger.eligible)
    if coding.filler is not None:
        panel = panel.filled(coding.filler, absence.last_period, ledger.visits)
    events = events_of(panel, ledger, absence, shift)
    starts, at, of_moves = moves_of(panel, events, shift)
    at_start = circumstances_of(starts, at, panel, ledger, shift)
    moves, known, every_start = starts, at_start, None
    if not (finished := starts.next_state >= 0).all():
        moves, known = starts.only(finished), at_start.only(finished)
        every_start = starts, at_start
    untried, of_kinds = kinds.untried(ledger.visits.kinds, options.costs or {})
    notes: Notes = [*ledger.notes, *of_kinds]
    ends, of_ends = last_periods(ledger, options, periods.unit, on_contact)
    people = people_of(ledger, panel, events.visits, absence.absent, ends, shift)
    usual_budget = _usual_spending(ledger.visits, payoff, len(events.missed.keys))
    if on_contact:
        events, unanswered = contacts.without_unanswered(events)
        notes += [*absence.notes, *unanswered, *contacts.stray_readings(ledger)]
    else:
        if (ledger.visits.period == slots.span - 1).any():
            notes.append(timing_note(options.visit_first, periods.last, periods.unit))
        notes += [
            *absence.notes,
            *of_moves,
            *checks.about_moves(moves, panel, coding.column, periods.unit),
            *checks.blank_endings(slots, ledger.state, gone.now, options, coding.column),
        ]
    return History(
        ledger=ledger,
        payoff=payoff,
        words=Words(step=periods.unit).under(payoff),
        latest=periods.last,
        following=periods.following,
        moves=moves,
        events=events,
        people=people,
        usual_visits=_usual_spending(ledger.visits, payoff),
        usual_budget=usual_budget,
        notes=sorted(dict.fromkeys(notes + of_ends), key=lambda note: not note.warning),
        periods=periods,
        circumstances=known,
        every_start=every_start,
        exits=count_exits(panel.slots, panel.state, gone, absence, len(coding.states)),
        visit_first=bool(shift),
        on_contact=on_contact,
        filler=None if coding.filler is None else options.no_row,
        absence=absence.limit,
        absence_judged=absence.judged,
        marks_listings=bool(options.listed) or on_contact,
        overview=overview(panel, slots, periods, ledger.visits, [first.now, gone.now]),
        span=slots.span,
        untried=untried,
    )


def payoff_of(options: RecordOptions, states: tuple[str, ...]) -> Payoff:
    rewards = options.rewards or tuple(range(len(states)))
    if len(rewards) != len(states):
        raise InputError(
            f"There are {len(rewards)} rewards for the {len(states)} states ({listed(states)}). "
            "Give one for each.",
            "rewards",
        )
    if options.better and rewards[0] > rewards[-1]:
        raise InputError(
            f"The rewards fall, but the states run from worst to best: {listed(states)}. Give the "
            "rewards in that order.",
            "rewards",
        )
    if not options.costs:
        return Payoff(np.array([rewards, rewards], dtype=float), "next")
    actions, costs = (PASSIVE, *options.costs), (0, *options.costs.values())
    return Payoff(np.array([rewards] * len(actions), dtype=float), "next", actions, costs)


def _usual_spending(visits: Visits, payoff: Payoff, missed: int = 0) -> int:
    """The mean cost of a period that had any visit. A missed one costs as the average one."""
    spent = np.bincount(visits.period.clip(-1) + 1, np.array(payoff.costs)[visits.kinds])[1:]
    total = int(spent.sum()) * (1 + missed / max(1, len(visits.keys)))
    return round(total / max(1, int(np.count_nonzero(spent))))
