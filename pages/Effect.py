"""Did it work? What past visits did, and the model that the later steps rest on."""

from functools import partial

from rmab.ui import menu, show
from rmab.ui.effect import fitted_model
from rmab.ui.effect.answer import did_it_work
from rmab.ui.frame import page
from rmab.ui.your_data import path, questions

with page("Effect"), questions.messages():
    if loaded := path.records():
        parts = {"Did it work?": did_it_work, "The fitted model": fitted_model.draw}
        show.tabs({title: partial(part, loaded) for title, part in parts.items()}, "effect part")
        menu.lead_on("Effect")
