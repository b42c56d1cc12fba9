"""Your data: from a programme's records to this week's list, the visits' effect and a model."""

from functools import partial

import streamlit as st

from rmab.errors import InputError, Question
from rmab.records.history import read_history
from rmab.ui import show
from rmab.ui.frame import page
from rmab.ui.your_data import effect, questions, results, upload

with page("Your data"):
    records = upload.current()
    if records is None:
        show.finding(
            "Turn your records into this week's visit list, and see if past visits worked."
        )
        st.markdown(
            "Give one row for each person and week, or for each call, with an **id**, a **time**, "
            "a **state** (a label, or a number such as the share listened to) and whether there "
            "was an **intervention**."
        )
        upload.chooser()
    else:
        answer = st.container()
        upload.forget_button(records)
        the_parts = st.container()
        show.section("How the file was read")
        try:
            file_options = st.container()
            sheet = questions.read(records)
            with file_options:
                layout = questions.layout(records, sheet)
            reading = (records.answers.get("sheet"), records.answers.get("encoding"), layout)
            history = records.remembered("Checking", reading, partial(read_history, sheet, layout))
            show.bullets([history.account, *map(questions.labelled, history.notes)])
            read, marks = (records, history, reading), questions.lot_columns(sheet, layout)
            parts = {
                "This week's list": partial(results.plan, *read),
                "Did the visits work?": partial(effect.did_it_work, *read, marks),
                "The fitted model": partial(results.model, *read, marks),
            }
            with the_parts:
                show.tabs(parts, "your data")
        except Question as question:
            answer.info(
                show.escaped(question.worded(questions.labelled)),
                title="One more answer is needed below",
            )
        except InputError as error:
            answer.error(show.escaped(error.worded(questions.labelled)))
