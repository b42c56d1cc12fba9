"""Two checks: of the model against later records, and of the list against lots."""

from collections.abc import Hashable
from functools import partial

import streamlit as st

from rmab.common.errors import InputError
from rmab.effects.control import compare_groups
from rmab.effects.text.control import control_finding, shown_groups
from rmab.fitting.charts.forecast import forecast_chart
from rmab.fitting.forecast import check_model
from rmab.fitting.text.forecast import check_caption, check_notes
from rmab.model.domain import Model
from rmab.records.history import History
from rmab.records.text.states import reward_key
from rmab.ui import show
from rmab.ui.widgets import bound
from rmab.ui.your_data.upload import Upload


def model_check(upload: Upload, history: History, reading: Hashable, model: Model) -> None:
    types, contradicted = len(model.categories), bool(model.fitted and model.fitted.contradicted)
    work = partial(check_model, history, types)
    check = upload.remembered("Checking the model", (reading, types), work)
    for note in check_notes(check, history.states, contradicted):
        (st.warning if note.warning else st.markdown)(show.escaped(note.text))
    if check:
        show.chart(forecast_chart(check), "forecast", "The model's forecast, and what happened")
        show.caption(check_caption(check), reward_key(history))


def control_groups(
    upload: Upload, history: History, share: float, seed: int, remembered: str
) -> None:
    step, since = history.words.step, upload.answers.get("since") or remembered
    title = f"First {step} with a lot group"
    hint = {"placeholder": f"Such as {history.periods.first}", "width": 300}
    bound(st.text_input, title, "control since", since, upload.answer("since"), **hint)
    if not since.strip():
        show.caption(
            f"Once the lists have had a lot group for some {history.words.steps}, say when that "
            "began, to see whether the list beats lots. Keep the same share and seed throughout."
        )
        return
    try:
        # A new reading makes a new History, and the Periods in it equal only themselves.
        inputs = (history.periods, share, since, seed)
        work = partial(compare_groups, history, share, since, seed)
        found = upload.remembered("Comparing the groups", inputs, work)
    except InputError as error:
        names = {"since": title, "control_share": "The lot group's share"}
        st.error(show.escaped(error.worded(lambda m: m.labelled(names.get(m.field or "")))))
        return
    (st.warning if found.fault else st.markdown)(show.escaped(control_finding(found)))
    note = (
        f"Reward per person and {step}. The difference for everyone allows for the states in which "
        "people began, so it may not be the gap between the two averages."
    )
    show.table(shown_groups(found), "list_against_lots", note, reward_key(history))
