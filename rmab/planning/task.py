"""`plan`: from records to this week's list, for the library and the command."""

from pathlib import Path

import pandas as pd

from rmab.common.encoding import write_bytes
from rmab.common.errors import InputError, Message
from rmab.common.spreadsheet import excel_csv
from rmab.planning.options import ListOptions, PlanRequest
from rmab.planning.printed_sheets import MAX_SHEETS, printed_workbook
from rmab.planning.roster import Roster
from rmab.planning.scores import learned_indices
from rmab.planning.text.list_notes import list_notes
from rmab.planning.text.visit_list import list_finding, list_sheets, list_table
from rmab.planning.visit_list import VisitList, visit_list
from rmab.records.task import Listener, protect, read_request


def plan_visits(asked: PlanRequest, listener: Listener) -> pd.DataFrame:
    if asked.budget is None and asked.per_worker is None:
        raise InputError("is needed. Give it, or the workers and a limit for each.", "budget")
    protect(asked.out, "out", asked.records, asked.interventions, asked.answers)
    reading = read_request(asked, listener)
    history, budget = reading.history, asked.budget
    roster = Roster.of(history, reading.options)
    if budget is None:
        budget = roster.team_budget(asked.per_worker or 0, history.people)
    valuation = learned_indices(history, asked.policy, asked.seed, reading.options.named("trait"))
    found = visit_list(history, valuation, asked.part(ListOptions, budget=budget), roster)
    listener.tell(Message(list_finding(found)), *list_notes(found))
    table = list_table(found)
    if asked.out:
        printed = Path(asked.out).suffix.lower() == ".xlsx"
        write_bytes(Path(asked.out), list_workbook(found, table) if printed else excel_csv(table))
    table.attrs["rarely_reached"] = history.people.ids[found.rarely_reached].tolist()
    return table


def list_workbook(found: VisitList, table: pd.DataFrame) -> bytes:
    if not fits_workbook(found):
        raise InputError(
            f"A workbook holds at most {MAX_SHEETS:,} workers' sheets. Check the column of "
            "workers, or save the list as CSV.",
            "out",
        )
    return printed_workbook(list_sheets(found, table))


def fits_workbook(found: VisitList) -> bool:
    workers = found.roster.workers
    return not workers or int(workers.staffed(found.present).sum()) <= MAX_SHEETS
