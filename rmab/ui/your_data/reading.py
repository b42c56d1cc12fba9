"""From an upload to a History: the questions that this file needs, and what was understood."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from rmab.common.errors import InputError, Message, Question
from rmab.model.validation import checked
from rmab.records import answers
from rmab.records.charts import attendance_chart, timelines_chart
from rmab.records.columns.headers import reshaped
from rmab.records.columns.log_file import read_log
from rmab.records.history import History, read_history
from rmab.records.layout import (
    COLUMN_FIELDS,
    DETAILS,
    SEVERAL,
    Layout,
    guess_columns,
    guess_notes,
    has_column,
    holder,
    number_list,
)
from rmab.records.panel.states import is_numeric
from rmab.records.tables import values
from rmab.records.tables.table import Table
from rmab.records.tables.table_file import read_table
from rmab.records.text.overview import records_finding
from rmab.ui import show
from rmab.ui.file_memory import uploader
from rmab.ui.your_data import questions
from rmab.ui.your_data.upload import Upload, forget_button, load_answers

_PREVIEW_ROWS = 5
_NUMBERS = ("cuts", "rewards")
_FEW_LEFT = 0.1


@dataclass(frozen=True)
class Reading:
    history: History
    key: tuple[Layout, Hashable]  # changes whenever the history may
    lot_columns: list[str]
    layout: Layout
    spare_columns: list[str]  # those that may describe people

    @property
    def moves_key(self) -> Hashable:
        """Like `key`, but blind to the columns that only the list uses."""
        return self.layout.model_copy(update=dict.fromkeys(DETAILS)), self.key[1]


@dataclass
class _Attempt:
    """As far as the reading got."""

    sheet: Table | None = None
    log: Table | None = None
    layout: Layout = field(default_factory=Layout)
    notes: list[Message] = field(default_factory=list)
    error: InputError | None = None
    reading: Reading | None = None


def read(upload: Upload) -> Reading | None:
    """Draws the whole step. None while an answer is needed."""
    found = _attempted(upload)
    doubts = [note for note in found.notes if note.warning]
    # A box stays in view once it was needed, so that it does not move while being answered.
    upload.asked |= {m.field for m in (*doubts, *(found.error.messages if found.error else ()))}
    upload.asked |= {note.field for note in found.notes if note.field == "visit_first"}
    if found.error and found.error.field is None:
        upload.asked |= {"id", "time", "state", "action", "sheet", "encoding"}
    with st.container():
        if found.reading:
            show.finding(records_finding(found.reading.history))
    forget_button(upload)
    _show_problems(found, doubts)

    boxes = questions.Boxes(upload, found.sheet, found.log, found.layout)
    step = found.reading.history.words.step if found.reading else "period"
    with st.container():
        if asked := [name for name in questions.TITLES if name in upload.asked]:
            boxes.draw(asked, step)
    with st.container():
        if found.reading:
            _show_understood(found.reading.history, found.notes)
        elif found.sheet:
            st.dataframe(found.sheet.preview(_PREVIEW_ROWS), hide_index=True)
    with st.expander("Change how the file is read, or reuse your answers"):
        boxes.draw([name for name in questions.TITLES if name not in asked], step)
        _saved_answers(upload, found)
    return found.reading


def quietly(upload: Upload) -> tuple[Reading | None, list[str]]:
    """For the later steps: the reading, if there is one, and what was doubtful about it."""
    found = _attempted(upload)
    return found.reading, [questions.labelled(note) for note in found.notes if note.warning]


def _attempted(upload: Upload) -> _Attempt:
    found = _Attempt()
    try:
        _attempt(upload, found)
    except InputError as error:
        found.error = error
    return found


def _attempt(upload: Upload, found: _Attempt) -> None:
    given = upload.answers
    typed = (given.get("sheet" if upload.is_workbook else "encoding") or "").strip() or None
    encoding, tab = (None, typed) if upload.is_workbook else (typed, None)
    raw = upload.remembered(
        "Reading the file", typed, partial(read_table, upload.data, encoding, tab)
    )
    stem = None if has_column(raw, given.get("state") or "") else given.get("state")
    reshape = partial(reshaped, raw, Layout(state=stem))
    found.sheet = sheet = upload.remembered("Reading the table", (typed, stem), reshape)
    if upload.log:
        read_file = partial(read_log, upload.log[1], encoding)
        found.log = upload.remembered("Reading the visits", (upload.log, encoding), read_file)
    log, saved = found.log, upload.saved or answers.Answers()

    named = Layout(**{name: given.get(name) for name in COLUMN_FIELDS})
    gone = answers.gone_columns(named, sheet, log)
    costs = None if given.get("costs") == "" else given.get("costs")
    asked = Layout(**_present(named, sheet, log), exit=given.get("exit"))
    found.layout = guess_columns(sheet, asked, log)  # for the boxes, should the costs be refused
    asked = asked.model_copy(update={"costs": checked(Layout, {"costs": costs}).costs})
    found.layout = columns = guess_columns(sheet, asked, log)
    found.layout = layout = _with_answers(given, sheet, log, columns).model_copy(
        update={"encoding": encoding, "sheet": tab}
    )
    found.notes += [*guess_notes(asked, layout), *answers.new_labels(saved, sheet, layout, log)]
    if upload.saved and gone:
        raise Question(gone[0].text, gone[0].field, *gone[1:])
    if saved.separate_log and not (log or given.get("action")):
        raise Question(answers.LOG_NEEDED.text, answers.LOG_NEEDED.field)
    key = (layout, upload.log)
    history = upload.remembered("Checking", key, partial(read_history, sheet, layout, log))
    found.notes += history.notes
    taken = layout.interpreted - set(ids if len(ids := layout.named("id")) > 1 else ())
    spare = [name for name in sheet.columns if name not in taken]
    found.reading = Reading(history, key, questions.lot_columns(sheet, log, layout), layout, spare)


def _present(named: Layout, sheet: Table, log: Table | None) -> dict[str, Any]:
    """Answers are kept from file to file, and may name columns that this one lacks."""
    return {
        role: getattr(named, role)
        for role in COLUMN_FIELDS
        if all(has_column(holder(name, sheet, log), name) for name in named.named(role))
        and (getattr(named, role) or role not in SEVERAL or role == "left")
    }


def _with_answers(
    given: dict[str, Any], sheet: Table, log: Table | None, columns: Layout
) -> Layout:
    """Without those that do not fit the chosen columns, or are half made."""
    fields = Layout.model_fields.keys() - {*COLUMN_FIELDS, *_NUMBERS, "sheet", "encoding"}
    more = {name: given.get(name) for name in fields}
    more["costs"] = columns.costs
    more |= {name: number_list(name, given.get(name)) for name in _NUMBERS}
    if columns.costs:
        more["active"] = None
    if columns.action and more["active"]:
        column = holder(columns.action, sheet, log).column(columns.action)
        if values.is_flag(column) and not values.matching(column, (more["active"],)).any():
            more["active"] = None
    if columns.state:
        state, order = sheet.column(columns.state), tuple(more["order"] or ())
        if not (values.is_flag(state) or is_numeric(state, sheet.decimal_comma)):
            more["cuts"] = None
        settled = (*order, *(more["missing"] or ()), *(more["exit"] or ()), *values.MISSING)
        unplaced = np.bincount(state.codes)[~values.matching(state, settled)].sum() / sheet.rows
        fits = len(order) == len(more["cuts"]) + 1 if more["cuts"] else unplaced < _FEW_LEFT
        more["order"] = order if fits and len(order) > 1 else None
    return checked(Layout, {name: getattr(columns, name) for name in COLUMN_FIELDS} | more)


def _show_problems(found: _Attempt, doubts: list[Message]) -> None:
    with st.container():
        if found.error:
            text = show.escaped(found.error.worded(questions.labelled))
            if isinstance(found.error, Question):
                st.info(text, title="One more answer is needed below")
            else:
                st.error(text)
        # The timing has a question of its own, with its timelines.
        if warned := [questions.labelled(note) for note in doubts if note.field != "visit_first"]:
            st.warning("\n\n".join(map(show.escaped, warned)))


def _show_understood(history: History, notes: list[Message]) -> None:
    for note in notes:
        if note.field == "visit_first":
            show.caption(note.text)
    show.text("Here are a few of them, and the totals. Do they match what you know?")
    people, periods = st.columns(2)
    with people:
        show.chart(timelines_chart(history), "timelines", "A few people's states and visits")
    with periods:
        show.chart(attendance_chart(history), "attendance", "People and visits in each period")
    calm = (note.text for note in notes if not note.warning and note.field != "visit_first")
    show.caption(*calm)
    show.caption(history.account)


def _saved_answers(upload: Upload, found: _Attempt) -> None:
    uploader("Answers that you saved before", "answers file", load_answers)
    if upload.unloaded:
        st.error(show.escaped(questions.labelled(upload.unloaded)))
    if found.reading and found.sheet:
        describe = partial(answers.answers_for, found.sheet, found.layout, found.log)
        st.download_button(
            "Save these answers",
            answers.to_json(upload.remembered("Noting the answers", found.reading.key, describe)),
            "answers.json",
            "application/json",
            on_click="ignore",
            icon=":material/download:",
            help="For next week's export. It holds columns' names and labels, and no records.",
        )
