"""The command line. Tables go to standard output; progress and warnings to standard error.

Each command imports what it needs when it runs, so that `--help` is quick.
"""

import os
import sys
from typing import Any

import typer
from typer.core import TyperCommand

from rmab.cli import dashboard, records, scenarios
from rmab.cli.terminal import Terminal, tell, use_utf8
from rmab.common.errors import InputError


class _Command(TyperCommand):
    def invoke(self, context: Any) -> Any:
        try:
            return super().invoke(context)
        except InputError as error:
            tell(f"Error: {error.worded(Terminal(context).flagged)}")
            raise typer.Exit(2) from None


app = typer.Typer(
    help="Explore whom a programme should visit when it cannot visit everyone.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
_PASS_THROUGH = {"allow_extra_args": True, "ignore_unknown_options": True}
app.command(context_settings=_PASS_THROUGH)(dashboard.app)
for command in (
    *(scenarios.run, scenarios.index, scenarios.budget, scenarios.report),
    *(records.effect, records.fit, records.plan, records.programme, records.example),
):
    app.command(cls=_Command)(command)


def main() -> None:
    use_utf8()
    try:
        app()
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
