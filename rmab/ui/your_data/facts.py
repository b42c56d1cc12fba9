"""The six things that a file cannot say: our best guesses, to be changed or confirmed."""

from collections.abc import Iterator
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rmab.common.phrases import listed, quoted
from rmab.model.limits import MAX_STEPS
from rmab.records.panel.marks import holds_times
from rmab.records.read import Reading
from rmab.records.tables import values
from rmab.records.text import facts as sentences
from rmab.ui import menu, show
from rmab.ui.widgets import bound
from rmab.ui.your_data.questions import DECLARED, Boxes, flag_columns
from rmab.ui.your_data.upload import Upload

FIELDS = (
    "better",
    "visit_first",
    "no_row",
    "absence",
    "due",
    "where",
    "eligible",
    "time",
    "calendar",
)
_VALUE = "A value, such as 0"
_NO_CONTACT = "No contact, so not seen"
_NO_ROW = {
    "Left, unless most come back": None,
    "The person has left": "gone",
    "We do not know": "unknown",
    _NO_CONTACT: None,
    _VALUE: "0",
}


def can_be_drawn(reading: Reading) -> bool:
    return bool(reading.table and reading.options.state and reading.options.time)


def is_confirmed(upload: Upload, reading: Reading) -> bool:
    return bool(upload.opened.base) or upload.confirmed == sentences.facts(
        reading.history, reading.options
    )


def draw(upload: Upload, reading: Reading) -> None:
    boxes = Boxes(upload, reading, stretched=True)
    step = reading.found.words.step if reading.found else "period"
    with st.container(border=True):
        st.markdown("**The file cannot say these six things. Are our guesses right?**")
        asked, told = st.columns([2, 1], gap="medium")
        with asked:
            cells = (cell for _ in range(5) for cell in st.columns(2))
            with next(cells):
                _direction(boxes)
            with next(cells):
                _timing(boxes)
            _no_row(boxes, step, cells)
            with next(cells):
                boxes.box("where")
            with next(cells):
                _column(boxes, "eligible", flag_columns(reading, "eligible"), "Anyone")
            with next(cells):
                boxes.box("time")
            with next(cells):
                _calendar(boxes)
        if reading.found:
            with told:
                _story(reading)
                if not upload.opened.base:
                    _confirm_button(upload, reading)


def _choose(boxes: Boxes, field: str, title: str, choices: dict[Any, str], now: Any) -> None:
    shown = {value: show.escaped(text) for value, text in choices.items()}
    more = {"options": list(shown), "format_func": shown.get, "index": None}
    bound(st.radio, show.escaped(title), f"records {field}", now, boxes.keep(field), **more)


def _direction(boxes: Boxes) -> None:
    options, history = boxes.reading.options, boxes.reading.found
    if history and ((options.order and not options.cuts) or options.rewards):
        st.caption("Which is better?")
        show.text(sentences.direction(history))
        return
    choices = {"higher": "Higher is better", "lower": "Lower is better"}
    if history and (history.better is None or len(history.states) == 2):
        low, *_, high = history.states[:: -1 if options.better == "lower" else 1]
        choices = {"higher": f"{quoted(high)} is better", "lower": f"{quoted(low)} is better"}
    elif any(map(values.is_flag, boxes.named(["state"]))):
        choices = {"higher": "Yes is better", "lower": "No is better"}
    title = f"In {quoted(options.state)}, which is better?"
    _choose(boxes, "better", title, choices, options.better or (history and "higher"))


def _timing(boxes: Boxes) -> None:
    options = boxes.reading.options
    state = quoted(options.state)
    choices = {False: f"After {state} was recorded", True: f"Before {state} was recorded"}
    _choose(boxes, "visit_first", "When was a row's visit?", choices, bool(options.visit_first))


def _no_row(boxes: Boxes, step: str, cells: Iterator[DeltaGenerator]) -> None:
    options, keep, typed = boxes.options, boxes.keep("no_row"), boxes.upload.answers.get("no_row")
    now = next((title for title, value in _NO_ROW.items() if value == typed), _VALUE)
    found, observe = boxes.reading.found, boxes.keep("observed")
    on_contact = found.on_contact if found else options.observed == "on_contact"
    now = _NO_CONTACT if on_contact else now

    def choose(title: str) -> None:
        keep(_NO_ROW[title])
        if title == _NO_CONTACT or on_contact:
            observe("on_contact" if title == _NO_CONTACT else "always")

    with next(cells):
        why = f"Choose “{_NO_CONTACT}” if only a call or visit shows how someone is doing."
        box = {"options": list(_NO_ROW), "help": why}
        bound(st.selectbox, f"A {step} with no row means", "records gap", now, choose, **box)
    if now == _VALUE:
        with next(cells):
            title = show.escaped(f"Its {quoted(options.state)} is")
            bound(st.text_input, title, "records no_row", typed, keep)
    with next(cells):
        more: dict[str, Any] = {"value": None, "min_value": 1, "max_value": MAX_STEPS}
        more["placeholder"] = str(found.absence or "No limit") if found else "Detected"
        title, edit = f"{step.capitalize()}s of absence that mean leaving", boxes.keep("absence")
        bound(st.number_input, title, "records absence", options.absence, edit, **more)
    columns = boxes.table.columns if boxes.table else {}
    times = [name for name in boxes.reading.spare_columns if holds_times(columns[name])]
    if times := [*times, *options.named("due")]:
        with next(cells):
            _column(boxes, "due", times, "No such column")


def _column(boxes: Boxes, field: str, names: list[str], placeholder: str) -> None:
    now, why = getattr(boxes.options, field) or None, DECLARED[field].help
    boxes.ask(
        st.selectbox, field, now, options=names, index=None, placeholder=placeholder, help=why
    )


def _calendar(boxes: Boxes) -> None:
    history = boxes.reading.found
    if boxes.reading.options.calendar or not history or history.periods.calendar:
        boxes.box("calendar", placeholder=(history and history.periods.calendar) or "Detected")


def _story(reading: Reading) -> None:
    if story := sentences.story(reading.history):
        st.caption("One person, as we read the file")
        show.text(story)
    if reading.history.on_contact:
        show.text(sentences.facts(reading.history, reading.options)["observed"].text)
    if unused := [name for name in reading.spare_columns if name not in reading.options.used]:
        show.caption(f"Columns that are not used: {listed(list(map(quoted, unused)))}.")


def _confirm_button(upload: Upload, reading: Reading) -> None:
    if not st.button("Confirm, and go on", type="primary", icon=":material/check:"):
        return
    history, options = reading.history, reading.options
    upload.accepted.update(visit_first=history.visit_first, time=options.time)
    upload.accepted.update(where=(), eligible="", due="", observed=options.observed)
    upload.accepted["better"] = None if options.rewards else history.better
    upload.confirmed = sentences.facts(history, options)
    menu.go_to(menu.step_after("Your data"))
