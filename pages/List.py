"""List: whom to visit next."""

from rmab.ui import menu, visit_list
from rmab.ui.frame import page
from rmab.ui.your_data import path, questions

with page("List"), questions.messages():
    if found := path.records():
        visit_list.plan(*found)
        menu.lead_on("List")
