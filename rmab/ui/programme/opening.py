"""Opening a programme, and taking in the files that are dropped on it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import streamlit as st

from rmab.common.encoding import MAX_FILE_BYTES
from rmab.common.errors import InputError, Notes
from rmab.programme import folder, storage
from rmab.programme.example import example_programme
from rmab.programme.programme import Programme
from rmab.programme.tables import settings_json
from rmab.programme.task import existing
from rmab.programme.ticks import read_sheets, with_ticks
from rmab.records.example import TEMPLATE
from rmab.records.options import ROLES
from rmab.records.tables import table
from rmab.ui import menu, show
from rmab.ui.file_memory import File, several_uploader
from rmab.ui.programme.open_programme import OpenProgramme
from rmab.ui.programme.own_computer import is_own_computer
from rmab.ui.your_data import upload
from rmab.ui.your_data.upload import Upload

_REFUSAL = "programme refusal"
_DAMAGED = "damaged programme"


@contextmanager
def refusals() -> Iterator[None]:
    """Keep a callback's message for `show_refusal`, as a callback has no place on the page."""
    try:
        yield
    except InputError as error:
        st.session_state[_REFUSAL] = error.worded(lambda message: message.labelled(None))


def show_refusal() -> None:
    if text := st.session_state.pop(_REFUSAL, None):
        st.error(show.escaped(text))


def open_programme(programme: Programme, path: Path | None = None, revision: str = "") -> Upload:
    answers: dict[str, Any] = upload.in_boxes(programme.answers.reading) | programme.rules.given()
    answers |= programme.accounting.model_dump() | {"name": programme.name}
    answers |= {"randomised": programme.past.randomised, "past rest": programme.past.rest}
    unchanged = (None, settings_json(programme), None)
    opened = OpenProgramme(programme, path=path, revision=revision, written=unchanged)
    upload.keep(found := Upload(programme.name, None, answers, opened=opened))
    return found


def open_kept(path: Path) -> Upload:
    stored = existing(path)
    return open_programme(stored.programme, path, stored.revision)


def rebase(found: Upload, base: Programme, news: Notes, export: File | None) -> Upload:
    """Go on from a changed programme, with this export. The visitor's answers stay."""
    old, (name, data) = found.opened, export or (base.name, None)
    same = data is not None and data is found.data
    opened = OpenProgramme(base, path=old.path, revision=old.revision, news=news)
    opened.update = old.update if same else None
    new = Upload(name, data, found.answers, log=found.log if same else None, opened=opened)
    upload.keep(new)
    return new


def export_of(found: Upload) -> File | None:
    return None if found.data is None else (found.name, found.data)


def receive(files: Sequence[File]) -> None:
    """Tell programmes, ticked sheets and exports apart by their contents, and take them in."""
    with refusals():
        others = []
        for name, data in files:
            if data.startswith(storage.SQLITE_START) or name.endswith(storage.SUFFIX):
                open_programme(storage.from_bytes(data))
            else:
                others.append(((name, data), read_sheets(data)))
        exports = [file for file, sheets in others if sheets is None]
        if len(exports) > 1:
            raise InputError(
                "These are several exports. Give one at a time, oldest first. A separate log of "
                "visits has a box of its own, once the export is in."
            )
        for export in exports:
            _take_export(export)
        if ticked := [sheet for _, sheets in others for sheet in sheets or ()]:
            found = upload.current()
            if not (found and (programme := found.opened.programme)):
                raise InputError(
                    "These are workers' sheets. Open the programme that made them first."
                )
            programme, notes = with_ticks(programme, ticked)
            rebase(found, programme, found.opened.news + notes, export_of(found))


def _take_export(export: File) -> None:
    found = upload.current()
    if found and found.opened.base and not found.opened.is_example:
        news = found.opened.news if found.data is None else []
        rebase(found, found.opened.latest or found.opened.base, news, export)
        return
    # A corrected file should not need its questions answered again. Those answers stay in view, as
    # this may be quite another file.
    answers = st.session_state.setdefault("answers", {})
    answers.pop("name", None)
    kept = {key for key, given in answers.items() if given is not None}
    upload.keep(Upload(*export, answers, kept - {*ROLES}))


def _kept() -> dict[Path, str]:
    return folder.kept() if is_own_computer() else {}


def _open_example() -> None:
    programme, export = example_programme()
    rebase(open_programme(programme), programme, [], ("simulated_export.csv", export))


def offer_kept() -> None:
    """Offer each programme that is kept on this computer by name, to its own user alone."""
    if not (kept := _kept()):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Kept on this computer:**", width="content")
        for path, name in kept.items():
            if st.button(
                show.escaped(name),
                key=f"open {path.name}",
                type="primary",
                icon=":material/folder_open:",
            ):
                st.session_state[_DAMAGED] = path
                with refusals():
                    open_kept(path)
                    del st.session_state[_DAMAGED]
                menu.go_to("Your data")
    if (damaged := st.session_state.get(_DAMAGED)) in kept:
        with st.popover(show.escaped(f"Delete {damaged.name}"), icon=":material/delete:"):
            show.caption(f"It could not be opened. It is at {damaged}.")
            st.button("Delete it for good", on_click=delete, args=[damaged])


def delete(path: Path) -> None:
    with refusals():
        folder.delete(path)
        upload.keep(None)


def chooser() -> None:
    title = "Your records (CSV, Excel, Stata, SPSS or Parquet), or a programme file"
    several_uploader(title, "records file", receive)
    with st.container(horizontal=True):
        st.button(
            "Try an example", type="secondary" if _kept() else "primary", on_click=_open_example
        )
        st.download_button("Blank template", TEMPLATE, "records_template.csv", on_click="ignore")
    saving = (
        "Nothing is saved unless you ask" if is_own_computer() else "It is never written to disk"
    )
    st.caption(
        f"Up to {MAX_FILE_BYTES // 10**6} MB ({table.MAX_UNPACKED_BYTES // 10**6} MB "
        f"unpacked) and {table.MAX_ROWS:,} rows. The file stays in memory while this tab is open. "
        f"{saving}, and no other visitor can see it."
    )
