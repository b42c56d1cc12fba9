"""The answers about a file, saved so that next week's export needs no questions."""

import json
from dataclasses import dataclass, field

from pydantic import Field

from rmab.common.encoding import decode
from rmab.common.errors import InputError, Message, Notes
from rmab.common.phrases import listed, quoted
from rmab.model.fields import Checked, Whole
from rmab.model.validation import checked
from rmab.records.columns.detect import holder
from rmab.records.options import COLUMN_FIELDS, RecordOptions
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table, fold

VERSION = 2  # version 1 has fewer options, and needs no migration
_FIELD = "answers"
_MAX_BYTES = 1_000_000
_MAX_LABELS = 40
_MAX_CODES = 12
_SETTLED_BY = {"state": "order", "action": "active", "left": "exit", "priority": "priority_values"}


@dataclass(frozen=True)
class Answers:
    reading: RecordOptions = field(default_factory=RecordOptions)
    separate_log: bool = False
    labels: dict[str, tuple[str, ...]] = field(default_factory=dict)  # those seen in each column
    source: str = "The saved answers"  # what messages call them

    @classmethod
    def of(cls, table: Table, options: RecordOptions, log: Table | None) -> "Answers":
        labels = {
            column.name: tuple(found)
            for _, column in _labelled_columns(table, options, log)
            if _are_labels(found := values.labels(column))
        }
        return cls(options, log is not None, labels)

    @classmethod
    def parsed(cls, document: object) -> "Answers":
        saved = checked(_Document, document)
        return cls(RecordOptions.of(saved.reading), saved.separate_log, saved.labels)

    def document(self) -> dict[str, object]:
        return {
            "rmab_answers": VERSION,
            "reading": self.reading.given(),
            "separate_log": self.separate_log,
            "labels": self.labels,
        }


class _Document(Checked):
    rmab_answers: Whole = Field(ge=1)  # the format's version
    reading: dict[str, object] = Field(default_factory=dict)
    separate_log: bool = False
    labels: dict[str, tuple[str, ...]] = Field(default_factory=dict)


def answers_json(table: Table, options: RecordOptions, log: Table | None) -> bytes:
    document = Answers.of(table, options, log).document()
    return f"{json.dumps(document, indent=2, ensure_ascii=False)}\n".encode()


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
        return Answers.parsed(document)
    except InputError as error:
        raise InputError(f"The saved answers are damaged: {error}", _FIELD) from None


def gone_columns(saved: Answers, table: Table, log: Table | None) -> Notes:
    return [
        Message(
            f"{saved.source} use the column {quoted(name)}, which has gone. Choose the one "
            f"that took its place, among {listed(list(table.columns))}.",
            role,
            warning=True,
        )
        for role in COLUMN_FIELDS
        for name in saved.reading.named(role)
        if not holder(name, table, log).has(name)
    ]


def new_labels(saved: Answers, table: Table, options: RecordOptions, log: Table | None) -> Notes:
    notes = []
    answered = (*(options.missing or ()), *(options.exit or ()), *(options.order or ()))
    answered += tuple(options.costs or ())
    for role, column in _labelled_columns(table, options, log):
        if (seen := saved.labels.get(column.name)) is None or (role == "state" and options.cuts):
            continue
        known = set(
            map(fold, (*seen, *answered, *(() if role == "state" else values.YES + values.NO)))
        )
        if new := [quoted(label) for label in values.labels(column) if fold(label) not in known]:
            text = (
                f"New in {quoted(column.name)} since the answers were saved: {listed(new)}. "
                "Check how it is read."
            )
            asked = "costs" if role == "action" and options.costs else _SETTLED_BY[role]
            notes.append(Message(text, asked, warning=True))
    return notes


def _labelled_columns(
    table: Table, options: RecordOptions, log: Table | None
) -> list[tuple[str, Column]]:
    return [
        (role, holder(name, table, log if role == "action" else None).column(name, role))
        for role in _SETTLED_BY
        for name in options.named(role)
    ]


def _are_labels(found: list[str]) -> bool:
    """Whether these are words or a few codes, and not measurements or dates."""
    numbered = [label for label in found if label[0].isdigit()]
    codes = all(len(label) <= 2 or not any(map(str.isdigit, label[2:])) for label in numbered)
    return 0 < len(found) <= _MAX_LABELS and len(numbered) <= _MAX_CODES and codes
