"""A returning manager's one screen: the export in, the sheets out, and what has happened."""

import streamlit as st

from rmab.common.phrases import counted
from rmab.planning.handout import Handout, shown_tries
from rmab.planning.reach import learn_reach
from rmab.planning.roster import Roster
from rmab.programme.charts import past_chart
from rmab.programme.progress import outcomes_by_worker
from rmab.programme.recall import MISSED, Followed, latest_followed
from rmab.programme.text import progress
from rmab.programme.text.updates import rules_sentence, unrecorded_notes
from rmab.records.read import Reading
from rmab.ui import downloads, menu, show, visit_list
from rmab.ui.file_memory import several_uploader
from rmab.ui.programme import keeping, opening, session
from rmab.ui.programme.session import Loaded
from rmab.ui.your_data import path, questions, reading
from rmab.ui.your_data.upload import Upload


def draw(found: Upload) -> None:
    loaded = session.load(found)
    if isinstance(loaded, Reading):
        _refused(found, loaded)
        return
    if loaded.export:
        _list(loaded)
    else:
        show.finding(f"Drop in the latest export for {loaded.programme.name}.")
        _uploader()
        _news(found)
    show.section("What has happened")
    with questions.messages():
        _happened(loaded)
    if loaded.export:
        _uploader("Add ticked sheets, or a newer export")
        with (
            fold := st.expander("How the export is read", key="how it is read", on_change="rerun")
        ):
            if fold.open:
                reading.draw_details(found, loaded.reading)
    menu.lead_on("Your data")


def _uploader(title: str = "The latest export, and any ticked sheets") -> None:
    several_uploader(title, "records file", opening.receive)


def _refused(found: Upload, failed: Reading) -> None:
    show.finding("This export was not added. The programme is as it was.")
    reading.draw_problems(found, failed)
    _uploader("Another export")
    with st.expander("Change how the export is read"):
        reading.draw_other_boxes(found, failed)


def _news(found: Upload) -> None:
    notes = [*(found.opened.update or ()), *found.opened.news]
    show.warnings(note.text for note in notes if note.warning)
    show.caption(*(note.text for note in notes if not note.warning))


def _list(loaded: Loaded) -> None:
    with questions.messages():
        visit_list.draw_answer(loaded, visit_list.this_list(loaded))
    options = loaded.programme.list_options
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(
            show.escaped(rules_sentence(options, loaded.reading.history.words)), width="content"
        )
        menu.side_link("List", "See the list, or change a rule")
    path.show_doubts(loaded.reading)
    _news(loaded.upload)
    if loaded.upload.opened.issued:
        keeping.offer(loaded.upload, loaded.programme)


def _happened(loaded: Loaded) -> None:
    programme, history, observed = loaded.programme, loaded.reading.history, loaded.observed
    people, visits = st.columns([3, 2], gap="large")
    with people:
        show.text(progress.observed_finding(observed))
        show.chart(past_chart(observed), "past", "The outcome in each period")
        show.caption(progress.definition(observed))
        st.markdown("**What the lots show so far**")
        effects = path.effects(loaded)
        show.text(" ".join(progress.lots_sentences(effects, programme)))
    with visits:
        for note in unrecorded_notes(programme, history):
            if not note.warning:  # those stand beside the list
                show.text(note.text)
        if lists := latest_followed(programme):
            _visits(loaded, lists[-1])
        else:
            show.text(f"After a first list, this shows which {history.words.actions} took place.")


def _visits(loaded: Loaded, last: Followed) -> None:
    history = loaded.reading.history
    roster = Roster.of(history, loaded.reading.options) if loaded.export else Roster()
    show.text(progress.visits_finding(last, history.words))
    if roster.workers:
        show.table(progress.workers_table(outcomes_by_worker(last, roster)), "visits_by_worker")
    missed = last.issued.picks.to_pandas()[last.outcome == MISSED]
    if len(missed):
        handout = Handout(history, roster, last.issued.title, missed, learn_reach(history))
        table = handout.with_tries(missed["person"].to_numpy()).sort_values(
            "times_missed", ascending=False
        )
        with st.expander(f"{counted(len(missed), 'person was', 'people were')} not reached"):
            st.dataframe(shown_tries(table), hide_index=True)
            downloads.offer(table, "not_reached")
