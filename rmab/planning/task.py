"""`plan`: from records to this week's list, for the library and the command."""

from datetime import date
from pathlib import Path

import pandas as pd

from rmab.common.encoding import write_bytes
from rmab.common.errors import InputError, Message, Notes
from rmab.common.phrases import joined, quoted
from rmab.common.spreadsheet import excel_csv
from rmab.planning.handout import Handout
from rmab.planning.options import PlanRequest, StandingRules
from rmab.planning.roster import Roster, sheet_columns
from rmab.planning.scores import learned_indices
from rmab.planning.text.list_notes import list_notes
from rmab.planning.text.visit_list import handout_of, list_finding
from rmab.planning.visit_list import VisitList, visit_list
from rmab.records.read import Reading
from rmab.records.task import Listener, protect, read_request


def plan_visits(asked: PlanRequest, listener: Listener) -> pd.DataFrame:
    rules = asked.part(StandingRules)
    check_request(asked, rules)
    reading = read_request(asked, listener)
    found = make_list(reading, rules)
    listener.tell(Message(list_finding(found)), *list_notes(found))
    if asked.out:
        listener.tell(*_columns_to_keep(reading))
    return deliver(handout_of(found), asked)


def check_request(asked: PlanRequest, rules: StandingRules) -> None:
    if rules.budget is None and not rules.per_worker:
        raise InputError("is needed. Give it, or the workers and a limit for each.", "budget")
    protect(asked.out, "out", asked.records, asked.interventions, asked.answers, asked.programme)


def make_list(reading: Reading, rules: StandingRules) -> VisitList:
    history, roster = reading.history, Roster.of(reading.history, reading.options)
    valuation = learned_indices(history, rules.policy, rules.seed, reading.options.named("trait"))
    return visit_list(history, valuation, rules.settled(roster.staff(history.people)), roster)


def deliver(handout: Handout, asked: PlanRequest, programme: str | None = None) -> pd.DataFrame:
    """Save the list if that was asked for, and return its table."""
    table = handout.table
    if asked.out:
        if (path := Path(asked.out)).is_dir():
            path /= f"{handout.file_stem(programme, date.today())}.xlsx"
        printed = path.suffix.lower() == ".xlsx"
        write_bytes(path, handout.workbook() if printed else excel_csv(table))
    table.attrs["rarely_reached"] = handout.rarely_reached["id"].tolist()
    return table


def _columns_to_keep(reading: Reading) -> Notes:
    names = reading.options.keep is None and sheet_columns(reading.unused_columns).get("keep")
    if not names:
        return []
    text = f"The list could carry {joined(list(map(quoted, names)))}, to help workers find people."
    return [Message(text, "keep")]
