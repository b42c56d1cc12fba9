"""Asking what the columns mean. Each box starts on our guess, except the order of labels."""

from typing import Any

import streamlit as st

from rmab.errors import Message
from rmab.files.sheet import Sheet
from rmab.files.table_file import read_sheet
from rmab.records import values
from rmab.records.layout import FLAGS, ROLES, Layout, guess_columns, number_list
from rmab.records.periods import holds_dates
from rmab.records.states import is_numeric, labels
from rmab.ui.widgets import bound
from rmab.ui.your_data.upload import Upload

_TITLES = {
    "id": "Person's id",
    "time": "Time",
    "state": "State",
    "action": "Intervention",
    "priority": "Priority (yes or no)",
    "left": "Has left (yes or no)",
    "lottery": "Visits drawn by lot",
    "randomised": "Visits drawn by lot",
    "sheet": "Sheet",
    "encoding": "Encoding",
    "period": "Group dates by",
    "day_first": "Dates such as 01/02",
    "active": "Means an intervention",
    "order": "States, worst first",
    "cuts": "Cuts between states",
    "rewards": "Rewards, worst state first",
}
_PREVIEW_ROWS = 5
_WIDTH = 200


def read(upload: Upload) -> Sheet:
    """A file that cannot be read still shows the box that might mend it."""
    is_workbook = upload.data.startswith(b"PK")
    typed = _text(upload, "sheet" if is_workbook else "encoding", "Detected").strip() or None
    arguments = (None, typed) if is_workbook else (typed, None)
    return upload.remembered("Reading the file", typed, lambda: read_sheet(upload.data, *arguments))


def layout(upload: Upload, sheet: Sheet) -> Layout:
    st.dataframe(sheet.preview(_PREVIEW_ROWS), hide_index=True)
    known = [*sheet.columns, ""]
    given = {r: upload.answers[r] for r in (*ROLES, *FLAGS) if upload.answers.get(r) in known}
    chosen = guess_columns(sheet, Layout(**given))
    with st.container(horizontal=True):
        for role in (*ROLES, *FLAGS):
            names = known if role in FLAGS else list(sheet.columns)
            value = getattr(chosen, role) or ("" if role in FLAGS else None)
            shown = {"format_func": lambda name: name or "None", "placeholder": "Choose a column"}
            _ask(st.selectbox, upload, role, value, options=names, **shown)
    with st.container(horizontal=True):
        dates, active = _dates(upload, sheet, chosen), _active(upload, sheet, chosen)
        order, cuts = _states(upload, sheet, chosen)
        rewards = _text(upload, "rewards", "0, 1, 2, …")
    numbers = {"cuts": number_list("cuts", cuts), "rewards": number_list("rewards", rewards)}
    lottery = upload.answers.get("lottery")
    marks = {"lottery": lottery if lottery in lot_columns(sheet, chosen) else None}
    return chosen.model_copy(update={"active": active, "order": order} | numbers | dates | marks)


def lot_columns(sheet: Sheet, chosen: Layout) -> list[str]:
    """Those that could mark the visits drawn by lot."""
    taken = [getattr(chosen, role) for role in (*ROLES, *FLAGS)]
    return [n for n, column in sheet.columns.items() if n not in taken and values.is_flag(column)]


def labelled(message: Message) -> str:
    """Under the title of the box that settles it."""
    return message.labelled(_TITLES.get(message.field or "", (message.field or "").capitalize()))


def _ask(widget: Any, upload: Upload, key: str, value: Any, **options: Any) -> Any:
    options = {"width": _WIDTH} | options
    bound(widget, _TITLES[key], f"records {key}", value, upload.answer(key), **options)
    return value


def _text(upload: Upload, key: str, placeholder: str) -> str:
    typed = upload.answers.get(key, "")
    return str(_ask(st.text_input, upload, key, typed, placeholder=placeholder))


def _dates(upload: Upload, sheet: Sheet, chosen: Layout) -> dict[str, Any]:
    if not chosen.time or not holds_dates(sheet.column(chosen.time)):
        return {}
    period, order = (upload.answers.get(key) for key in ("period", "day_first"))
    groupings, orders = ["day", "week", "month"], ["Day first", "Month first"]
    _ask(st.selectbox, upload, "period", period, options=groupings, placeholder="week")
    _ask(st.selectbox, upload, "day_first", order, options=orders, placeholder="Detected")
    return {"period": period, "day_first": order and order == orders[0]}


def _active(upload: Upload, sheet: Sheet, chosen: Layout) -> str | None:
    if not chosen.action:
        return None
    column = sheet.column(chosen.action)
    if values.is_flag(column):
        return None
    options = labels(column)
    active = upload.answers["active"] if upload.answers.get("active") in options else None
    _ask(st.selectbox, upload, "active", active, options=options)
    return active


def _states(upload: Upload, sheet: Sheet, chosen: Layout) -> tuple[tuple[str, ...] | None, str]:
    if not chosen.state:
        return None, ""
    column = sheet.column(chosen.state)
    if is_numeric(column, sheet.decimal_comma):
        return None, _text(upload, "cuts", "5, 50 for percentages")
    options = labels(column, ("",))
    order = [label for label in upload.answers.get("order", []) if label in options]
    more = {"placeholder": "Pick the worst first", "select_all": False, "width": 2 * _WIDTH}
    _ask(st.multiselect, upload, "order", order, options=options, **more)
    return (tuple(order) if set(labels(column)) <= set(order) else None), ""
