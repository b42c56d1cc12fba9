"""Did the visits work?"""

from collections.abc import Hashable

import streamlit as st

from rmab.charts.effect import effect_chart
from rmab.programme.effect import Effect, measure_effect
from rmab.programme.evidence import assess
from rmab.records.history import History
from rmab.text import effect as wording
from rmab.ui import show
from rmab.ui.your_data import checks, rules
from rmab.ui.your_data.upload import Upload


def did_it_work(upload: Upload, history: History, reading: Hashable, columns: list[str]) -> None:
    answer = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        design = rules.ask_for_design(upload, history, columns)
    found = upload.remembered(
        "Comparing the visits", (reading, design), lambda: measure_effect(assess(history, design))
    )
    assessment = found.assessment
    with answer:
        _answer(found)
    if assessment.verdict != "chosen" and found.overall.reward.margin > 0:
        show.chart(effect_chart(found), "effect", "What a visit added in each state")
    if found.overall.visits:
        show.table(wording.shown_table(found), "effect", wording.table_key(assessment))
    if design.control_share:
        show.section("Does the list beat lots?")
        checks.control_groups(upload, history, design.control_share, design.seed)


def _answer(found: Effect) -> None:
    show.finding(wording.effect_finding(found))
    if sentences := wording.effect_sentences(found):
        show.bullets(sentences)
    notes = [wording.verdict_note(found.assessment), *wording.draw_notes(found.assessment)]
    if calm := [note.text for note in notes if not note.warning]:
        show.text(" ".join(calm))
    if warnings := [note.text for note in notes if note.warning]:
        st.warning("\n\n".join(map(show.escaped, warnings)))
    if found.assessment.verdict == "chosen":
        st.markdown("**To find out, draw some visits by lot**")
        steps = enumerate(wording.HOW_TO_DRAW, 1)
        st.markdown("\n".join(f"{at}. {show.escaped(step)}" for at, step in steps))
