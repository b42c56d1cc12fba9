"""What `fit`, `effect` and `plan` do first: read the records, and say how they were read."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

from rmab.common.encoding import read_bytes, write_bytes
from rmab.common.errors import InputError, Message
from rmab.model.options import FilePath
from rmab.records.answers import Answers, answers_json, parse_answers
from rmab.records.options import RecordOptions, Records, RecordsRequest
from rmab.records.read import Reading, read
from rmab.records.text.facts import assumed, assumed_block, direction_doubt, without_effect
from rmab.records.text.overview import overview_notes


class Listener(Protocol):
    """A terminal, or the library's caller."""

    def flag(self, field: str) -> str:
        """An option's name as this user would type it."""

    def tell(self, *messages: Message) -> None: ...

    def state(self, lines: list[str]) -> None:
        """Show lines that must be seen, even where notes are not."""


def read_request(request: RecordsRequest, listener: Listener) -> Reading:
    saved = saved_answers(request)
    given = with_typed(saved.reading, request)
    reading = read(required_records(request), given, request.interventions, saved)
    tell_reading(reading, request, listener)
    return reading


def required_records(request: RecordsRequest) -> Records:
    if request.records is None:
        raise InputError("The records are missing. Give the file that holds them.")
    return request.records


def saved_answers(request: RecordsRequest) -> Answers:
    return parse_answers(read_bytes(Path(request.answers))) if request.answers else Answers()


def with_typed(saved: RecordOptions, request: RecordsRequest) -> RecordOptions:
    """Override saved options with those of the request."""
    typed = _typed(request)
    if "better" in typed and "order" not in typed and not saved.cuts:
        typed["order"] = None  # a saved order would overrule the flag
    return replace(saved, **typed)


def _typed(request: RecordsRequest) -> dict[str, Any]:
    typed = request.part(RecordOptions).given()
    if request.month_first is not None:
        typed["day_first"] = not request.month_first
    return typed


def tell_reading(reading: Reading, request: RecordsRequest, listener: Listener) -> None:
    """Say how the records were read, or raise what stopped it. Save the answers if asked to."""
    inputs = request.records, request.interventions, request.programme
    protect(request.save_answers, "save_answers", *inputs)
    if reading.problem:
        listener.tell(*reading.notes)
    history, typed = reading.history, _typed(request)
    listener.tell(*reading.notes, *direction_doubt(reading))
    listener.tell(Message(history.account), *overview_notes(history))
    idle = [note for note in without_effect(reading) if note.field in typed]
    idle += [Message("has no effect here.", name) for name in request.idle if name in typed]
    listener.state(assumed_block(assumed(reading), idle, listener.flag))
    if request.save_answers and reading.table:
        document = answers_json(reading.table, reading.options, reading.log)
        write_bytes(Path(request.save_answers), document, "save_answers")


def protect(output: FilePath | None, field: str, *inputs: object) -> None:
    """Refuse to write over any of the inputs that are paths."""
    paths = [Path(each).resolve() for each in inputs if isinstance(each, str | os.PathLike)]
    if output and Path(output).resolve() in paths:
        raise InputError("would overwrite a file that is being read. Choose another name.", field)
