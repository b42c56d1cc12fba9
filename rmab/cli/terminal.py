"""Messages for a terminal."""

import io
import sys

from typer import Context

from rmab.common.errors import Message


def use_utf8() -> None:
    """Windows would write a pipe in a code page that cannot hold every name."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def tell(*messages: str | None) -> None:
    for message in filter(None, messages):
        print(message, file=sys.stderr)


def flagged(context: Context, message: Message) -> str:
    """Under this command's flag for its field. A scenario's key stands as it is."""
    flags = {each.name: [*each.opts, *each.secondary_opts] for each in context.command.params}
    return message.labelled(" or ".join(flags.get(message.field or "", [])) or message.field)


def show_note(context: Context, message: Message) -> None:
    tell("Warning: " * message.warning + flagged(context, message))
