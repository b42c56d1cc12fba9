"""Keeping a programme: on this computer, or as a file to download. Nothing is saved unasked."""

from dataclasses import replace
from functools import partial
from typing import Literal

import streamlit as st

from rmab.common.errors import Message
from rmab.model.fields import checked_name
from rmab.model.limits import MAX_NAME_LENGTH
from rmab.programme import folder, storage
from rmab.programme.programme import Programme
from rmab.programme.text.updates import contents, erased
from rmab.ui import show
from rmab.ui.programme import opening
from rmab.ui.programme.own_computer import is_own_computer
from rmab.ui.widgets import bound
from rmab.ui.your_data import upload
from rmab.ui.your_data.upload import Upload

_HOLDS = "It holds the rules, ids, states, visits and lists, and no names or phones."


def offer(found: Upload, programme: Programme) -> None:
    """Beside a list: offer to remember the programme, unless it is kept already."""
    if found.opened.path:
        return
    with st.container(border=True):
        if is_own_computer():
            show.text("Keep this programme, and next week you only drop in the new export.")
        else:
            show.text(
                "This server keeps nothing. After the sheets, download the programme file. Next "
                "week, drop it in with the new export."
            )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name_box(found, programme, "beside the list")
            if is_own_computer():
                _keep_button("beside the list")
            else:
                _download_button(found, programme, "beside the list", type="primary")
        if found.opened.issued and found.opened.written != found.opened.version:
            st.warning(
                "This week's list and its lots are not saved yet. They go when this tab closes."
            )
        show.caption(_HOLDS)


def name_box(found: Upload, programme: Programme, place: str) -> None:
    answers = found.answers  # a callback outlives its box, so it must not hold the records

    def rename(name: str) -> None:
        with opening.refusals():
            answers["name"] = checked_name(name.strip())

    box = {"max_chars": MAX_NAME_LENGTH, "width": 280}
    bound(st.text_input, "The programme's name", f"name {place}", programme.name, rename, **box)


def sidebar() -> None:
    """Show what is open, with the ways to keep, download, change and close it."""
    found = upload.current()
    if not (found and (programme := found.opened.latest or found.opened.base)):
        st.caption("Your programme will show here, once its records are read.")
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
        st.button(
            "Close this programme", icon=":material/close:", on_click=upload.keep, args=[None]
        )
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
        show.file_download(label, write, name, key=key, **more)
    else:
        data = found.remembered("Preparing the programme file", found.opened.version, write)
        show.file_download(label, data, name, key=key, on_click=_note_download, **more)


def _note_download() -> None:
    if (found := upload.current()) and not found.opened.path:
        found.opened.written = found.opened.version


def _keep() -> None:
    found = upload.current()
    if not (
        found and is_own_computer() and (programme := found.opened.latest or found.opened.base)
    ):
        return
    with opening.refusals():
        # A name that was typed just before this click is not in the programme yet.
        path, stored = folder.keep(
            replace(programme, name=found.answers.get("name") or programme.name)
        )
        reopened = opening.open_programme(stored.programme, path, stored.revision)
        kept = opening.rebase(reopened, stored.programme, [], opening.export_of(found))
        kept.log, kept.opened.update = (
            found.log,
            [Message(f"{contents(stored.programme)} It is now kept.")],
        )


def _erase() -> None:
    found, person = upload.current(), st.session_state["id to erase"]
    if found and (programme := found.opened.latest or found.opened.base):
        with opening.refusals():
            opening.rebase(
                found, programme.without(person), [Message(erased(person), warning=True)], None
            )
            st.session_state["id to erase"] = ""
