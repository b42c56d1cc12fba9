"""Did the visits work?"""

import streamlit as st

from rmab.effects.charts import course_chart, effect_chart
from rmab.effects.effect import Effect
from rmab.effects.evidence import Assessment
from rmab.effects.text import evidence
from rmab.effects.text.effect import effects_finding, effects_sentences, horizon_notes
from rmab.effects.text.tables import shown_table, table_key
from rmab.programme.recall import lot_group_since
from rmab.programme.text.progress import next_for_lots
from rmab.records.text import kinds
from rmab.ui import show
from rmab.ui.effect import checks
from rmab.ui.programme.session import Loaded
from rmab.ui.your_data import path, questions, rules


def did_it_work(loaded: Loaded) -> None:
    upload, answer, history = loaded.upload, st.container(), loaded.reading.history
    if history.on_contact:  # no answer about the visits would help
        _answer(path.assessed(loaded), path.effects(loaded), None)
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        rules.ask_for_design(upload, history, questions.flag_columns(loaded.reading, "lottery"))
        over = rules.ask_for_horizon(upload, history)
    effects, design = path.effects(loaded), path.design(loaded)
    with answer:
        _answer(path.assessed(loaded), effects, over)
        if effects[0].assessment.drawn:
            show.text(" ".join(next_for_lots(effects, loaded.programme)))
    for found in effects:
        _figures(found, effects)
    if design.control_share:
        show.section("Does the list beat lots?")
        since = lot_group_since(loaded.programme) or ""
        checks.control_groups(upload, history, design.control_share, design.seed, since)


def _figures(found: Effect, effects: list[Effect]) -> None:
    if not found.overall.visits:
        return
    assessment, kind, key = found.assessment, found.intervention, "effect"
    if len(effects) > 1:
        key = f"effect_{assessment.action}"
        show.section(f"{kinds.opening(kinds.many(kind))}, against nothing")
    if assessment.is_fair and found.overall.lasting.margin > 0:
        by_state, *by_lag = st.columns([3, 2] if found.over > 1 else 1, gap="medium")
        what = f"What {kinds.one(kind)} added"
        with by_state:
            show.chart(effect_chart(found, effects), key, f"{what} in each state")
        for column in by_lag:
            with column:
                show.chart(course_chart(found), f"{key} course", f"{what} in each period after it")
    show.table(shown_table(found), key, table_key(found))


def _answer(assessment: Assessment, effects: list[Effect], over: int | None) -> None:
    show.finding(effects_finding(effects))
    if sentences := effects_sentences(effects):
        show.bullets(sentences)
    notes = [evidence.verdict_note(assessment), *evidence.draw_notes(assessment)]
    notes += [note for note in horizon_notes(effects, over) if not assessment.whole_people]
    if calm := [note.text for note in notes if not note.warning]:
        show.text(" ".join(calm))
    show.warnings(note.text for note in notes if note.warning)
    if assessment.verdict == "incomplete" or (assessment.verdict == "chosen" and assessment.drawn):
        show.text(evidence.next_steps(assessment)[0].text)
    elif assessment.verdict == "chosen":
        st.markdown("**To find out, draw some visits by lot**")
        steps = enumerate(evidence.HOW_TO_DRAW, 1)
        st.markdown("\n".join(f"{at}. {show.escaped(step)}" for at, step in steps))
