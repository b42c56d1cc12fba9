"""Records in which only a contact shows the state, as in a log of calls."""

from dataclasses import replace

import numpy as np

from rmab.common.errors import InputError, Message, Notes
from rmab.common.phrases import counted
from rmab.model.domain import Payoff
from rmab.model.limits import MAX_UNSEEN_STATES
from rmab.records.events import Events
from rmab.records.ledger import Ledger
from rmab.records.options import RecordOptions
from rmab.records.panel.visits import Visits

_FEWEST_CONTACTS = 20
_STRAY_READINGS = 0.03  # with no contact, for each one with; a first reading is not counted
_FULL = 0.75  # of the readings, with another in the next period


def seems_on_contact(ledger: Ledger, options: RecordOptions) -> bool:
    """Whether nearly every reading came with a contact, and many are followed by a gap."""
    if options.observed or ledger.coding.filler is not None:
        return False
    if options.no_row and ledger.coding.no_row_is_gone:
        return False
    read = ledger.state >= 0
    contacts = int((read & (ledger.action > 0)).sum())
    if read.sum() - contacts - len(ledger.ids) > _STRAY_READINGS * contacts:  # spares the sorting
        return False
    person, period, made = (
        ledger.slots.person[read],
        ledger.slots.period[read],
        ledger.action[read] > 0,
    )
    if contacts < _FEWEST_CONTACTS or not np.ptp(period[made]):
        return False
    again = np.diff(person) == 0
    followed = (again & (np.diff(period) == 1)).sum() / (period < period.max()).sum()
    return bool((again & ~made[1:]).sum() <= _STRAY_READINGS * contacts and followed < _FULL)


def is_on_contact(ledger: Ledger, options: RecordOptions, payoff: Payoff) -> bool:
    """Obey the option. Without it, look again: a programme's short exports may have added up."""
    if options.observed:
        return options.observed == "on_contact"
    return seems_on_contact(ledger, options) and not _obstacle(options, payoff, filling=False)


def _obstacle(options: RecordOptions, payoff: Payoff, filling: bool) -> Message | None:
    """Name an option or a feature of the records that cannot go with `on_contact`."""
    cause = "These records show a state only at a contact"
    if options.visit_first:
        text = (
            f"{cause}, so a row's state is what that contact found. Say that the state came first."
        )
        return Message(text, "visit_first")
    if filling:
        return Message(f"{cause}, so a period with no row has no value. Leave this out.", "no_row")
    if payoff.several:
        text = f"{cause}, and then kinds of contact cannot be told apart. Leave out the costs."
        return Message(text, "costs")
    if payoff.states > MAX_UNSEEN_STATES:
        text = (
            f"{cause}, and cannot then have {payoff.states} states. "
            f"Cut them into {MAX_UNSEEN_STATES} at most."
        )
        return Message(text, "cuts")
    return None


def require_supported(options: RecordOptions, payoff: Payoff, filling: bool) -> None:
    if problem := _obstacle(options, payoff, filling):
        otherwise = Message("If a state is seen without a contact too, choose always.", "observed")
        raise InputError(problem.text, problem.field, otherwise)


def with_every_row_a_contact(ledger: Ledger) -> Ledger:
    """Mark the contacts, in a log that has no column for them.

    A row with no state is a try, unless it enrols the person, or nearly all periods have a row.
    """
    made, slots = ledger.state >= 0, ledger.slots
    if slots.followed.mean() < _FULL:
        made = made | (np.diff(slots.person, prepend=-1) == 0)
    visits = Visits.of(slots.person[made], slots.period[made], np.ones(made.sum(), np.int8))
    return replace(ledger, action=made.astype(np.int8), visits=visits)


def stray_readings(ledger: Ledger) -> Notes:
    """Warn if the records hold so many readings without a contact that states seem to be seen."""
    read = ledger.state >= 0
    strays = int((read & (ledger.action == 0)).sum())
    if strays - len(ledger.ids) < (read & (ledger.action > 0)).sum():
        return []
    text = (
        f"{counted(strays, 'reading')} came with no contact. If states are seen anyway, choose "
        "always: the records will then show much more."
    )
    return [Message(text, "observed", warning=True)]


def without_unanswered(events: Events) -> tuple[Events, Notes]:
    """Count a contact that showed no state as a try that did not reach the person."""
    visits = events.visits
    answered = events.state_in(visits.person, visits.period) >= 0
    if answered.all():
        return events, []
    count = counted(int((~answered).sum()), "contact has", "contacts have")
    text = f"{count} no state. Each counts as a try that did not reach the person."
    return replace(events, visits=visits.only(answered), listings=events.listings.joined(visits)), [
        Message(text)
    ]
