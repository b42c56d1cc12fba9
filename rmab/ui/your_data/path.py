"""What joins a manager's steps: one programme, and what is worked out from its records."""

from functools import partial

import streamlit as st

from rmab.effects.effect import Effect, measure_effects
from rmab.effects.evidence import Assessment, assess
from rmab.effects.options import Design
from rmab.fitting.fit import Fit
from rmab.fitting.task import fit_assessed
from rmab.programme.proposal import before_the_lists
from rmab.programme.recall import design_of, share_made
from rmab.records.options import DETAILS
from rmab.records.read import Reading
from rmab.records.text.facts import assumed
from rmab.ui import menu, show
from rmab.ui.programme import opening, session
from rmab.ui.programme.session import Loaded
from rmab.ui.your_data import facts, questions, reading


def records(needs_export: bool = False) -> Loaded | None:
    """Give a later step the programme, and show any doubts. Without one, lead back to step 1."""
    found = session.refreshed()
    loaded = found and session.load(found)
    if isinstance(loaded, Loaded) and (loaded.export or not needs_export):
        show_doubts(loaded.reading)
        if not facts.is_confirmed(loaded.upload, loaded.reading) and (
            guesses := assumed(loaded.reading)
        ):
            with st.expander("You have not confirmed how your records are read"):
                show.bullets([questions.for_the_page(fact.text) for fact in guesses])
                menu.side_link("Your data", "Check these on Records")
        return loaded
    if found:
        unread = "Your records need one more answer."
        show.finding("This step needs the latest export." if found.data is None else unread)
    else:
        show.finding("This step needs your records.")
        opening.offer_kept()
    if st.button("Go to Records", type="primary"):
        menu.go_to("Your data")
    return None


def show_doubts(read: Reading) -> None:
    show.warnings(
        [questions.labelled(note) for note in reading.doubts(read)], title="About your records"
    )


def design(loaded: Loaded) -> Design:
    return design_of(loaded.programme, loaded.reading.history)


def _inputs(loaded: Loaded) -> object:
    moves = loaded.upload.key(loaded.reading.options.without(DETAILS))  # only lists use those
    return moves, design(loaded)


def assessed(loaded: Loaded) -> Assessment:
    check = partial(assess, loaded.reading.history, design(loaded))
    return loaded.upload.remembered("Checking the visits", _inputs(loaded), check)


def effects(loaded: Loaded) -> list[Effect]:
    over = loaded.upload.answers.get("over")
    compare = partial(measure_effects, assessed(loaded), over)
    return loaded.upload.remembered("Comparing the visits", (_inputs(loaded), over), compare)


def before_lists(loaded: Loaded) -> Assessment | None:
    find = partial(before_the_lists, assessed(loaded), effects(loaded), loaded.programme.past)
    return loaded.upload.remembered("Checking the earlier visits", _inputs(loaded), find)


def fitted_for_budget(loaded: Loaded) -> Fit:
    types, reach = loaded.upload.answers.get("types"), share_made(loaded.programme)
    fit = partial(fit_assessed, before_lists(loaded) or assessed(loaded), types, reach=reach)
    return loaded.upload.remembered("Preparing the forecast", (_inputs(loaded), types), fit)


def fitted(loaded: Loaded) -> Fit:
    types = loaded.upload.answers.get("types")
    fit = partial(fit_assessed, assessed(loaded), types)
    return loaded.upload.remembered("Fitting", (_inputs(loaded), types), fit)
