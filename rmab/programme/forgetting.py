"""Taking things out of a programme: one person, or the periods after a wrong export."""

from dataclasses import replace

import numpy as np

from rmab.common.errors import InputError
from rmab.common.phrases import quoted
from rmab.programme.programme import Programme
from rmab.programme.renumbering import Renumbering
from rmab.records.panel.entries import Slots
from rmab.records.panel.membership import UNDATED, Mark
from rmab.records.panel.visits import Visits


def without_person(programme: Programme, person: str) -> Programme:
    """Erase one person from the history and from every list."""
    ids, periods = programme.ledger.ids, np.arange(programme.ledger.slots.span)
    if not (found := ids == person.strip()).any():
        text = f"Nobody has the id {quoted(person)}. Type it as it stands on the lists."
        raise InputError(text, "erase")
    if found.all():
        raise InputError("That is the only person. Delete the programme instead.", "erase")
    return programme.renumbered(Renumbering.to(ids, ids[~found], periods))


def back_to(programme: Programme, period: str) -> Programme:
    """Forget the records after a period, and the lists that were made from them."""
    names = programme.periods.names
    try:
        last = programme.periods.number_of(period)
    except InputError as error:
        raise InputError(error.messages[0].text, "back_to") from None
    if last == len(names) - 1 or last not in programme.ledger.slots.period:
        raise InputError("must be an earlier period that has records.", "back_to")
    ids, slots = programme.ledger.ids, programme.ledger.slots
    stay = slots.period[slots.firsts] <= last
    programme = programme.renumbered(Renumbering.to(ids, ids[stay], np.arange(slots.span)))
    old = programme.ledger
    kept = old.slots.period <= last
    slots = Slots(old.slots.person[kept], old.slots.period[kept], last + 1)
    old = old.only(kept, slots)

    def mark(each: Mark) -> Mark:
        now = np.where(each.stated > last, each.then[slots.lasts], each.now)
        return Mark(now, each.then, np.where(now, each.since, UNDATED), each.stated.clip(max=last))

    def until(events: Visits) -> Visits:
        return events.only(events.period <= last)

    ledger = replace(
        old,
        priority=mark(old.priority),
        gone=mark(old.gone),
        visits=until(old.visits),
        lots=old.lots and until(old.lots),
        listings=until(old.listings),
    )
    return replace(
        programme,
        ledger=ledger,
        periods=replace(programme.periods, names=names[: last + 1], following=names[last + 1]),
        lists=tuple(each for each in programme.lists if each.period - each.ahead <= last),
    )
