"""From a table whose columns are settled to tidy records. Each step mends, asks, or passes."""

from dataclasses import dataclass, replace

import numpy as np

from rmab.common.errors import InputError, Message
from rmab.common.phrases import counted, quoted
from rmab.model.domain import Payoff
from rmab.model.limits import MAX_ARMS
from rmab.records import checks
from rmab.records.columns.conditions import Selection
from rmab.records.columns.detect import holder
from rmab.records.derive import derive, payoff_of
from rmab.records.history import History
from rmab.records.ledger import Coding, Ledger
from rmab.records.options import Direction, RecordOptions, StateOptions
from rmab.records.panel import contacts, ids, membership, unused
from rmab.records.panel.absence import read_due
from rmab.records.panel.details import Detail, read_details
from rmab.records.panel.entries import Entries, Slots
from rmab.records.panel.overview import story
from rmab.records.panel.panel import no_row_meaning
from rmab.records.panel.rows import Rows, read_rows
from rmab.records.panel.states import States, no_state, read_states
from rmab.records.panel.stays import read_ends
from rmab.records.panel.visit_log import read_visits
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table
from rmab.records.time.periods import Periods

MAX_PERIODS = 5_000
MAX_PERSON_PERIODS = 300_000_000
MAX_COUNTS = 250_000_000  # people × possible moves


@dataclass(frozen=True)
class Assembled:
    """One file's tidy records, and what only its own rows can give."""

    ledger: Ledger
    details: dict[str, Detail]
    rows: Rows
    entries: Entries
    stateless: int  # rows

    @property
    def periods(self) -> Periods:
        return self.rows.periods

    def history(self, options: RecordOptions) -> History:
        history = derive(self.ledger, self.periods, options)
        told, moves = story(history.moves, self.rows, self.entries), len(history.moves.person)
        if history.on_contact:  # its few moves are not what it is read for
            return replace(history, account=self.account(), details=self.details)
        return replace(history, account=self.account(moves), story=told, details=self.details)

    def account(self, moves: int | None = None) -> str:
        """Say which rows were used, and what they show."""
        skipped, periods = self.rows.skipped | {"with no state": self.stateless}, self.periods
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items() if count)
        lost, people = sum(skipped.values()), counted(len(self.ledger.ids), "person", "people")
        skips = f"{lost:,} ({reasons})" if lost else "none"
        shown = people if moves is None else f"{counted(moves, 'move')} by {people}"
        return (
            f"Used {counted(len(self.rows.usable) - lost, 'row')} and skipped {skips}. They show "
            f"{shown}, from {periods.first} to {periods.last}."
        )


def assemble(
    records: Selection, log: Selection | None, options: RecordOptions, time_guessed: bool
) -> Assembled:
    """Tidy the records. `options` must name the columns. `log` is a separate table of visits."""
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
    payoff = payoff_of(options, states.names)
    _require_size(len(entries.ids), int(np.count_nonzero(heads)), payoff)
    actions = read_visits(table, log, options, rows, entries)
    first = membership.read_priority(table, options, rows, entries)
    # For each row: 1 if its state is an exit, 0 for any other state, -1 for none.
    exited = np.select([exits, no_state(rows.states, options.order)], [1, -1], 0).astype(np.int8)
    exited = exited[rows.states.codes]
    gone = membership.read_leaving(table, options, rows, entries, exited)
    eligible, of_eligible = membership.read_eligible(table, options, entries, actions.of_entry)
    due = read_due(table, options, rows, entries)

    notes = [
        *(note for each in (table, log_table) if each for note in each.notes),
        *(note for stage in (rows, states, actions, first, gone) for note in stage.notes),
        *ids.check_spellings(rows.ids),
        *of_eligible,
        *membership.check_undated(rows, entries),
        *unused.doubts(spare, options, time_guessed, rows, entries, actions.of_entry > 0),
        *unused.about_visits(spare, log, options),
    ]
    ledger = Ledger(
        coding=Coding(
            rows.states.name,
            states.names,
            _direction(options, states, payoff),
            filler if no_row == "value" else None,
            no_row == "gone",
        ),
        ids=entries.ids,
        slots=Slots(entries.person, entries.period, entries.span),
        state=states.of_entry,
        action=actions.of_entry,
        eligible=eligible,
        day=entries.first_days,
        priority=first,
        gone=gone,
        due=due,
        ends=read_ends(table, options, rows, entries),
        booked=entries.among(rows.owners, rows.booked),
        visits=actions.visits,
        lots=actions.lots,
        listings=actions.listings,
        notes=notes,
    )
    if options.observed == "on_contact":
        contacts.require_supported(options, payoff, no_row == "value")
        if not (options.action or log):
            ledger = contacts.with_every_row_a_contact(ledger)
    stateless = int((rows.usable & (exited < 0)).sum())
    return Assembled(ledger, read_details(table, options, rows, entries), rows, entries, stateless)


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
