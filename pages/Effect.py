"""Did it work? What past visits did, and the model that the later steps rest on."""

from functools import partial

from rmab.ui import menu, show, state
from rmab.ui.effect import fitted_model
from rmab.ui.effect.answer import did_it_work
from rmab.ui.frame import page
from rmab.ui.your_data import path, questions

with page("Effect"), questions.messages():
    if found := path.records():
        parts = {"Did it work?": did_it_work, "The fitted model": fitted_model.draw}
        show.tabs({title: partial(part, *found) for title, part in parts.items()}, "effect part")
        if found[1].history.untried:
            show.text("A budget needs records of every kind. Start with a list that draws lots.")
            menu.lead_on("Budget")
        elif menu.next_button("Effect"):
            path.use_records(state.current(), *found)
            menu.go_to("Budget")
