"""The programme's rules. Several tabs use them, so they live in the answers, not in one tab."""

import streamlit as st

from rmab.model.limits import MAX_ARMS, MAX_SEED, MAX_STEPS
from rmab.model.validation import checked
from rmab.programme.evidence import Design
from rmab.programme.visit_list import ListOptions
from rmab.records.history import History
from rmab.ui.widgets import bound, whole
from rmab.ui.your_data.upload import Upload

_LEARNERS = {"pooled": "Pooled (recommended)", "wiql": "WIQL (the paper's)"}
_WIDTH = 170
_UNKNOWN, _ALL = "None, or not known", "All, or whole people"


def list_options(upload: Upload, history: History) -> ListOptions:
    answer = upload.answers.get
    asked = {
        "budget": answer("budget", history.usual_visits or max(1, len(history.people.ids) // 5)),
        "policy": answer("learner", "pooled"),
        "rest": answer("rest", 0),
        "absence": answer("absence", 1),
        "random_share": answer("random", 0) / 100,
        "control_share": answer("control", 0) / 100,
        "seed": answer("seed", 0),
    }
    return checked(ListOptions, asked)


def ask_for_list(upload: Upload, history: History) -> ListOptions:
    now, steps = list_options(upload, history), history.words.steps.capitalize()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _number(upload, "budget", "People to visit (M)", now.budget, MAX_ARMS)
        _number(upload, "rest", f"{steps} of rest", now.rest, MAX_STEPS, help="After each visit.")
        why = "A share picked by lot shows whether visits work, and keeps the programme learning."
        _number(upload, "random", "Picked by lot (%)", round(100 * now.random_share), 100, help=why)
        with st.popover("More"):
            options = {"options": list(_LEARNERS), "format_func": _LEARNERS.get}
            edit = upload.answer("learner")
            bound(st.selectbox, "Learner", "plan learner", now.policy, edit, **options)
            why = "Someone with no row for this long is taken to have left."
            title = f"{steps} of absence"
            _number(upload, "absence", title, now.absence, MAX_STEPS, min_value=1, help=why)
            why = (
                "A fair test of the list: this share of the people always get their share of the "
                "visits by lot. Keep the same share and seed for every list."
            )
            share = round(100 * now.control_share)
            _number(upload, "control", "Lot group (%)", share, 99, help=why)
            _number(upload, "seed", "Seed", now.seed, MAX_SEED)
    return now


def ask_for_design(upload: Upload, history: History, lot_columns: list[str]) -> Design:
    """The column of lots is read with the file, by `reading.read`."""
    now, marks = list_options(upload, history), {f"Marked in {n}": n for n in lot_columns}
    randomised = upload.answers.get("randomised", False)
    marked = (title for title, name in marks.items() if name == upload.answers.get("lottery"))
    chosen = next(marked, _ALL if randomised else _UNKNOWN)

    def choose(title: str) -> None:
        upload.answers.update(randomised=title == _ALL, lottery=marks.get(title))

    why = "If only some were, choose the yes/no column that marks them, such as the list's by_lot."
    box = {"options": [_UNKNOWN, _ALL, *marks], "width": 240, "help": why}
    bound(st.selectbox, "Visits drawn by lot", "records lottery", chosen, choose, **box)
    # Apart from the list's rest, as a new rule for the future says nothing of the past.
    title, rest = f"Past rest, in {history.words.steps}", upload.answers.get("past rest", 0)
    why = "If your programme left people alone for a time after each visit."
    _number(upload, "past rest", title, rest, MAX_STEPS, help=why)
    return Design(randomised=randomised, rest=rest, control_share=now.control_share, seed=now.seed)


def _number(upload: Upload, key: str, title: str, value: int, most: int, **more: object) -> None:
    whole(title, f"plan {key}", value, upload.answer(key), max_value=most, width=_WIDTH, **more)
