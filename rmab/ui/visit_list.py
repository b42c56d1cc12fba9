"""The visit list. A programme remembers the one that was last downloaded."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import partial

import numpy as np
import streamlit as st

from rmab.common.errors import Notes
from rmab.common.spreadsheet import csv_text, excel_csv, excel_would_retype
from rmab.planning.handout import Handout, shown_tries
from rmab.planning.roster import Roster
from rmab.planning.scores import learned_indices
from rmab.planning.text.list_notes import list_notes
from rmab.planning.text.visit_list import handout_of, list_finding
from rmab.planning.visit_list import VisitList, visit_list
from rmab.programme.issuing import earlier_list, issue, reissued
from rmab.programme.text.updates import (
    earlier_notes,
    handout_notes,
    reissued_finding,
    unrecorded_notes,
)
from rmab.ui import downloads, show
from rmab.ui.programme import keeping
from rmab.ui.programme.session import Loaded
from rmab.ui.your_data import rules, upload


@dataclass(frozen=True)
class ShownList:
    handout: Handout
    finding: str
    notes: Notes


def plan(loaded: Loaded) -> None:
    answer = st.container()
    rules.ask_for_list(loaded.upload, loaded.reading, loaded.programme.list_options)
    shown = this_list(loaded)
    with answer:
        draw_answer(loaded, shown)
    keeping.offer(loaded.upload, loaded.programme)
    st.dataframe(shown.handout.shown, hide_index=True, height="auto")
    if calm := [note.text for note in shown.notes if not note.warning]:
        show.bullets(calm)
    if count := len(rarely := shown.handout.rarely_reached):
        with st.expander(f"Rarely reached: check the phone or address of these {count:,}"):
            st.dataframe(shown_tries(rarely), hide_index=True)
            downloads.offer(rarely, "rarely_reached")


def this_list(loaded: Loaded) -> ShownList:
    """Give the list that stands for this period, or else make one, ready to be remembered."""
    programme, reading, opened = loaded.programme, loaded.reading, loaded.upload.opened
    earlier = earlier_list(programme, reading.history)
    remake = bool(loaded.upload.answers.get("remake"))
    notes = [
        *(earlier_notes(earlier, remake) if earlier else ()),
        *unrecorded_notes(programme, reading.history),
    ]
    opened.offered = None
    if not (earlier and earlier.stands(remake)):
        found = _made(loaded)
        handout = handout_of(found)
        opened.offered = issue(programme, found, handout, date.today())
        notes += [*handout_notes(handout, None, loaded.export), *list_notes(found)]
        return ShownList(handout, list_finding(found), notes)
    handout = reissued(earlier.issued, reading)
    notes += handout_notes(handout, earlier, loaded.export)
    if not (earlier.under_way or earlier.new_records):
        found = _made(loaded)  # for its notes, which are not remembered, as they name workers
        if np.array_equal(found.chosen, handout.picks["person"]):
            return ShownList(handout, list_finding(found), notes + list_notes(found))
    return ShownList(handout, reissued_finding(handout), notes)


def _made(loaded: Loaded) -> VisitList:
    reading, history = loaded.reading, loaded.reading.history
    roster, asked = Roster.of(history, reading.options), loaded.programme.list_options
    learn = partial(
        learned_indices, history, asked.policy, asked.seed, reading.options.named("trait")
    )
    inputs = (loaded.upload.key(reading.options), asked.policy, asked.seed)
    valuation = loaded.upload.remembered("Learning from the records", inputs, learn)
    return visit_list(history, valuation, asked, roster)


def draw_answer(loaded: Loaded, shown: ShownList) -> None:
    show.finding(shown.finding)
    show.warnings(note.text for note in shown.notes if note.warning)
    handout, table = shown.handout, shown.handout.table
    stem = handout.file_stem(loaded.programme.name, date.today())

    version = loaded.upload.opened.version, loaded.upload.answers.get("remake")

    def download(label: str, write: Callable[[], str | bytes], ending: str, **more: object) -> None:
        data = loaded.upload.remembered(f"Preparing: {label}", version, write)
        downloads.button(
            label, data, stem + ending, on_click=_remember, **{"type": "tertiary"} | more
        )

    with st.container(horizontal=True, vertical_alignment="center"):
        if handout.fits_workbook:
            whose = "workers' sheets" if handout.roster.workers else "sheet to print"
            download(
                f"Download the {whose}",
                handout.workbook,
                ".xlsx",
                type="primary",
                icon=":material/print:",
            )
        download("CSV for Excel", partial(excel_csv, table), ".csv")
        if excel_would_retype(table.drop(columns=["rank", "index"]).to_numpy().ravel()):
            why = 'For other programs. The Excel file writes 007 as ="007", so that Excel keeps it.'
            download("Plain CSV", partial(csv_text, table), "_plain.csv", help=why)
        if any(note.field == "remake" for note in shown.notes):
            st.button("Make the list again", on_click=loaded.upload.answer("remake"), args=[True])
    if not handout.roster.workers:
        show.caption(
            'For a sheet for each worker, choose their column on List, under "Workers and groups".'
        )


def _remember() -> None:
    if (found := upload.current()) and found.opened.offered:
        found.opened.issued, found.answers["remake"] = found.opened.offered, False
