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
from rmab.ui.your_data.attempt import attempt
from rmab.ui.your_data.upload import Upload, forget_button, load_answers

_PREVIEW_ROWS = 5


def draw(upload: Upload) -> None:
    reading = attempt(upload)
    history, problem, warned = reading.found, reading.problem, doubts(reading)
    # A box stays in view once it was needed, so that it does not move while being answered.
    upload.asked |= {each.field for each in (*warned, *(problem.messages if problem else ()))}
    if problem and problem.field is None:
        upload.asked |= {"id", "time", "state", "action", "sheet", "encoding"}
    with st.container():
        if history:
            show.finding(records_finding(history))
    forget_button(upload)
    _show_problems(reading, warned)

    boxes = questions.Boxes(upload, reading)
    settled_together = facts.FIELDS if facts.can_be_drawn(reading) else ()
    fields = [name for name in questions.FIELDS if name not in settled_together]
    with st.container():
        if asked := [name for name in fields if name in upload.asked]:
            boxes.draw(asked)
    with st.container():
        if settled_together:
            facts.draw(upload, reading)
    with st.container():
        if history:
            _show_understood(history, [*reading.notes, *without_effect(reading)])
        elif reading.table:
            st.dataframe(reading.table.preview(_PREVIEW_ROWS), hide_index=True)
    with st.expander("Change how the file is read, or reuse your answers"):
        boxes.draw([name for name in fields if name not in asked])
        _saved_answers(upload, reading)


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
        if warned:
            st.warning("\n\n".join(show.escaped(questions.labelled(note)) for note in warned))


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
