"""List: whom to visit next."""

from rmab.ui import menu, visit_list
from rmab.ui.frame import page
from rmab.ui.your_data import path, questions

with page("List"), questions.messages():
    if loaded := path.records(needs_export=True):
        visit_list.plan(loaded)
        menu.lead_on("List")
