"""The answers about a file, saved so that next week's export needs no questions."""

import json
from typing import Literal

from pydantic import Field

from rmab.common.encoding import decode
from rmab.common.errors import InputError, Message
from rmab.common.phrases import listed, quoted
from rmab.model.fields import Checked
from rmab.model.validation import checked
from rmab.records.layout import COLUMN_FIELDS, Layout, has_column, holder
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table, fold

VERSION = 1
LOG_NEEDED = Message(
    "The saved answers read the visits from a file of their own. Give that file.",
    "interventions",
    warning=True,
)
_FIELD = "answers"
_MAX_BYTES = 1_000_000
_MAX_LABELS = 40
_MAX_CODES = 12
_SETTLED_BY = {"state": "order", "action": "active", "left": "exit", "priority": "priority_values"}


class Answers(Checked):
    rmab_answers: Literal[1] = 1  # the format's version
    reading: Layout = Layout()
    separate_log: bool = False
    labels: dict[str, tuple[str, ...]] = Field(default_factory=dict)  # those seen in each column


def answers_for(table: Table, layout: Layout, log: Table | None) -> Answers:
    labels = {
        column.name: tuple(found)
        for _, column in _labelled_columns(table, layout, log)
        if _are_labels(found := values.labels(column))
    }
    return Answers(reading=layout, separate_log=log is not None, labels=labels)


def to_json(answers: Answers) -> bytes:
    text = json.dumps(answers.model_dump(exclude_none=True), indent=2, ensure_ascii=False)
    return f"{text}\n".encode()


def parse_answers(data: bytes) -> Answers:
    try:
        document = json.loads(decode(data)[0]) if len(data) <= _MAX_BYTES else None
    except json.JSONDecodeError as error:
        if "rmab_answers" in error.doc:
            text = f"The saved answers are damaged at line {error.lineno}. Save them again."
            raise InputError(text, _FIELD) from None
        document = None
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or "rmab_answers" not in document:
        raise InputError("This is not a file of saved answers. Choose one that rmab saved.", _FIELD)
    if isinstance(version := document["rmab_answers"], int) and version > VERSION:
        raise InputError("These answers were saved by a newer rmab. Upgrade to use them.", _FIELD)
    try:
        return checked(Answers, document)
    except InputError as error:
        raise InputError(f"The saved answers are damaged: {error}", _FIELD) from None


def gone_columns(saved: Layout, table: Table, log: Table | None) -> list[Message]:
    return [
        Message(
            f"The saved answers use the column {quoted(name)}, which has gone. Choose the one "
            f"that took its place, among {listed(list(table.columns))}.",
            field,
            warning=True,
        )
        for field in COLUMN_FIELDS
        for name in saved.named(field)
        if not has_column(holder(name, table, log), name)
    ]


def new_labels(saved: Answers, table: Table, layout: Layout, log: Table | None) -> list[Message]:
    notes = []
    answered = (*(layout.missing or ()), *(layout.exit or ()), *(layout.order or ()))
    answered += tuple(dict(layout.costs or ()))
    for role, column in _labelled_columns(table, layout, log):
        if (seen := saved.labels.get(column.name)) is None or (role == "state" and layout.cuts):
            continue
        known = set(map(fold, (*seen, *answered, *(values.YES + values.NO) * (role != "state"))))
        if new := [quoted(label) for label in values.labels(column) if fold(label) not in known]:
            text = (
                f"New in {quoted(column.name)} since the answers were saved: {listed(new)}. "
                "Check how it is read, and save the answers again."
            )
            field = "costs" if role == "action" and layout.costs else _SETTLED_BY[role]
            notes.append(Message(text, field, warning=True))
    return notes


def _labelled_columns(table: Table, layout: Layout, log: Table | None) -> list[tuple[str, Column]]:
    return [
        (role, holder(name, table, log if role == "action" else None).column(name, role))
        for role in _SETTLED_BY
        for name in layout.named(role)
    ]


def _are_labels(found: list[str]) -> bool:
    """Words or a few codes, and not measurements or dates."""
    numbered = [label for label in found if label[0].isdigit()]
    codes = all(len(label) <= 2 or not any(map(str.isdigit, label[2:])) for label in numbered)
    return 0 < len(found) <= _MAX_LABELS and len(numbered) <= _MAX_CODES and codes
