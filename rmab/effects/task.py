"""`effect`: from records to what visits did, for the library and the command."""

import pandas as pd

from rmab.common.errors import InputError, Message
from rmab.effects.control import compare_groups
from rmab.effects.effect import Effect, measure_effects
from rmab.effects.evidence import assess
from rmab.effects.options import Design, DrawRules, EffectRequest
from rmab.effects.text.control import control_finding, control_table
from rmab.effects.text.effect import effects_finding, effects_sentences, horizon_notes
from rmab.effects.text.evidence import draw_notes, next_steps, verdict_note
from rmab.effects.text.tables import effects_table
from rmab.records.history import History
from rmab.records.task import Listener, read_request


def find_effect(asked: EffectRequest, listener: Listener) -> pd.DataFrame:
    reading = read_request(asked, listener)
    if asked.since is not None:
        return tell_groups(reading.history, asked, asked.since, asked.over, listener)
    if asked.control_share and not reading.options.lottery:
        raise InputError(
            "is needed to compare the groups. Give the first period whose list had a lot group.",
            "since",
        )
    return effects_table(tell_effects(reading.history, asked, asked.over, listener))


def tell_groups(
    history: History, draws: DrawRules, since: str, over: int | None, listener: Listener
) -> pd.DataFrame:
    """Compare the list with its lot group, say what that shows, and return the table."""
    if not draws.control_share:
        raise InputError(
            "is needed to compare the groups. Give the share that the lists used.", "control_share"
        )
    groups = compare_groups(history, draws.control_share, since, draws.seed)
    if over:
        listener.tell(Message("has no effect, as the groups are compared throughout.", "over"))
    listener.tell(Message(control_finding(groups), warning=bool(groups.fault)))
    return control_table(groups)


def tell_effects(
    history: History, design: Design, over: int | None, listener: Listener
) -> list[Effect]:
    """Measure what the visits did, and say so."""
    assessment = assess(history, design)
    found = measure_effects(assessment, over)
    listener.tell(
        *draw_notes(assessment),
        *map(Message, (effects_finding(found), *effects_sentences(found))),
        *horizon_notes(found, over),
        verdict_note(assessment),
        *next_steps(assessment),
    )
    return found
