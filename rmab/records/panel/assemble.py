"""From a table whose columns are settled to a History. Each step mends, asks, or passes."""

from dataclasses import replace

import numpy as np

from rmab.common.errors import InputError, Message
from rmab.common.phrases import counted, listed, quoted
from rmab.model.domain import PASSIVE, Payoff, Words
from rmab.model.limits import MAX_ARMS
from rmab.records import checks
from rmab.records.columns.conditions import Selection
from rmab.records.columns.detect import holder
from rmab.records.history import History
from rmab.records.options import Direction, RecordOptions, StateOptions
from rmab.records.panel import ids, membership, unused
from rmab.records.panel.absence import count_exits, read_absence
from rmab.records.panel.details import read_details
from rmab.records.panel.entries import Entries
from rmab.records.panel.moves import circumstances_of, events_of, moves_of, people_of
from rmab.records.panel.overview import overview, story
from rmab.records.panel.panel import Panel, no_row_meaning
from rmab.records.panel.rows import Rows, read_rows
from rmab.records.panel.states import States, no_state, read_states
from rmab.records.panel.visit_log import read_visits
from rmab.records.panel.visits import Visits
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table

MAX_PERIODS = 5_000
MAX_PERSON_PERIODS = 300_000_000
MAX_COUNTS = 250_000_000  # people × possible moves


def assemble(
    records: Selection, log: Selection | None, options: RecordOptions, time_guessed: bool
) -> History:
    """Build the History. `options` must name the columns. `log` is a separate table of visits."""
    table, log_table = records.table, log.table if log else None
    marks_visits = options.action and holder(options.action, table, log_table) is table
    rows = read_rows(records, options, table.column(options.action or "") if marks_visits else None)
    periods, entries = rows.periods, Entries(rows.ids, rows.periods, rows.usable)
    no_row, heads = no_row_meaning(options.no_row, rows.states), np.bincount(entries.period)
    if no_row != "value":
        checks.require_neighbours(heads, periods)
    checks.reject_strays(heads, periods, rows.times[0])

    taken = options.interpreted | set(records.filters)
    spare = [column for name, column in table.columns.items() if name not in taken]
    exits = membership.exit_states(table, options, rows.states)
    column = values.emptied(rows.states, exits)
    states, filler = _states(column, table, options, no_row == "value", spare, entries)
    payoff = _payoff(options, states.names)
    _require_size(len(entries.ids), int(np.count_nonzero(heads)), payoff)
    actions = read_visits(table, log, options, rows, entries)
    first = membership.read_priority(table, options, rows, entries)
    # For each row: 1 if its state is an exit, 0 for any other state, -1 for none.
    exited = np.select([exits, no_state(rows.states, options.order)], [1, -1], 0).astype(np.int8)
    exited = exited[rows.states.codes]
    gone = membership.read_leaving(table, options, rows, entries, exited)
    eligible, of_eligible = membership.read_eligible(table, options, entries, actions.of_entry)
    absence = read_absence(table, options, no_row == "gone", rows, entries, gone)

    panel = Panel(entries, states.of_entry, actions.of_entry, first.then | gone.then, eligible)
    if no_row == "value":
        panel = panel.filled(filler, absence.last_period, actions.visits)
    shift = int(bool(options.visit_first))
    events = events_of(panel, actions, absence, shift)
    starts, at, of_moves = moves_of(panel, events, shift)
    at_start = circumstances_of(starts, at, panel, actions, shift)
    moves, known, every_start = starts, at_start, None
    if not (finished := starts.next_state >= 0).all():
        moves, known, at = starts.only(finished), at_start.only(finished), at[finished]
        every_start = starts, at_start
    notes = [
        *(note for each in (table, log_table) if each for note in each.notes),
        *(note for stage in (rows, states, actions, first, gone, absence) for note in stage.notes),
        *ids.check_spellings(rows.ids),
        *of_eligible,
        *of_moves,
        *checks.about_moves(moves, panel, rows.states.name, periods.unit),
        *checks.blank_endings(entries, states.of_entry, gone.now, options, rows.states.name),
        *membership.check_undated(rows, entries),
        *unused.doubts(spare, options, time_guessed, rows, entries, actions.of_entry > 0),
        *unused.about_visits(spare, log, options),
    ]
    return History(
        states=states.names,
        state_column=rows.states.name,
        better=_direction(options, states, payoff),
        payoff=payoff,
        words=Words(step=periods.unit).under(payoff),
        latest=periods.last,
        following=periods.following,
        moves=moves,
        events=events,
        people=people_of(entries, panel, events.visits, first, gone, absence.absent, shift),
        usual_visits=_usual_spending(actions.visits, payoff),
        usual_budget=_usual_spending(actions.visits, payoff, len(events.missed.keys)),
        account=_account(rows, int((rows.usable & (exited < 0)).sum()), entries, len(at)),
        notes=sorted(dict.fromkeys(notes), key=lambda note: not note.warning),
        periods=periods,
        circumstances=known,
        every_start=every_start,
        exits=count_exits(panel.slots, panel.state, gone, absence, len(states.names)),
        visit_first=bool(shift),
        filler=options.no_row if no_row == "value" else None,
        absence=absence.limit,
        absence_judged=absence.judged,
        marks_listings=bool(options.listed),
        overview=overview(panel, entries, periods, actions.visits, [first.now, gone.now]),
        story=story(panel, at, moves.action, rows, entries),
        details=read_details(table, options, rows, entries),
        span=entries.span,
        untried=actions.untried,
    )


def _states(
    column: Column,
    table: Table,
    options: StateOptions,
    filling: bool,
    spare: list[Column],
    entries: Entries,
) -> tuple[States, int]:
    """Read the states, and with `filling` also the state of a period with no row."""
    combining = options.combine is not None
    doubts = ids.shared_ids(spare, entries, combining)
    doubts += [] if combining else unused.questions_in_rows(spare, entries)
    if filling:  # as one more row, which no entry holds
        texts = [*column.values, options.no_row or ""]
        column = column.recoded(np.append(column.codes, len(column.values)), texts)
    try:
        states = read_states(column, options, table.decimal_comma, entries)
    except InputError as error:
        if filling and error.messages[0].text.startswith(column.place(table.rows)):
            text = f"must be a value like those in {quoted(column.name)}, or unknown."
            raise InputError(text, "no_row") from None
        first, *others = (*doubts, *error.messages) if error.field == "combine" else error.messages
        others += [doubt for doubt in doubts if doubt not in (first, *others)]
        raise type(error)(first.text, first.field, *others) from None
    filler = int(states.of_value[column.codes[-1]])
    seen = np.append(states.of_entry, filler) if filling else states.of_entry
    if (best := seen.max()) >= 0 and ((seen == best) | (seen < 0)).all():
        text = f"Everyone is always in {states.names[best]!r}. Check the states or cuts."
        doubts.append(Message(text, warning=True))
    return replace(states, notes=[*states.notes, *doubts]), filler


def _payoff(options: RecordOptions, states: tuple[str, ...]) -> Payoff:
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


def _direction(options: StateOptions, states: States, payoff: Payoff) -> Direction | None:
    """The better end of the state's column. Rewards that fall turn it round."""
    steps = np.diff(payoff.rewards[0])
    if not states.scaled or (steps.min() < 0 < steps.max()):
        return None
    return "lower" if options.better == "lower" or steps.min() < 0 else "higher"


def _require_size(people: int, periods: int, payoff: Payoff) -> None:
    states = payoff.states
    if periods > MAX_PERIODS or people * periods > MAX_PERSON_PERIODS:
        raise InputError(
            f"{people:,} people over {periods:,} periods is past the limit of {MAX_PERIODS:,} "
            f"periods or {MAX_PERSON_PERIODS:,} person-periods. Check the time column, or keep "
            "fewer periods."
        )
    if people > MAX_ARMS or people * len(payoff.actions) * states**2 > MAX_COUNTS:
        raise InputError(f"{people:,} people in {states} states is too many. Use fewer of either.")


def _usual_spending(visits: Visits, payoff: Payoff, missed: int = 0) -> int:
    """The mean cost of a period that had any visit. A missed one costs as the average one."""
    spent = np.bincount(visits.period.clip(-1) + 1, np.array(payoff.costs)[visits.kinds])[1:]
    total = int(spent.sum()) * (1 + missed / max(1, len(visits.keys)))
    return round(total / max(1, int(np.count_nonzero(spent))))


def _account(rows: Rows, stateless: int, entries: Entries, moves: int) -> str:
    total, periods = len(rows.usable), rows.periods
    skipped = rows.skipped | {"with no state": stateless}
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items() if count)
    lost, people = sum(skipped.values()), counted(len(entries.ids), "person", "people")
    skips = f"{lost:,} ({reasons})" if lost else "none"
    return (
        f"Used {counted(total - lost, 'row')} and skipped {skips}. They show "
        f"{counted(moves, 'move')} by {people}, from {periods.first} to {periods.last}."
    )
