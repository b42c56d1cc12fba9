"""List: whom to visit next."""

from rmab.ui import menu
from rmab.ui import visit_list as results
from rmab.ui.frame import page
from rmab.ui.your_data import path, questions

with page("List"), questions.messages():
    if found := path.records():
        results.plan(*found)
        menu.lead_on("List")
