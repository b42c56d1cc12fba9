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
_STRAY_READINGS = 0.1  # with no contact, for each one with; a first reading is not counted
_FULL = 0.75  # of the periods between a person's readings


def seems_on_contact(ledger: Ledger, options: RecordOptions) -> bool:
    """Whether nearly every reading came with a contact, and the periods between have none."""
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
    strays, waited = (again & ~made[1:]).sum(), np.diff(period)[again].sum()
    return bool(strays <= _STRAY_READINGS * contacts and again.sum() < _FULL * max(waited, 1))


def why_not_on_contact(options: RecordOptions, payoff: Payoff, filling: bool) -> Message | None:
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
    if problem := why_not_on_contact(options, payoff, filling):
        otherwise = Message("If a state is seen without a contact too, choose always.", "observed")
        raise InputError(problem.text, problem.field, otherwise)


def with_every_reading_a_contact(ledger: Ledger) -> Ledger:
    """Mark the contacts, in a log that has no column for them."""
    read, slots = ledger.state >= 0, ledger.slots
    visits = Visits.of(slots.person[read], slots.period[read], np.ones(read.sum(), np.int8))
    return replace(ledger, action=read.astype(np.int8), visits=visits)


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
