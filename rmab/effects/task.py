"""`effect`: from records to what visits did, for the library and the command."""

import pandas as pd

from rmab.common.errors import InputError, Message
from rmab.effects.control import compare_groups
from rmab.effects.effect import measure_effects
from rmab.effects.evidence import assess
from rmab.effects.options import EffectRequest
from rmab.effects.text.control import control_finding, control_table
from rmab.effects.text.effect import effects_finding, effects_sentences, horizon_notes
from rmab.effects.text.evidence import draw_notes, next_steps, verdict_note
from rmab.effects.text.tables import effects_table
from rmab.records.task import Listener, read_request


def find_effect(asked: EffectRequest, listener: Listener) -> pd.DataFrame:
    if asked.since is not None and not asked.control_share:
        raise InputError(
            "is needed to compare the groups. Give the share that the lists used.", "control_share"
        )
    reading = read_request(asked, listener)
    if asked.since is not None:
        groups = compare_groups(reading.history, asked.control_share, asked.since, asked.seed)
        if asked.over:
            listener.tell(Message("has no effect, as the groups are compared throughout.", "over"))
        listener.tell(Message(control_finding(groups), warning=bool(groups.fault)))
        return control_table(groups)
    if asked.control_share and not reading.options.lottery:
        raise InputError(
            "is needed to compare the groups. Give the first period whose list had a lot group.",
            "since",
        )
    assessment = assess(reading.history, asked)
    found = measure_effects(assessment, asked.over)
    listener.tell(
        *draw_notes(assessment),
        *map(Message, (effects_finding(found), *effects_sentences(found))),
        *horizon_notes(found, asked.over),
        verdict_note(assessment),
        *next_steps(assessment),
    )
    return effects_table(found)
