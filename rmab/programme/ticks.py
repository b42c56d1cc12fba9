"""The workers' sheets, ticked and handed back, as a log of visits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes
from rmab.common.phrases import counted, listed, quoted
from rmab.programme.programme import Programme
from rmab.records import vocabulary
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table
from rmab.records.tables.table_file import read_table, table_of
from rmab.records.tables.workbook_file import is_workbook, read_tabs
from rmab.records.time.dates import looks_dated
from rmab.records.vocabulary import SHEET_PERIOD, SHEET_TICK

_FIELD = "interventions"
_LARGEST = 5_000_000  # bytes; a larger file is not worth opening twice to see
_NARROWEST = 3


@dataclass(frozen=True)
class Sheet:
    """One worker's sheet. Arrays are by row."""

    tab: str
    ids: Array
    titles: Array  # of the list that each row is from
    done: Array  # 1 or 0; all -1 if the sheet has no mark at all, and so was not filled in
    notes: Notes


def read_sheets(source: bytes | pd.DataFrame) -> list[Sheet] | None:
    """Read a file of our own sheets. Return None for any other file."""
    try:
        if isinstance(source, pd.DataFrame):
            tabs = {"": table_of(source)}
        elif len(source) > _LARGEST:
            return None
        else:
            tabs = (
                read_tabs(source, _NARROWEST) if is_workbook(source) else {"": read_table(source)}
            )
    except InputError:
        return None  # the reader of exports or of logs will say why
    ours = {tab: t for tab, t in tabs.items() if t.has(SHEET_TICK) and t.has(SHEET_PERIOD)}
    return [_sheet(tab, table) for tab, table in ours.items() if table.rows] if ours else None


def _sheet(tab: str, table: Table) -> Sheet:
    where = f"On the sheet {quoted(tab)}: " if tab else "On the sheet: "
    try:
        ids, title, ticks = (table.column(name) for name in ("Id", SHEET_PERIOD, SHEET_TICK))
        named = ~ids.equals("") & ~ids.equals(ids.name)
        done, notes = _ticked(ticks.only(named))
    except InputError as error:
        raise InputError(where + error.messages[0].text, _FIELD) from None
    # A row that a worker added belongs to the list above it.
    titles = pd.Series(title.values[title.codes]).replace("", None).ffill().bfill().fillna("")
    notes = [replace(note, text=where + note.text) for note in notes]
    rows = ids.values[ids.codes].to_numpy(object), titles.to_numpy(object), done
    return Sheet(tab, rows[0][named], rows[1][named], rows[2][named], notes)


def _ticked(column: Column) -> tuple[Array, Notes]:
    checks, crosses, words = (
        values.among(column, each.split())
        for each in (vocabulary.CHECK_MARKS, vocabulary.CROSSES, vocabulary.DONE)
    )
    blank = values.among(column, values.MISSING)
    if blank.all():
        return np.full(len(column.codes), -1, np.int8), []
    yes = (
        checks | words | values.among(column, values.YES) | values.each(column, _is_date)
    ) & ~crosses
    no = blank | values.among(column, values.NO) | values.worded(column, vocabulary.NOT_MADE)
    no |= values.worded(column, vocabulary.NO_VISIT_MADE)
    problem = "is neither a tick nor a no. Write yes for a visit that was made, and otherwise no."
    column.reject(~(yes | no | crosses), problem)
    notes = []
    if crosses.any() and yes.any():
        text = f"{values.shown(column, crosses)} was read as no visit, beside "
        notes.append(Message(f"{text}{values.shown(column, yes)}.", _FIELD, warning=True))
    return column.holds(yes if yes.any() else crosses).astype(np.int8), notes


def _is_date(text: str) -> bool:
    """A worker may write the day of the visit."""
    return bool(text) and looks_dated(Column.of("", np.zeros(1, int), [text], 1))


def with_ticks(programme: Programme, sheets: Sequence[Sheet]) -> tuple[Programme, Notes]:
    """Note the ticks on the lists that they are for. A later sheet overrules an earlier one."""
    lists, known = list(programme.lists), pd.Index(programme.ledger.ids)
    by_title = {each.title: at for at, each in enumerate(lists)}
    strangers, unlisted, made = list[str](), 0, dict[str, int]()
    for sheet in sheets:
        for title in dict.fromkeys(sheet.titles):
            if title not in by_title:
                raise _no_such_list(title, programme)
            issued, rows = lists[by_title[title]], (sheet.titles == title) & (sheet.done >= 0)
            person, done = known.get_indexer(pd.Index(sheet.ids[rows])), sheet.done[rows]
            strangers += map(quoted, sheet.ids[rows][person < 0])
            person, done, ticks = person[person >= 0], done[person >= 0], issued.ticks.copy()
            ticks[person] = 0
            ticks[person[done > 0]] = 1
            lists[by_title[title]] = replace(issued, ticks=ticks)
            unlisted += int((~np.isin(person, issued.people)).sum())
            if len(person):
                made[title] = int((ticks > 0).sum())
    if strangers and 2 * len(strangers) > sum(int((each.done >= 0).sum()) for each in sheets):
        text = f"These sheets are for people whom the programme lacks, such as {strangers[0]}."
        raise InputError(f"{text} Choose its own sheets.", _FIELD)
    notes = [Message(f"The sheets show {counted(n, 'visit')} in {t}.") for t, n in made.items()]
    notes += [note for sheet in sheets for note in sheet.notes]
    blank = [quoted(each.tab or "the sheet") for each in sheets if (each.done < 0).all()]
    doubts = {
        f"Nothing is ticked on {listed(blank)}, so that was not read. If no visit was made, "
        "write no in one row.": blank,
        f"Left out ids that the programme lacks: {listed(strangers)}.": strangers,
        f"The sheets name {counted(unlisted, 'person', 'people')} who were not on the list. Their "
        "ticks count as visits too.": unlisted,
    }
    notes += [Message(text, _FIELD, warning=True) for text, found in doubts.items() if found]
    return replace(programme, lists=tuple(lists)), notes


def _no_such_list(title: str, programme: Programme) -> InputError:
    made = listed([each.title for each in programme.lists[::-1][:3]]) or "none"
    return InputError(
        f"A sheet is for {quoted(title)}, but the programme has no such list. Its latest are for: "
        f"{made}. Choose its own sheets, with the column {quoted(SHEET_PERIOD)} as it was printed.",
        _FIELD,
    )
