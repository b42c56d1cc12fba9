"""The six things that a file cannot say: our best guesses, to be changed or confirmed."""

from typing import Any

import streamlit as st

from rmab.common.phrases import listed, quoted
from rmab.model.limits import MAX_STEPS
from rmab.records.read import Reading
from rmab.records.tables import values
from rmab.records.text import facts as sentences
from rmab.ui import menu, show
from rmab.ui.widgets import bound
from rmab.ui.your_data.questions import Boxes, flag_columns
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
_GONE, _UNKNOWN, _VALUE = "The person has left", "We do not know", "A value, such as 0"
_MAX_CHOICES = 12


def can_be_drawn(reading: Reading) -> bool:
    return bool(reading.table and reading.options.state and reading.options.time)


def is_confirmed(upload: Upload, reading: Reading) -> bool:
    return upload.confirmed == sentences.facts(reading.history, reading.options)


def draw(boxes: Boxes) -> None:
    reading = boxes.reading
    step = reading.found.words.step if reading.found else "period"
    with st.container(border=True):
        st.markdown("**The file cannot say these six things. Are our guesses right?**")
        asked, told = st.columns([5, 2], gap="large")
        with asked:
            first, second = st.columns(2)
            with first:
                _direction(boxes)
            with second:
                _timing(boxes)
            with st.container(horizontal=True):
                _no_row(boxes, step)
            with st.container(horizontal=True):
                _rows(boxes)
                flags = flag_columns(reading, "eligible")
                boxes.column("eligible", "Who could be visited", flags, "Anyone")
            with st.container(horizontal=True):
                boxes.box("time")
                _calendar(boxes)
        if reading.found:
            with told:
                _story(reading)
                _confirm_button(boxes.upload, reading)


def _choose(boxes: Boxes, field: str, title: str, choices: dict[Any, str], now: Any) -> None:
    shown = {value: show.escaped(text) for value, text in choices.items()}
    more = {"options": list(shown), "format_func": shown.get}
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
    title = f"In {quoted(options.state)}, which is better?"
    _choose(boxes, "better", title, choices, options.better or "higher")


def _timing(boxes: Boxes) -> None:
    options = boxes.reading.options
    state = quoted(options.state)
    choices = {False: f"After {state} was recorded", True: f"Before {state} was recorded"}
    _choose(boxes, "visit_first", "When was a row's visit?", choices, bool(options.visit_first))


def _no_row(boxes: Boxes, step: str) -> None:
    options, keep = boxes.reading.options, boxes.keep("no_row")
    meanings = {_GONE: None, _UNKNOWN: "unknown", _VALUE: "0"}
    typed = boxes.upload.answers.get("no_row")
    now = _GONE if typed is None else _UNKNOWN if typed == "unknown" else _VALUE
    more: dict[str, Any] = {"options": list(meanings), "width": boxes.WIDTH}
    title = f"A {step} with no row means"
    bound(st.selectbox, title, "records no row", now, lambda new: keep(meanings[new]), **more)
    if now == _VALUE:
        title = show.escaped(f"Its {quoted(options.state)}")
        bound(st.text_input, title, "records no_row", typed, keep, width=boxes.WIDTH)
    more = {"value": None, "min_value": 1, "max_value": MAX_STEPS, "width": boxes.WIDTH}
    more["placeholder"] = "1" if now == _GONE else "Never"
    title = f"Left after so many {step}s"
    bound(st.number_input, title, "records absence", options.absence, boxes.keep("absence"), **more)
    if spare := [*boxes.reading.spare_columns, *options.named("due")]:
        boxes.column("due", "Unless due back, in", spare, "No such column")


def _rows(boxes: Boxes) -> None:
    reading, now = boxes.reading, list(boxes.upload.answers.get("where") or ())
    choices = [
        f"{name}={label}"
        for table in filter(None, (reading.table, reading.log))
        for name, column in table.columns.items()
        if name not in reading.options.used and len(column.values) <= _MAX_CHOICES
        for label in values.labels(column)
    ]
    boxes.ask(
        st.multiselect,
        "where",
        now,
        lambda chosen: tuple(chosen) or None,
        options=list(dict.fromkeys([*choices, *now])),
        placeholder="Every row",
        accept_new_options=True,
        select_all=False,
    )


def _calendar(boxes: Boxes) -> None:
    history = boxes.reading.found
    if boxes.reading.options.calendar or not history or history.periods.calendar:
        boxes.box("calendar", placeholder=(history and history.periods.calendar) or "Detected")


def _story(reading: Reading) -> None:
    if story := sentences.story(reading.history):
        st.caption("One person, as we read the file")
        show.text(story)
    if unused := [name for name in reading.spare_columns if name not in reading.options.used]:
        show.caption(f"Columns that are not used: {listed(list(map(quoted, unused)))}.")


def _confirm_button(upload: Upload, reading: Reading) -> None:
    if not st.button("Confirm, and go on", type="primary", icon=":material/check:"):
        return
    history, options = reading.history, reading.options
    settled = {"visit_first": history.visit_first, "time": options.time, "where": ()}
    settled |= {"eligible": "", "due": "", "better": None if options.rewards else history.better}
    upload.answers |= {k: value for k, value in settled.items() if upload.answers.get(k) is None}
    upload.confirmed = sentences.facts(history, options)
    menu.go_to(menu.step_after("Your data"))
