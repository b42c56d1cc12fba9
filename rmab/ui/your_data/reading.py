"""The Records step: the questions that this file needs, and what was understood."""

from functools import partial

import streamlit as st

from rmab.common.errors import Notes, Question
from rmab.records.answers import answers_json
from rmab.records.charts import attendance_chart, timelines_chart
from rmab.records.history import History
from rmab.records.read import Reading
from rmab.records.text.facts import direction_doubt, without_effect
from rmab.records.text.overview import records_finding
from rmab.ui import show
from rmab.ui.file_memory import uploader
from rmab.ui.your_data import facts, questions
from rmab.ui.your_data.upload import Upload, forget_button, load_answers

_PREVIEW_ROWS = 5


def draw(upload: Upload, reading: Reading) -> None:
    with st.container():
        if reading.found:
            show.finding(records_finding(reading.found))
    forget_button(upload)
    draw_problems(upload, reading)
    _understood(reading)
    with st.expander("Change how the file is read, or reuse your answers"):
        draw_other_boxes(upload, reading)
        _saved_answers(upload, reading)


def draw_details(upload: Upload, reading: Reading) -> None:
    """Show how a programme's export was read, with every box."""
    draw_problems(upload, reading)
    _understood(reading)
    draw_other_boxes(upload, reading)


def draw_problems(upload: Upload, reading: Reading) -> None:
    """Show what went wrong or is in doubt, and the boxes that would settle it."""
    problem, warned = reading.problem, doubts(reading)
    # A box stays in view once it was needed, so that it does not move while being answered.
    upload.asked |= {each.field for each in (*warned, *(problem.messages if problem else ()))}
    if problem and problem.field is None and not upload.opened.base:
        upload.asked |= {"id", "time", "state", "action", "sheet", "encoding"}
    _show_problems(reading, warned)
    with st.container():
        if asked := [name for name in _fields(upload, reading) if name in upload.asked]:
            questions.Boxes(upload, reading).draw(asked)
    with st.container():
        if _has_facts(upload, reading):
            facts.draw(upload, reading)


def draw_other_boxes(upload: Upload, reading: Reading) -> None:
    others = [name for name in _fields(upload, reading) if name not in upload.asked]
    questions.Boxes(upload, reading).draw(others)


def _has_facts(upload: Upload, reading: Reading) -> bool:
    """Whether to show the six guesses. A programme's were settled, and would hide a refusal."""
    is_refused = upload.opened.base and reading.problem and not upload.asked & set(facts.FIELDS)
    return facts.can_be_drawn(reading) and not is_refused


def _fields(upload: Upload, reading: Reading) -> list[str]:
    settled_together = facts.FIELDS if _has_facts(upload, reading) else ()
    gone = {each.field for each in reading.problem.messages} if reading.problem else set()
    fields = [*questions.FIELDS, *(name for name in questions.ELSEWHERE if name in gone)]
    return [name for name in fields if name not in settled_together]


def _understood(reading: Reading) -> None:
    with st.container():
        if reading.found:
            _show_understood(reading.found, [*reading.notes, *without_effect(reading)])
        elif reading.table:
            st.dataframe(reading.table.preview(_PREVIEW_ROWS), hide_index=True)


def doubts(reading: Reading) -> Notes:
    """The reading's warnings. That of the timing is left to its own question."""
    notes = [*reading.notes, *(direction_doubt(reading) if reading.found else ())]
    return [note for note in notes if note.warning and note.field != "visit_first"]


def _show_problems(reading: Reading, warned: Notes) -> None:
    with st.container():
        if reading.problem:
            text = show.escaped(reading.problem.worded(questions.labelled))
            if isinstance(reading.problem, Question):
                st.info(text, title="One more answer is needed below")
            else:
                st.error(text)
        show.warnings(map(questions.labelled, warned))


def _show_understood(history: History, notes: Notes) -> None:
    show.text("Here are a few people, and the totals. Do they match what you know?")
    people, periods = st.columns(2)
    with people:
        show.chart(timelines_chart(history), "timelines", "A few people's states and visits")
    with periods:
        show.chart(attendance_chart(history), "attendance", "People and visits in each period")
    calm = [note for note in notes if not note.warning or note.field == "visit_first"]
    show.caption(*(questions.labelled(n) if n.text[0].islower() else n.text for n in calm))
    show.caption(history.account)


def _saved_answers(upload: Upload, reading: Reading) -> None:
    uploader("Answers that you saved before", "answers file", load_answers)
    if upload.unloaded:
        st.error(show.escaped(questions.labelled(upload.unloaded)))
    if reading.found and reading.table:
        describe = partial(answers_json, reading.table, reading.options, reading.log)
        st.download_button(
            "Save these answers",
            upload.remembered("Noting the answers", upload.key(reading.options), describe),
            "answers.json",
            "application/json",
            on_click="ignore",
            icon=":material/download:",
            help="For next week's export. It holds columns' names and labels, and no records.",
        )
