"""The programme as this tab has it now: the export merged in, under the rules in the boxes."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import streamlit as st

from rmab.common.errors import InputError
from rmab.model.limits import MAX_NAME_LENGTH
from rmab.programme import storage
from rmab.programme.exports import start, take_in
from rmab.programme.programme import Accounting, Programme
from rmab.programme.progress import Observed
from rmab.programme.recall import recall, with_workers
from rmab.programme.renumbering import Renumbering
from rmab.programme.tables import settings_json
from rmab.programme.text.updates import update_notes
from rmab.records.read import Reading
from rmab.ui import show
from rmab.ui.programme import opening
from rmab.ui.your_data import rules, upload
from rmab.ui.your_data.attempt import attempt
from rmab.ui.your_data.upload import Upload


@dataclass(frozen=True)
class Loaded:
    upload: Upload
    reading: Reading  # of the whole history
    export: Reading | None  # of the export alone
    programme: Programme

    @cached_property
    def observed(self) -> Observed:
        return Observed.of(self.reading.history, self.programme.accounting.outcome)


def refreshed() -> Upload | None:
    """The tab's records. If their kept file was changed elsewhere, go on from that."""
    found = upload.current()
    if not (found and (path := found.opened.path)):
        return found
    if not path.exists():
        found.opened.path = found.opened.written = None
        st.warning("This programme was deleted from this computer. It is now only in this tab.")
    elif (peeked := storage.peek(path)) and peeked[1] != found.opened.revision:
        export, found = opening.export_of(found), opening.open_kept(path)
        if export and found.opened.base:
            found = opening.rebase(found, found.opened.base, [], export)
        st.warning(
            "This programme was changed in another tab or by a command, and now shows that. If you "
            "have just downloaded a list here, it may be out of date: download it again."
        )
    return found


def load(found: Upload) -> Loaded | Reading:
    """Bring the programme up to date, and save it if it is kept. Or give a failed reading."""
    opened, export = found.opened, None if found.data is None else attempt(found)
    opened.latest = opened.version = None
    if export and export.problem:
        return export
    inputs = export and found.key(export.given), rules.past(found).randomised
    try:
        programme, reading = found.remembered(
            "Adding the export", inputs, partial(_merged, found, export)
        )
    except InputError as error:
        assert export
        return replace(export, found=None, problem=error)
    answers = found.answers
    programme = replace(
        _with_issued_list(programme, opened.issued),
        name=answers.get("name") or _name_from(found.name),
        rules=rules.standing_rules(found, reading) if export else rules.typed_rules(found),
        past=rules.past(found),
        accounting=Accounting(**{key: answers.get(key) for key in Accounting.model_fields}),
    )
    opened.latest, opened.version = programme, (inputs[0], settings_json(programme), opened.issued)
    if opened.path and opened.written != opened.version:
        try:
            opened.revision = storage.save(opened.path, programme, opened.revision).revision
            opened.written = opened.version
        except InputError as error:
            st.error(show.escaped(error.messages[0].text), title="The programme was not saved")
    return Loaded(found, reading, export, programme)


def _merged(found: Upload, export: Reading | None) -> tuple[Programme, Reading]:
    opened, programme = found.opened, found.opened.base
    if programme is None:
        assert export
        return with_workers(start("", export), export), export
    if export:
        programme, update = take_in(programme, export)
        opened.update = opened.update or list(update_notes(update, programme))
    reading = recall(replace(programme, past=rules.past(found)), export)
    return with_workers(programme, reading), reading


def _with_issued_list(programme: Programme, issued: Programme | None) -> Programme:
    """Add the list that this tab downloaded, though the export may since be read in another way."""
    if not (issued and issued.periods.names == programme.periods.names):
        return programme
    if issued.kinds != programme.kinds:
        return programme
    periods, last = np.arange(len(programme.periods.names)), issued.lists[-1]
    last = last.renumbered(Renumbering.to(issued.ledger.ids, programme.ledger.ids, periods))
    return programme.with_list(last)


def _name_from(file: str) -> str:
    stem = "".join(filter(str.isprintable, Path(file).stem.replace("_", " ")))
    return stem[:MAX_NAME_LENGTH].strip() or "My programme"
