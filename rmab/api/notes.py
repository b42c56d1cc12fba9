"""A task's messages, as the library gives them: notes, a log and warnings."""

import logging
import warnings
from typing import Self

from rmab.common.errors import Message


class GatheredNotes:
    """Gathers a task's messages. Its warnings are raised once it has succeeded."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._warnings: list[str] = []

    def tell(self, *messages: Message) -> None:
        self.lines += [each.labelled(each.field) for each in messages]
        self._warnings += [each.labelled(each.field) for each in messages if each.warning]

    def flag(self, field: str) -> str:
        return field

    def state(self, lines: list[str]) -> None:
        self.lines += lines
        if lines:  # logged, as a warning would stop a program that makes warnings errors
            logging.getLogger("rmab").warning("%s", "\n".join(lines))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *_: object) -> None:
        for text in () if error else self._warnings:
            warnings.warn(text, stacklevel=4)
