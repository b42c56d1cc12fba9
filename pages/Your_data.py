"""Your data: from a programme's records to this week's list, the visits' effect and a model."""

from functools import partial

import streamlit as st

from rmab.errors import InputError
from rmab.ui import show
from rmab.ui.frame import page
from rmab.ui.your_data import effect, questions, reading, results, upload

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
        upload.forget_button(records)
        if found := reading.read(records):
            read = (records, found.history, found.key)
            parts = {
                "This week's list": partial(results.plan, records, found),
                "Did the visits work?": partial(effect.did_it_work, *read, found.lot_columns),
                "The fitted model": partial(results.model, records, found),
            }
            try:
                show.tabs(parts, "your data")
            except InputError as error:
                st.error(show.escaped(error.worded(questions.labelled)))
