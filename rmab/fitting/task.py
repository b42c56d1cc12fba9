"""`fit`: from records to a fitted model, for the library and the command."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from rmab.budgets.text.measured import measured_sentences
from rmab.common.arrays import Array
from rmab.common.encoding import write_bytes
from rmab.common.errors import InputError, Message
from rmab.common.phrases import counted
from rmab.common.spreadsheet import excel_csv
from rmab.effects.contrast import stratum_means
from rmab.effects.evidence import Assessment, assess
from rmab.effects.options import Design
from rmab.effects.text.evidence import draw_notes, next_steps
from rmab.fitting.fit import Fit, fit_model, fit_on_contact
from rmab.fitting.forecast import check_model
from rmab.fitting.options import FitRequest
from rmab.fitting.order import with_order_if_favoured
from rmab.fitting.support import find_misfits, measure_gain
from rmab.fitting.text.fit import fit_warnings, method_notes, trait_notes, turnover_notes
from rmab.fitting.text.forecast import check_notes
from rmab.fitting.traits import choose_traits
from rmab.model.scenario import Scenario
from rmab.records.panel.kinds import never_given
from rmab.records.read import Reading
from rmab.records.task import Listener, protect, read_request


def fit_records(asked: FitRequest, listener: Listener) -> tuple[Fit, Scenario]:
    return tell_fit(read_request(asked, listener), asked, asked, listener)


def tell_fit(
    reading: Reading, design: Design, asked: FitRequest, listener: Listener
) -> tuple[Fit, Scenario]:
    """Fit a model, and say how far it can be trusted."""
    inputs = asked.records, asked.interventions, asked.answers, asked.programme
    protect(asked.table, "table", *inputs)
    history = reading.history
    assessment = assess(history, design)
    found = fit_assessed(assessment, asked.types, asked.seed)
    types, scenario = len(found.model.categories), found.scenario(rest=design.rest)
    how = "as asked" if asked.types else "chosen by held-out likelihood"
    listener.tell(
        *draw_notes(assessment),
        Message(f"Fitted {counted(types, 'type')}, {how}."),
        *map(Message, method_notes(found.history)),
        *trait_notes(choose_traits(history, reading.options.named("trait"), asked.seed)),
        *(Message(warning, warning=True) for warning in fit_warnings(found)),
        *turnover_notes(scenario),
        *map(Message, measured_sentences(scenario)),
        *next_steps(assessment),
    )
    if not history.on_contact:
        check = check_model(found.history, types, asked.seed)
        listener.tell(*check_notes(check, history.states, scenario.contradicted))
    if asked.table:
        write_bytes(Path(asked.table), excel_csv(found.table), "table")
    return found, scenario


def fit_assessed(
    assessment: Assessment, types: int | None, seed: int = 0, reach: float | None = None
) -> Fit:
    """Fit what being listed does. `reach` is the share of listed visits that now take place."""
    if assessment.records.on_contact:
        return fit_on_contact(assessment.records, types, seed)
    assessment = replace(assessment, records=with_order_if_favoured(assessment.records))
    moves = assessment.history.moves
    if not assessment.whole_people:  # by intention to treat: those missed differ from the rest
        moves = replace(
            moves,
            action=np.where(
                assessment.picked, assessment.kind, _with_unrecorded_misses(assessment, reach, seed)
            ),
        )
    moves = moves.only(moves.next_state >= 0)
    if untried := assessment.records.untried:
        raise InputError(
            f"{never_given(untried)} So no model can say what it would do. Leave it out, or first "
            "follow a list with a share picked by lot.",
            "costs",
        )
    if len(assessment.records.moves.person) and not len(moves.person):
        raise InputError(
            "No move is left to learn from, outside rest and the priority group. Check both.",
            "rest",
        )
    fit = fit_model(assessment.records, types, seed, evidence=assessment.verdict, moves=moves)
    misfits = find_misfits(assessment, len(fit.model.categories), seed)
    if not (fit.model.fitted and misfits):
        return fit
    found = {"misfits": misfits, "measured": measure_gain(assessment)}
    return replace(fit, model=replace(fit.model, fitted=fit.model.fitted.model_copy(update=found)))


def _with_unrecorded_misses(assessment: Assessment, reach: float | None, seed: int) -> Array:
    """Let some of the unvisited stand for missed listings, where the records hold too few.

    Older records may show only the visits that were made, and would promise too much of a list.
    """
    action, picked = assessment.history.moves.action, assessment.picked
    lacking = (action[picked] > 0).mean() / reach - 1 if reach and picked.any() else 0
    if lacking <= 0:
        return action
    rng, chance = np.random.default_rng(seed), stratum_means(picked, assessment.stratum)
    missed = (action == 0) & (rng.random(len(action)) * (1 - chance) < lacking * chance)
    return np.where(missed, rng.choice(assessment.kind[picked], len(action)), action)
