"""Records: the first of a manager's steps. Read the file, and show what was understood."""

import streamlit as st

from rmab.ui import menu, show
from rmab.ui.frame import page
from rmab.ui.your_data import reading, upload

with page("Your data"):
    records = upload.current()
    if records is None:
        show.finding(
            "Start with your records. They lead to a budget, this week's list and a report."
        )
        st.markdown(
            "Give one row for each person and week, or for each call, with an **id**, a **time**, "
            "a **state** (a label, or a number such as the share listened to) and whether there "
            "was an **intervention**."
        )
        upload.chooser()
        menu.side_link("Budget", "No records yet? Work out a budget from assumed behaviour")
    else:
        reading.draw(records)
