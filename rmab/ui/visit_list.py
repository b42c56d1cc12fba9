"""The visit list."""

from functools import partial

import pandas as pd
import streamlit as st

from rmab.common.spreadsheet import csv_text, excel_would_retype
from rmab.planning.printed_sheets import MIME
from rmab.planning.roster import Roster
from rmab.planning.scores import learned_indices
from rmab.planning.task import fits_workbook, list_workbook
from rmab.planning.text.list_notes import list_notes
from rmab.planning.text.visit_list import (
    list_finding,
    list_table,
    rarely_reached_table,
    shown_list,
    shown_rarely_reached,
)
from rmab.planning.visit_list import VisitList, visit_list
from rmab.records.read import Reading
from rmab.ui import show
from rmab.ui.your_data import rules
from rmab.ui.your_data.upload import Upload


def plan(upload: Upload, reading: Reading) -> None:
    answer, history, traits = st.container(), reading.history, reading.options.named("trait")
    roster = Roster.of(history, reading.options)
    asked = rules.ask_for_list(upload, reading, roster)
    learn = partial(learned_indices, history, asked.policy, asked.seed, traits)
    inputs = (upload.key(reading.options), asked.policy, asked.seed)
    valuation = upload.remembered("Learning from the records", inputs, learn)
    found = visit_list(history, valuation, asked, roster)
    table, notes = list_table(found), list_notes(found)
    with answer:
        show.finding(list_finding(found))
        if warnings := [note.text for note in notes if note.warning]:
            st.warning("\n\n".join(map(show.escaped, warnings)))
        _downloads(found, table)
    if calm := [note.text for note in notes if not note.warning]:
        show.bullets(calm)
    st.dataframe(shown_list(found, table), hide_index=True, height="auto")
    if count := len(found.rarely_reached):
        with st.expander(f"Rarely reached: check the phone or address of these {count:,}"):
            st.dataframe(shown_rarely_reached(found), hide_index=True)
            show.download(rarely_reached_table(found), "rarely_reached")


def _downloads(found: VisitList, table: pd.DataFrame) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if fits_workbook(found):
            whose = "workers' sheets" if found.roster.workers else "sheet to print"
            st.download_button(
                f"Download the {whose}",
                partial(list_workbook, found, table),
                "visit_list.xlsx",
                MIME,
                on_click="ignore",
                type="primary",
                icon=":material/print:",
            )
        show.download(table, "visit_list", "The whole list, as CSV for Excel")
        if excel_would_retype(table.drop(columns=["rank", "index"]).to_numpy().ravel()):
            st.download_button(
                "Plain CSV, for other programs",
                partial(csv_text, table),
                "visit_list_plain.csv",
                on_click="ignore",
                type="tertiary",
                help='The Excel file writes an id such as 007 as ="007", so that Excel keeps it.',
            )
    if not found.roster.workers:
        show.caption('For a sheet for each worker, choose their column under "Workers and groups".')
