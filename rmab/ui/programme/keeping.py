"""Keeping a programme: on this computer, or as a file to download. Nothing is saved unasked."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
import streamlit as st

from rmab.common.errors import Message
from rmab.model.fields import checked_name
from rmab.model.limits import MAX_NAME_LENGTH
from rmab.programme import folder, forgetting, storage
from rmab.programme.programme import Programme
from rmab.programme.text.updates import contents, erased, taken_back
from rmab.ui import downloads, menu, show
from rmab.ui.programme import opening
from rmab.ui.programme.own_computer import is_own_computer
from rmab.ui.widgets import bound
from rmab.ui.your_data import upload
from rmab.ui.your_data.upload import Upload

_AT_HOME = "Then next week you only drop in the new export."
_SERVED = "This server keeps nothing. Download the file after the sheets, and drop it in next week."
_HOLDS = "No names or phones are kept."


def offer(found: Upload, programme: Programme) -> None:
    """Beside a list: offer to remember the programme, unless it is kept already."""
    if found.opened.path:
        return
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name_box(found, programme, "beside the list")
            if is_own_computer():
                _keep_button("beside the list")
            else:
                _download_button(found, programme, "beside the list", type="primary")
            show.caption(_AT_HOME if is_own_computer() else _SERVED, _HOLDS)
        if found.opened.issued and found.opened.written != found.opened.version:
            st.warning(
                "This week's list and its lots are not saved yet. They go when this tab closes."
            )


def name_box(found: Upload, programme: Programme, place: str) -> None:
    answers = found.answers  # a callback outlives its box, so it must not hold the records

    def rename(name: str) -> None:
        with opening.refusals():
            answers["name"] = checked_name(name.strip())

    box = {"max_chars": MAX_NAME_LENGTH, "width": 220}
    bound(st.text_input, "The programme's name", f"name {place}", programme.name, rename, **box)


def sidebar() -> None:
    """Show what is open, with the ways to keep, download, change and close it."""
    found = upload.current()
    if not (found and (programme := found.opened.programme)):
        menu.guide_to_the_steps()
        return
    path, place = found.opened.path, "in the sidebar"
    name_box(found, programme, place)
    where = (
        "It is kept on this computer, and saved as it changes."
        if path
        else "It is only in this tab."
    )
    show.caption(contents(programme), where)
    if not path and is_own_computer():
        _keep_button(place, type="secondary")
    _download_button(found, programme, place)
    if found.opened.base:
        with st.popover("Erase a person", icon=":material/person_remove:"):
            st.text_input("Their id", key="id to erase")
            st.button("Erase them for good", on_click=_erase)
        _offer_to_go_back(programme)
        _offer_to_close(found)
    if path:
        with st.popover("Delete", icon=":material/delete:"):
            show.caption(f"This deletes {path}, with its history and its lots.")
            st.button("Delete it for good", on_click=opening.delete, args=[path])


def _keep_button(place: str, type: Literal["primary", "secondary"] = "primary") -> None:
    label = "Keep this programme on this computer"
    st.button(label, key=f"keep {place}", type=type, on_click=_keep)


def _download_button(found: Upload, programme: Programme, place: str, **more: object) -> None:
    label, key = "Download the programme file", f"programme file {place}"
    name, write = folder.file_name(programme), partial(storage.to_bytes, programme)
    if found.opened.path:
        downloads.button(label, write, name, key=key, **more)
    else:
        data = found.remembered("Preparing the programme file", found.opened.version, write)
        downloads.button(label, data, name, key=key, on_click=_note_download, **more)


def _note_download() -> None:
    if (found := upload.current()) and not found.opened.path:
        found.opened.written = found.opened.version


def _keep() -> None:
    found = upload.current()
    if not (found and is_own_computer() and (programme := found.opened.programme)):
        return
    with opening.refusals():
        # A name that was typed just before this click is not in the programme yet.
        path, stored = folder.keep(
            replace(programme, name=found.answers.get("name") or programme.name)
        )
        reopened = opening.open_programme(stored.programme, path, stored.revision)
        kept = opening.rebase(reopened, stored.programme, [], opening.export_of(found))
        kept.log = found.log
        kept.opened.update = [Message(f"{contents(stored.programme)} It is now kept.")]


def _offer_to_go_back(programme: Programme) -> None:
    step, names = programme.periods.unit, programme.periods.names
    recorded = np.flatnonzero(np.bincount(programme.ledger.slots.period))
    if earlier := [names[at] for at in recorded[-2::-1]]:
        with st.popover("Undo an export", icon=":material/undo:"):
            show.caption(f"After a wrong export, forget all that follows an earlier {step}.")
            st.selectbox(f"The last {step} to keep", earlier, key="period to go back to")
            st.button("Forget the later ones for good", on_click=_go_back)


def _offer_to_close(found: Upload) -> None:
    label, icon, opened = "Close this programme", ":material/close:", found.opened
    if opened.version is None or opened.written == opened.version:
        st.button(label, icon=icon, on_click=upload.keep, args=[None])
        return
    with st.popover(label, icon=icon):
        show.caption("It has changes that are not saved. Keep it or download it first.")
        st.button("Close it without saving", on_click=upload.keep, args=[None])


def _erase() -> None:
    person = st.session_state["id to erase"]
    _forget(partial(forgetting.without_person, person=person), lambda _: erased(person))


def _go_back() -> None:
    _forget(
        partial(forgetting.back_to, period=st.session_state["period to go back to"]), taken_back
    )


def _forget(change: Callable[[Programme], Programme], told: Callable[[Programme], str]) -> None:
    """Change the programme, and put its export away, which would only bring the same back."""
    found = upload.current()
    if found and (programme := found.opened.programme):
        with opening.refusals():
            changed = change(programme)
            opening.rebase(found, changed, [], None).opened.update = [
                Message(told(changed), warning=True)
            ]
            st.session_state["id to erase"] = ""
