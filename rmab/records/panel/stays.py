"""When each person's time in the programme ends: by a column, or a fixed stay."""

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes
from rmab.common.phrases import counted, quoted
from rmab.records.ledger import Ledger
from rmab.records.options import MembershipOptions
from rmab.records.panel.entries import Entries
from rmab.records.panel.membership import UNDATED, real_times
from rmab.records.panel.rows import Rows
from rmab.records.tables.table import Table
from rmab.records.time.periods import NO_TIME
from rmab.records.time.time_codes import looks_coded

_MANY = 0.1  # of those in the latest period


def read_ends(table: Table, options: MembershipOptions, rows: Rows, entries: Entries) -> Array:
    """Each person's last period, or NO_TIME. A date may be revised, so their latest one counts."""
    ends = np.full(len(entries.ids), NO_TIME)
    if not options.ends:
        return ends
    column = real_times(table.column(options.ends), options.missing).only(~rows.owners.equals(""))
    if rows.periods.calendar and not looks_coded(rows.periods.column):
        vague = np.asarray(column.values.str.fullmatch(r"\d{4}[-/.]\d\d?"))
        column.reject(vague, "may be a month or a week. Give whole dates.", "ends")
    try:
        of_row = rows.periods.locate([column], options)
    except InputError as error:
        raise InputError(error.messages[0].labelled(None), "ends") from None
    person = entries.number(rows.owners)
    undated = ~rows.usable & (person >= 0)  # as at enrolment
    np.maximum.at(ends, person[undated], of_row[undated])
    of_entry = entries.highest(of_row)
    latest = entries.last(of_entry, of_entry != NO_TIME, NO_TIME)
    return np.where(latest == NO_TIME, ends, latest)


def last_periods(
    ledger: Ledger, options: MembershipOptions, unit: str, on_contact: bool
) -> tuple[Array, Notes]:
    """Find each person's last period, which is UNDATED if nothing says."""
    slots, notes = ledger.slots, []
    if not (options.ends or options.stay):
        return np.full(len(ledger.ids), UNDATED), []
    first, undated = slots.period[slots.firsts], (ledger.ends == NO_TIME) | (not options.ends)
    ends = np.where(undated, first + options.stay - 1 if options.stay else UNDATED, ledger.ends)
    if not options.stay and (count := int(undated.sum())):
        text = (
            f"{quoted(options.ends)} is empty for {counted(count, 'person', 'people')}, and "
            "they are taken to have plenty of time left."
        )
        notes.append(Message(text, "ends", warning=undated.all()))
    # A first row may come long after joining: at the start of the records, or as a first contact.
    late = (first == 0) | (on_contact & (ledger.action[slots.firsts] > 0))
    if options.stay and (count := int((undated & late & (ends >= slots.span - 1)).sum())):
        text = (
            "A stay is counted from a person's first row. That may be too late for "
            f"{counted(count, 'person', 'people')} who could have joined before it, and so may "
            "leave sooner. A column of end dates would say."
        )
        notes.append(Message(text, "stay", warning=True))
    lately = slots.period[slots.lasts] == slots.span - 1
    if (count := int((lately & (ends < slots.span - 1)).sum())) > _MANY * lately.sum():
        text = (
            f"The latest {unit} has rows for {counted(count, 'person', 'people')} whose time has "
            "ended. They are not listed. If they should be, check when people leave."
        )
        notes.append(Message(text, "ends" if options.ends else "stay", warning=True))
    return ends, notes
