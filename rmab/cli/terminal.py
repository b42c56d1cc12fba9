"""Messages for a terminal."""

import io
import sys

from typer import Context

from rmab.common.errors import Message


def use_utf8() -> None:
    """Write UTF-8, as Windows would use a code page that cannot hold every name."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def tell(*messages: str | None) -> None:
    for message in filter(None, messages):
        print(message, file=sys.stderr)


class Terminal:
    """Shows a command's messages, each under the flag that it is about."""

    def __init__(self, context: Context) -> None:
        params = context.command.params
        self._flags = {
            each.name: " or ".join([*each.opts, *each.secondary_opts]) for each in params
        }

    def flag(self, field: str | None) -> str:
        """The command's flag for a field. A scenario's key stands as it is."""
        return self._flags.get(field or "") or field or ""

    def flagged(self, message: Message) -> str:
        return message.labelled(self.flag(message.field))

    def tell(self, *messages: Message) -> None:
        tell(*(("Warning: " if each.warning else "") + self.flagged(each) for each in messages))

    def state(self, lines: list[str]) -> None:
        tell(*lines)
