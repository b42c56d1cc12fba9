"""Asking what the columns mean. Each box starts on our guess, except the order of labels."""

from dataclasses import replace
from typing import Any

import streamlit as st

from rmab.records import values
from rmab.records.layout import FLAGS, ROLES, Layout, guess_columns, number_list
from rmab.records.periods import holds_dates
from rmab.records.reading import read_sheet
from rmab.records.sheet import Sheet
from rmab.records.states import is_numeric, labels
from rmab.ui.records.upload import Upload
from rmab.ui.widgets import bound

_TITLES = {
    "id": "Person's id",
    "time": "Time",
    "state": "State",
    "action": "Intervention",
    "priority": "Priority (yes or no)",
    "left": "Has left (yes or no)",
}
_PREVIEW_ROWS = 5
_WIDTH = 200


def read(upload: Upload) -> Sheet:
    """A file that cannot be read still shows the box that might mend it."""
    is_workbook = upload.data.startswith(b"PK")
    key, title = ("sheet", "Sheet") if is_workbook else ("encoding", "Encoding, such as cp1251")
    typed = _text(upload, key, title, "Detected").strip() or None
    arguments = (None, typed) if is_workbook else (typed, None)
    return upload.remembered("Reading the file", typed, lambda: read_sheet(upload.data, *arguments))


def layout(upload: Upload, sheet: Sheet) -> Layout:
    st.dataframe(sheet.preview(_PREVIEW_ROWS), hide_index=True)
    known = [*sheet.columns, ""]
    given = {r: upload.answers[r] for r in _TITLES if upload.answers.get(r) in known}
    chosen = guess_columns(sheet, Layout(**given))
    with st.container(horizontal=True):
        for role in (*ROLES, *FLAGS):
            names = known if role in FLAGS else list(sheet.columns)
            value = getattr(chosen, role) or ("" if role in FLAGS else None)
            shown = {"format_func": lambda name: name or "None", "placeholder": "Choose a column"}
            _ask(st.selectbox, upload, role, _TITLES[role], value, options=names, **shown)
    with st.container(horizontal=True):
        dates, active = _dates(upload, sheet, chosen), _active(upload, sheet, chosen)
        order, cuts = _states(upload, sheet, chosen)
        rewards = _text(upload, "rewards", "Rewards, worst state first", "0, 1, 2, …")
    chosen = replace(
        chosen, cuts=number_list("cuts", cuts), rewards=number_list("rewards", rewards)
    )
    return replace(chosen, active=active, order=order, **dates)


def _ask(widget: Any, upload: Upload, key: str, title: str, value: Any, **options: Any) -> Any:
    options = {"width": _WIDTH} | options
    bound(widget, title, f"records {key}", value, upload.answer(key), **options)
    return value


def _text(upload: Upload, key: str, title: str, placeholder: str) -> str:
    typed = upload.answers.get(key, "")
    return str(_ask(st.text_input, upload, key, title, typed, placeholder=placeholder))


def _dates(upload: Upload, sheet: Sheet, chosen: Layout) -> dict[str, Any]:
    if not chosen.time or not holds_dates(sheet.column(chosen.time)):
        return {}
    period, order = (upload.answers.get(key) for key in ("period", "date order"))
    groupings, orders = ["day", "week", "month"], ["Day first", "Month first"]
    _ask(
        st.selectbox,
        upload,
        "period",
        "Group dates by",
        period,
        options=groupings,
        placeholder="week",
    )
    _ask(
        st.selectbox,
        upload,
        "date order",
        "Dates such as 01/02",
        order,
        options=orders,
        placeholder="Detected",
    )
    return {"period": period, "day_first": order and order == orders[0]}


def _active(upload: Upload, sheet: Sheet, chosen: Layout) -> str | None:
    if not chosen.action:
        return None
    column = sheet.column(chosen.action)
    if values.among(column, values.YES + values.NO + values.MISSING).all():
        return None
    options = labels(column)
    active = upload.answers["active"] if upload.answers.get("active") in options else None
    _ask(st.selectbox, upload, "active", "Means an intervention", active, options=options)
    return active


def _states(upload: Upload, sheet: Sheet, chosen: Layout) -> tuple[tuple[str, ...] | None, str]:
    if not chosen.state:
        return None, ""
    column = sheet.column(chosen.state)
    if is_numeric(column, sheet.decimal_comma):
        return None, _text(upload, "cuts", "Cuts between states", "5, 50 for percentages")
    options = labels(column, ("",))
    order = [label for label in upload.answers.get("order", []) if label in options]
    more = {"placeholder": "Pick the worst first", "select_all": False, "width": 2 * _WIDTH}
    _ask(st.multiselect, upload, "order", "States, worst first", order, options=options, **more)
    return (tuple(order) if set(labels(column)) <= set(order) else None), ""
