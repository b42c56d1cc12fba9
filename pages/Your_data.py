"""Records: the first of a manager's steps, and a returning manager's only one."""

import streamlit as st

from rmab.ui import menu, show
from rmab.ui.frame import page
from rmab.ui.programme import opening, session, week
from rmab.ui.programme.session import Loaded
from rmab.ui.your_data import reading

with page("Your data"):
    records = session.refreshed()
    if records is None:
        show.finding(
            "Start with your records. They lead to a budget, this week's list and a report."
        )
        opening.offer_kept()
        st.markdown(
            "Give one row for each person and week, or for each call, with an **id**, a **time**, "
            "a **state** (a label, or a number such as the share listened to) and whether there "
            "was an **intervention**."
        )
        opening.chooser()
        menu.side_link("Budget", "No records yet? Work out a budget from assumed behaviour")
    elif records.opened.base:
        week.draw(records)
    else:
        loaded = session.load(records)
        reading.draw(records, loaded.reading if isinstance(loaded, Loaded) else loaded)
